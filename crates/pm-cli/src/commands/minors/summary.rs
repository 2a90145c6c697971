//! The result of `pm minors --summary`.

use pm_core::{Complex64, Extreme, Rational, SignedLog, Summary};
use pm_io::write::{Indices, Numeral};
use schemars::JsonSchema;
use serde::Serialize;

use super::job::Head;

/// A minor or a sum: plain, or with `--log` as its sign and logarithm.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Amount {
    Plain(Numeral),
    Logarithm { sign: Numeral, log_abs: Option<f64> },
}

pub trait Shown {
    fn shown(&self) -> Amount;
}

macro_rules! shown_plainly {
    ($($number:ty),*) => {$(
        impl Shown for $number {
            fn shown(&self) -> Amount {
                Amount::Plain(self.into())
            }
        }
    )*};
}

shown_plainly!(f64, Complex64, Rational);

impl<S> Shown for SignedLog<S>
where
    for<'a> &'a S: Into<Numeral>,
{
    fn shown(&self) -> Amount {
        Amount::Logarithm {
            sign: (&self.sign).into(),
            log_abs: Some(self.log_abs).filter(|log| log.is_finite()),
        }
    }
}

#[derive(Serialize, JsonSchema)]
struct ExtremeReport {
    value: Amount,
    subset: Indices,
}

impl<V: Shown> From<&Extreme<V>> for ExtremeReport {
    fn from(extreme: &Extreme<V>) -> Self {
        Self { value: extreme.value.shown(), subset: (&extreme.subset).into() }
    }
}

#[derive(Serialize, JsonSchema)]
struct OrderReport {
    order: usize,
    sum: Amount,
    min: ExtremeReport,
    max: ExtremeReport,
}

#[derive(Serialize, JsonSchema)]
struct SignReport {
    positive: u64,
    negative: u64,
    zero: u64,
    uncertain: u64,
}

#[derive(Serialize, JsonSchema)]
pub struct SummaryReport {
    #[serde(flatten)]
    head: Head,
    count: u64,
    #[serde(flatten)]
    signs: Option<SignReport>,
    min: Option<ExtremeReport>,
    max: Option<ExtremeReport>,
    orders: Vec<OrderReport>,
}

impl SummaryReport {
    pub fn new<V: Shown>(head: Head, summary: &Summary<V>) -> Self {
        let signs = summary.signs.map(|signs| SignReport {
            positive: signs.positive,
            negative: signs.negative,
            zero: signs.zero,
            uncertain: signs.uncertain,
        });
        let orders = summary.orders.iter().map(|order| OrderReport {
            order: order.order,
            sum: order.sum.shown(),
            min: (&order.min).into(),
            max: (&order.max).into(),
        });
        let (min, max) = (summary.min.as_ref().map(Into::into), summary.max.as_ref().map(Into::into));
        Self { head, count: summary.count, signs, min, max, orders: orders.collect() }
    }
}
