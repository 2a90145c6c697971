//! Conversions between floats and exact numbers, sums of floats without rounding, and the range of floats.

use num_complex::Complex;
use pm_exact::modular::Prime;
use pm_types::{Complex64, Float, Integer, Rational, Wide};

/// A complex fraction. It holds any minor, exact or float, without rounding.
pub type ExactComplex = Complex<Rational>;

/// The bits of a float's mantissa after the binary point.
const FRACTION_BITS: i64 = 52;

/// The nearest complex float with a wide exponent.
pub(crate) fn to_wide(value: &ExactComplex) -> Wide<Complex64> {
    let (re, im) = (Wide::from(&value.re), Wide::from(&value.im));
    Wide::new(Complex64::new(re.mantissa(), 0.0), re.exponent())
        + Wide::new(Complex64::new(0.0, im.mantissa()), im.exponent())
}

/// 2^`exponent`, for an exponent from −1022 to 1023.
#[inline]
pub(crate) const fn normal_power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << FRACTION_BITS)
}

pub(crate) fn overflows<F: Float>(value: Wide<F>) -> bool {
    value.exponent() >= i64::from(f64::MAX_EXP)
}

/// Whether the value is below the normal range and loses digits as a float.
pub(crate) fn underflows<F: Float>(value: Wide<F>) -> bool {
    value.exponent() < i64::from(f64::MIN_EXP) - 1 && Wide::new(value.to_float(), 0) != value
}

/// A dyadic rational, `mantissa` · 2^`exponent`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dyadic {
    mantissa: Integer,
    exponent: i64,
}

impl Dyadic {
    /// The real and the imaginary part of a float.
    pub(crate) fn parts<F: Float>(value: Wide<F>) -> [Self; 2] {
        let mut sum = ExactSum::default();
        sum.add(value);
        [sum.re, sum.im]
    }

    /// The exponent of the largest power of two that the number is a multiple of; `None` for zero.
    pub(crate) fn lowest_bit(&self) -> Option<i64> {
        Some(self.exponent + self.mantissa.trailing_zeros()? as i64)
    }

    /// The number divided by 2^`exponent`, which must leave an integer.
    pub(crate) fn divided_by_power_of_two(&self, exponent: i64) -> Integer {
        let shift = self.exponent.abs_diff(exponent) as usize;
        if self.exponent >= exponent { &self.mantissa << shift } else { &self.mantissa >> shift }
    }

    /// The residue modulo an odd prime p, where 1/2 is (p + 1)/2.
    pub(crate) fn residue(&self, prime: Prime) -> u64 {
        let base = if self.exponent < 0 { prime.get().div_ceil(2) } else { 2 };
        prime.mul(prime.residue(&self.mantissa), prime.pow(base, self.exponent.unsigned_abs()))
    }

    fn add(&mut self, value: Wide<f64>) {
        if value.is_zero() {
            return;
        }
        let integer = (value.mantissa() * normal_power_of_two(FRACTION_BITS)) as i64;
        let exponent = value.exponent() - FRACTION_BITS;
        if self.mantissa.is_zero() {
            self.exponent = exponent;
        } else if exponent < self.exponent {
            self.mantissa <<= (self.exponent - exponent) as usize;
            self.exponent = exponent;
        }
        self.mantissa += Integer::from(integer) << (exponent - self.exponent) as usize;
    }

    fn to_fraction(&self) -> Rational {
        let (up, down) = (self.exponent.max(0) as usize, (-self.exponent).max(0) as usize);
        Rational::from_parts_signed(&self.mantissa << up, Integer::ONE << down)
    }
}

/// A sum of floats without rounding, which is therefore the same in any order of summation.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExactSum {
    re: Dyadic,
    im: Dyadic,
}

impl ExactSum {
    pub(crate) fn add<F: Float>(&mut self, value: Wide<F>) {
        self.re.add(Wide::new(value.mantissa().re(), value.exponent()));
        self.im.add(Wide::new(value.mantissa().im(), value.exponent()));
    }

    pub(crate) fn total(&self) -> ExactComplex {
        Complex::new(self.re.to_fraction(), self.im.to_fraction())
    }
}

pub(crate) fn to_exact_complex<F: Float>(value: Wide<F>) -> ExactComplex {
    let mut sum = ExactSum::default();
    sum.add(value);
    sum.total()
}
