//! Floats with an exponent that cannot overflow.

use std::ops::{Add, Mul};

use dashu_int::ops::{BitTest, UnsignedAbs};

use crate::{Float, Rational};

/// A float times a power of two, for values far outside 10^±308.
///
/// ```
/// use pm_types::Wide;
///
/// let huge = Wide::new(1e300, 0) * Wide::new(1e300, 0);
/// assert_eq!(huge.to_float(), f64::INFINITY);
/// assert!((huge.ln_abs() - 600.0 * 10_f64.ln()).abs() < 1e-9);
/// assert_eq!(Wide::new(3.0, 5000).shifted(-4999).to_float(), 6.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wide<F> {
    mantissa: F,
    exponent: i64,
}

impl<F: Float> Wide<F> {
    /// The finite number `value`·2^`exponent`.
    #[inline]
    pub fn new(value: F, exponent: i64) -> Self {
        let size = value.re().abs().max(value.im().abs());
        if size == 0.0 {
            return Self::default();
        }
        let own = if size.is_subnormal() { binade(size * power_of_two(64)) - 64 } else { binade(size) };
        Self { mantissa: times_power_of_two(value, -own), exponent: exponent + own }
    }

    /// Zero, or a number whose larger part is at least 1 and less than 2 in size.
    #[inline]
    pub fn mantissa(self) -> F {
        self.mantissa
    }

    /// The power of two that the mantissa is multiplied by.
    #[inline]
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// Whether the number is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa.is_zero()
    }

    /// The number times 2^`exponent`.
    #[inline]
    #[must_use]
    pub fn shifted(self, exponent: i64) -> Self {
        if self.is_zero() { self } else { Self { exponent: self.exponent + exponent, ..self } }
    }

    /// The nearest float, which may be infinite or zero.
    #[inline]
    pub fn to_float(self) -> F {
        times_power_of_two(self.mantissa, self.exponent)
    }

    /// The natural logarithm of the absolute value; −∞ for zero.
    #[inline]
    pub fn ln_abs(self) -> f64 {
        crate::ln_abs(self.mantissa.abs(), self.exponent as f64)
    }
}

impl From<&Rational> for Wide<f64> {
    /// Rounds to nearest.
    fn from(value: &Rational) -> Self {
        let (numerator, denominator) = (value.numerator(), value.denominator());
        if numerator.bit_len() <= 53 && denominator.bit_len() <= 53 {
            return Self::new(numerator.to_f64().value() / denominator.to_f64().value(), 0);
        }
        let size = numerator.unsigned_abs();
        let exponent = size.bit_len() as i64 - denominator.bit_len() as i64 - 64;
        let shift = exponent.unsigned_abs() as usize;
        let (top, bottom) =
            if exponent < 0 { (size << shift, denominator.clone()) } else { (size, denominator << shift) };
        let mut quotient = &top / &bottom;
        // A sticky bit keeps the second rounding from seeing a false tie.
        if &quotient * &bottom != top {
            quotient.set_bit(0);
        }
        Self::new(numerator.sign() * quotient.to_f64().value(), exponent)
    }
}

impl<F: Float> Add for Wide<F> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let other_leads = self.is_zero() || (!other.is_zero() && other.exponent > self.exponent);
        let (large, small) = if other_leads { (other, self) } else { (self, other) };
        Self::new(large.mantissa + small.shifted(-large.exponent).to_float(), large.exponent)
    }
}

impl<F: Float> Mul for Wide<F> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

/// ⌊log₂ size⌋ of a positive normal float.
#[inline]
fn binade(size: f64) -> i64 {
    (size.to_bits() >> 52) as i64 - 1023
}

#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

#[inline]
fn times_power_of_two<F: Float>(value: F, exponent: i64) -> F {
    let exponent = exponent.clamp(-2000, 2000);
    value * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Integer;

    #[test]
    fn every_kind_of_float_comes_back_unchanged() {
        for value in [0.0, 1.0, -0.1, f64::MAX, f64::MIN_POSITIVE, 5e-324, -3e-310] {
            assert_eq!(Wide::new(value, 0).to_float(), value);
        }
    }

    #[test]
    fn fractions_round_as_the_decimal_parser_does() {
        let ten = |power: usize| Rational::from(Integer::from(10).pow(power));
        for digits in [1_i64, -7, 123_456_789_012_345_678, 9_007_199_254_740_993] {
            for power in [0, 1, 17, 40, 250] {
                let small: f64 = format!("{digits}e-{power}").parse().unwrap();
                let large: f64 = format!("{digits}e{power}").parse().unwrap();
                assert_eq!(Wide::from(&(Rational::from(digits) / ten(power))).to_float(), small);
                assert_eq!(Wide::from(&(Rational::from(digits) * ten(power))).to_float(), large);
            }
        }
        assert!((Wide::from(&ten(5000)).ln_abs() / 10_f64.ln() - 5000.0).abs() < 1e-9);
    }

    #[test]
    fn sums_keep_tiny_terms_beside_zero() {
        let tiny = Wide::new(1.5, -9000);
        assert_eq!(Wide::default() + tiny, tiny);
        assert_eq!(tiny + tiny, tiny.shifted(1));
        assert_eq!(tiny + Wide::new(2.0, 0), Wide::new(2.0, 0));
    }
}
