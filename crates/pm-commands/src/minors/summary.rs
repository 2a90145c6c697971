//! The summary of many minors, as a result.

use pm_core::{Extreme, Summary, Value};
use pm_io::read::Arithmetic;
use pm_io::write::Listed;
use pm_types::{Complex64, Rational, Sign, SignedLog};
use schemars::JsonSchema;
use serde::Serialize;

use crate::value::{Indices, NumberValue};
use crate::{Remarks, Report};

/// The keys that every result of `minors` starts with.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[schemars(description = "")]
pub struct Head {
    pub n: usize,
    pub arithmetic: Arithmetic,
}

/// The keys that the result for a stack starts with.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[schemars(description = "")]
pub struct StackHead {
    /// The number of matrices.
    pub matrices: usize,
    #[serde(flatten)]
    pub head: Head,
}

/// A minor or a sum: plain, or as its sign and the logarithm of its absolute value.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Amount {
    Plain(NumberValue),
    Logarithm { sign: NumberValue, log_abs: Option<f64> },
}

/// One of the five types that minors are computed in.
pub trait MinorValue: Value + Listed {
    fn amount(&self) -> Amount;
}

macro_rules! minor_values {
    (plain: $($number:ty),*; signs of logarithms: $($sign:ty),*) => {
        $(impl MinorValue for $number {
            fn amount(&self) -> Amount {
                Amount::Plain(self.into())
            }
        })*
        $(impl MinorValue for SignedLog<$sign> {
            fn amount(&self) -> Amount {
                let log_abs = Some(self.log_abs).filter(|log| log.is_finite());
                Amount::Logarithm { sign: (&self.sign).into(), log_abs }
            }
        })*
    };
}

minor_values!(plain: f64, Complex64, Rational; signs of logarithms: Sign, Complex64);

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct ExtremeReport {
    pub value: Amount,
    pub subset: Indices,
}

impl<V: MinorValue> From<&Extreme<V>> for ExtremeReport {
    fn from(extreme: &Extreme<V>) -> Self {
        Self { value: extreme.value.amount(), subset: (&extreme.subset).into() }
    }
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct OrderReport {
    pub order: usize,
    pub sum: Amount,
    pub min: ExtremeReport,
    pub max: ExtremeReport,
}

#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct SignReport {
    pub positive: u64,
    pub negative: u64,
    pub zero: u64,
    pub uncertain: u64,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SummaryResult {
    #[serde(flatten)]
    pub head: Head,
    pub count: u64,
    #[serde(flatten)]
    pub signs: Option<SignReport>,
    pub min: Option<ExtremeReport>,
    pub max: Option<ExtremeReport>,
    pub orders: Vec<OrderReport>,
}

impl SummaryResult {
    pub(crate) fn report<V: MinorValue>(
        head: Head,
        summary: &Summary<V>,
        mut remarks: Remarks,
    ) -> Report<Self> {
        if summary.signs.is_some_and(|signs| signs.uncertain > 0) {
            remarks
                .note("Some minors are within their rounding error of zero; {--exact} settles their signs.");
        }
        let signs = summary.signs.map(|signs| SignReport {
            positive: signs.positive,
            negative: signs.negative,
            zero: signs.zero,
            uncertain: signs.uncertain,
        });
        let orders = summary.orders.iter().map(|order| OrderReport {
            order: order.order,
            sum: order.sum.amount(),
            min: (&order.min).into(),
            max: (&order.max).into(),
        });
        let result = Self {
            head,
            count: summary.count,
            signs,
            min: summary.min.as_ref().map(Into::into),
            max: summary.max.as_ref().map(Into::into),
            orders: orders.collect(),
        };
        Report::done(result, remarks)
    }
}
