//! Sums of floats with no rounding, which come out the same in any sequence.

use num_complex::Complex;
use pm_types::{Float, Integer, Rational, Wide};

use crate::summary::Unrounded;

/// `mantissa` · 2^`exponent`.
#[derive(Clone, Debug, Default)]
struct Dyadic {
    mantissa: Integer,
    exponent: i64,
}

impl Dyadic {
    fn add(&mut self, value: Wide<f64>) {
        if value.is_zero() {
            return;
        }
        // A mantissa lies between 1 and 2, and has 52 bits after the point.
        let (whole, exponent) = ((value.mantissa() * 2_f64.powi(52)) as i64, value.exponent() - 52);
        if self.mantissa.is_zero() {
            self.exponent = exponent;
        } else if exponent < self.exponent {
            self.mantissa <<= (self.exponent - exponent) as usize;
            self.exponent = exponent;
        }
        self.mantissa += Integer::from(whole) << (exponent - self.exponent) as usize;
    }

    fn to_fraction(&self) -> Rational {
        let (up, down) = (self.exponent.max(0) as usize, (-self.exponent).max(0) as usize);
        Rational::from_parts_signed(&self.mantissa << up, Integer::ONE << down)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct ExactSum {
    re: Dyadic,
    im: Dyadic,
}

impl ExactSum {
    pub(super) fn add<F: Float>(&mut self, value: Wide<F>) {
        self.re.add(Wide::new(value.mantissa().re(), value.exponent()));
        self.im.add(Wide::new(value.mantissa().im(), value.exponent()));
    }

    pub(super) fn total(&self) -> Unrounded {
        Complex::new(self.re.to_fraction(), self.im.to_fraction())
    }
}

pub(super) fn unrounded<F: Float>(value: Wide<F>) -> Unrounded {
    let mut sum = ExactSum::default();
    sum.add(value);
    sum.total()
}
