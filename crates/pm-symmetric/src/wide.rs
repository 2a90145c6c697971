//! Floats that neither overflow nor underflow, in any units and on cycles of any length.

use std::ops::{Add, Mul, Neg};

use pm_types::{Complex64, Float, Rational, Wide};

/// A [`Wide`] that uses its exponent only far from 1, and is otherwise as quick as a plain float.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lazy<F> {
    mantissa: F,
    exponent: i64,
}

/// An entry or a minor.
pub(crate) type Value = Lazy<Complex64>;
/// An absolute value, or a bound on one.
pub(crate) type Size = Lazy<f64>;

impl<F: Float> Lazy<F> {
    #[inline]
    pub(crate) fn new(mantissa: F, exponent: i64) -> Self {
        // Within this range, the square of a product is a normal float.
        match mantissa.l1_norm() {
            1e-70..1e70 => Self { mantissa, exponent },
            0.0 => Self::default(),
            _ => Self::normalized(mantissa, exponent),
        }
    }

    #[cold]
    fn normalized(mantissa: F, exponent: i64) -> Self {
        let wide = Wide::new(mantissa, exponent);
        match wide.exponent() {
            -200..200 => Self { mantissa: wide.to_float(), exponent: 0 },
            exponent => Self { mantissa: wide.mantissa(), exponent },
        }
    }

    fn wide(self) -> Wide<F> {
        Wide::new(self.mantissa, self.exponent)
    }

    /// The number over some positive factor.
    pub(crate) fn direction(self) -> F {
        self.mantissa
    }

    pub(crate) fn is_zero(self) -> bool {
        self.mantissa.is_zero()
    }

    #[inline]
    pub(crate) fn to_float(self) -> F {
        if self.exponent == 0 { self.mantissa } else { self.wide().to_float() }
    }

    pub(crate) fn ln_abs(self) -> f64 {
        self.wide().ln_abs()
    }

    /// Applies a function that commutes with positive factors.
    #[inline]
    pub(crate) fn map<G: Float>(self, function: impl FnOnce(F) -> G) -> Lazy<G> {
        Lazy::new(function(self.mantissa), self.exponent)
    }
}

impl<F: Float> Add for Lazy<F> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.exponent == other.exponent {
            return Self::new(self.mantissa + other.mantissa, self.exponent);
        }
        let sum = self.wide() + other.wide();
        Self::normalized(sum.mantissa(), sum.exponent())
    }
}

impl<F: Float> Mul for Lazy<F> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl<F: Float> Neg for Lazy<F> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

#[inline]
pub(crate) fn value(float: impl Into<Complex64>) -> Value {
    Lazy::new(float.into(), 0)
}

pub(crate) fn rounded(exact: &Rational) -> Value {
    let real = Wide::from(exact);
    Lazy::normalized(real.mantissa().into(), real.exponent())
}

#[inline]
pub(crate) fn size(x: Value) -> Size {
    x.map(|z| if z.im == 0.0 { z.re.abs() } else { z.norm_sqr().sqrt() })
}

#[inline]
pub(crate) fn times<F: Float>(x: Lazy<F>, factor: f64) -> Lazy<F> {
    x.map(|mantissa| mantissa * factor)
}

#[inline]
pub(crate) fn minus(x: Value, y: Value) -> Value {
    x + -y
}

/// `y` must not be zero.
#[inline]
pub(crate) fn over(x: Value, y: Value) -> Value {
    Lazy::new(x.mantissa / y.mantissa, x.exponent - y.exponent)
}

/// x/y as a float, with 0/0 = 0.
#[inline]
pub(crate) fn ratio(x: Size, y: Size) -> f64 {
    match (x.is_zero(), y.is_zero()) {
        (true, _) => 0.0,
        (_, true) => f64::INFINITY,
        _ => Lazy { mantissa: x.mantissa / y.mantissa, exponent: x.exponent - y.exponent }.to_float(),
    }
}

#[inline]
pub(crate) fn larger(x: Size, y: Size) -> Size {
    if ratio(x, y) < 1.0 { y } else { x }
}

/// The principal square root.
pub(crate) fn root(x: Value) -> Value {
    // Adding zero turns −0 into 0, which picks the upper side of the branch cut.
    let even = x.mantissa * f64::from(1 << x.exponent.rem_euclid(2)) + Complex64::ZERO;
    Lazy::new(even.sqrt(), x.exponent.div_euclid(2))
}
