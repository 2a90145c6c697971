//! Sums of floats with no rounding, which come out the same in any sequence.

use num_complex::Complex;
use pm_exact::modular::Prime;
use pm_types::{Float, Integer, Rational, Wide};

use crate::summary::Unrounded;

/// `mantissa` · 2^`exponent`.
#[derive(Clone, Debug, Default)]
pub(super) struct Dyadic {
    mantissa: Integer,
    exponent: i64,
}

impl Dyadic {
    /// The real and the imaginary part of a float.
    pub(super) fn parts<F: Float>(value: Wide<F>) -> [Self; 2] {
        let mut sum = ExactSum::default();
        sum.add(value);
        [sum.re, sum.im]
    }

    /// The exponent of the largest power of two that the number is a multiple of; `None` for zero.
    pub(super) fn lowest_bit(&self) -> Option<i64> {
        Some(self.exponent + self.mantissa.trailing_zeros()? as i64)
    }

    /// The number over 2^`exponent`, which must divide it.
    pub(super) fn in_units_of(&self, exponent: i64) -> Integer {
        let shift = self.exponent.abs_diff(exponent) as usize;
        if self.exponent >= exponent { &self.mantissa << shift } else { &self.mantissa >> shift }
    }

    pub(super) fn residue(&self, prime: Prime) -> u64 {
        let base = if self.exponent < 0 { prime.get().div_ceil(2) } else { 2 };
        prime.mul(prime.residue(&self.mantissa), prime.pow(base, self.exponent.unsigned_abs()))
    }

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
