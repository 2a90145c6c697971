//! Floats with a 64-bit exponent, which neither overflow nor underflow.

use std::ops::{Add, Div, Mul, Neg, Range, Sub};

use dashu_int::ops::{BitTest, UnsignedAbs};

use crate::{Complex64, Float, Rational};

/// A real or complex mantissa times a power of two. Use it as [`Wide`] or as [`LazyWide`], which differ in
/// when they rescale the mantissa.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WideFloat<F, const LAZY: bool> {
    mantissa: F,
    exponent: i64,
}

/// A wide float that is normalized after every operation, so that its exponent gives its magnitude.
///
/// ```
/// use pm_types::Wide;
///
/// let huge = Wide::new(1e300, 0) * Wide::new(1e300, 0);
/// assert_eq!(huge.to_float(), f64::INFINITY);
/// assert!((huge.ln_abs() - 600.0 * 10_f64.ln()).abs() < 1e-9);
/// assert_eq!(Wide::new(3.0, 5000).shifted(-4999).to_float(), 6.0);
/// ```
pub type Wide<F> = WideFloat<F, false>;

/// A wide float that is rescaled only when its mantissa is far from 1, and is otherwise almost as fast as
/// a plain float. Equal numbers may have different representations, which `==` tells apart.
pub type LazyWide<F> = WideFloat<F, true>;

/// The range of a lazy mantissa. In a wider one, the square of a product of two could overflow or underflow.
const LAZY_MANTISSAS: Range<f64> = 1e-70..1e70;

/// A lazy number with an exponent in this range is rescaled to the exponent 0. The powers of two must lie
/// within [`LAZY_MANTISSAS`].
const PLAIN_EXPONENTS: Range<i64> = -200..200;

impl<F: Float, const LAZY: bool> WideFloat<F, LAZY> {
    /// The finite number `value`·2^`exponent`.
    #[inline]
    pub fn new(value: F, exponent: i64) -> Self {
        let size = if LAZY { value.l1_norm() } else { value.re().abs().max(value.im().abs()) };
        if LAZY && LAZY_MANTISSAS.contains(&size) {
            Self { mantissa: value, exponent }
        } else if size == 0.0 {
            Self::default()
        } else if LAZY {
            Self::rescaled_lazily(value, exponent)
        } else {
            let own = if size.is_subnormal() { binade(size * power_of_two(64)) - 64 } else { binade(size) };
            Self { mantissa: times_power_of_two(value, -own), exponent: exponent + own }
        }
    }

    /// Prefers the exponent 0, because numbers with equal exponents are added fastest.
    #[cold]
    fn rescaled_lazily(value: F, exponent: i64) -> Self {
        let wide = Wide::new(value, exponent);
        if PLAIN_EXPONENTS.contains(&wide.exponent) {
            Self { mantissa: wide.to_float(), exponent: 0 }
        } else {
            Self { mantissa: wide.mantissa, exponent: wide.exponent }
        }
    }

    #[inline]
    fn normalized(self) -> Wide<F> {
        let Self { mantissa, exponent } = self;
        if LAZY { Wide::new(mantissa, exponent) } else { Wide { mantissa, exponent } }
    }

    /// The mantissa. For a nonzero [`Wide`], the larger of |re| and |im| is at least 1 and less than 2.
    #[inline]
    pub fn mantissa(self) -> F {
        self.mantissa
    }

    /// The exponent of the power of two by which the mantissa is multiplied.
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
        if LAZY && self.exponent == 0 {
            return self.mantissa;
        }
        let wide = self.normalized();
        times_power_of_two(wide.mantissa, wide.exponent)
    }

    /// The natural logarithm of the absolute value; −∞ for zero.
    #[inline]
    pub fn ln_abs(self) -> f64 {
        let wide = self.normalized();
        crate::ln_abs(wide.mantissa.abs(), wide.exponent as f64)
    }
}

impl<F: Float> LazyWide<F> {
    /// Applies a function f that is positively homogeneous: f(c·x) = c·f(x) for c > 0.
    #[inline]
    pub fn map<G: Float>(self, function: impl FnOnce(F) -> G) -> LazyWide<G> {
        LazyWide::new(function(self.mantissa), self.exponent)
    }

    /// The number times a float of moderate magnitude.
    #[inline]
    #[must_use]
    pub fn times(self, factor: f64) -> Self {
        self.map(|mantissa| mantissa * factor)
    }
}

impl LazyWide<Complex64> {
    /// The value of a finite real or complex float.
    #[inline]
    pub fn from_float(value: impl Into<Complex64>) -> Self {
        Self::new(value.into(), 0)
    }

    /// A fraction, rounded to nearest.
    pub fn from_rational(value: &Rational) -> Self {
        let real = Wide::from(value);
        Self::rescaled_lazily(real.mantissa.into(), real.exponent)
    }

    /// The absolute value.
    #[inline]
    pub fn abs(self) -> LazyWide<f64> {
        self.map(|z| if z.im == 0.0 { z.re.abs() } else { z.norm_sqr().sqrt() })
    }

    /// The principal square root.
    #[must_use]
    pub fn sqrt(self) -> Self {
        // Adding zero turns −0 into 0, which picks the upper side of the branch cut.
        let even = self.mantissa * f64::from(1 << self.exponent.rem_euclid(2)) + Complex64::ZERO;
        Self::new(even.sqrt(), self.exponent.div_euclid(2))
    }
}

impl LazyWide<f64> {
    /// The quotient of two nonnegative numbers as a float, with 0/0 = 0.
    #[inline]
    pub fn ratio(self, other: Self) -> f64 {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => 0.0,
            (_, true) => f64::INFINITY,
            _ => Self { mantissa: self.mantissa / other.mantissa, exponent: self.exponent - other.exponent }
                .to_float(),
        }
    }

    /// The larger of two nonnegative numbers.
    #[inline]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        if self.ratio(other) < 1.0 { other } else { self }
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

impl<F: Float> Add for LazyWide<F> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.exponent == other.exponent {
            return Self::new(self.mantissa + other.mantissa, self.exponent);
        }
        let sum = self.normalized() + other.normalized();
        Self::rescaled_lazily(sum.mantissa, sum.exponent)
    }
}

impl<F: Float> Neg for LazyWide<F> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl<F: Float> Sub for LazyWide<F> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// The divisor must not be zero.
impl<F: Float> Div for LazyWide<F> {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl<F: Float, const LAZY: bool> Mul for WideFloat<F, LAZY> {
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

/// Multiplies by two factors, because 2^`exponent` alone may be outside the range of floats.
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
    fn lazy_arithmetic_passes_through_values_outside_the_range_of_floats() {
        let tiny = LazyWide::from_float(-3e-200);
        let square = tiny * tiny;
        assert!(((square.sqrt() / tiny).to_float() + 1.0).norm() < 1e-15);
        assert!(((square.times(4.0) - square).abs().ratio(square.abs()) - 3.0).abs() < 1e-15);
        assert_eq!(square.abs().max(tiny.abs()).to_float(), 3e-200);
    }

    #[test]
    fn adding_zero_keeps_a_tiny_term() {
        let tiny = Wide::new(1.5, -9000);
        assert_eq!(Wide::default() + tiny, tiny);
        assert_eq!(tiny + tiny, tiny.shifted(1));
        assert_eq!(tiny + Wide::new(2.0, 0), Wide::new(2.0, 0));
    }
}
