//! The scalar types of matrices and minors.

use std::fmt::Debug;
use std::ops::Mul;

use num_complex::ComplexFloat;

use crate::Sign;

/// An integer of any size.
pub use dashu_int::IBig as Integer;
/// A fraction in lowest terms, of any size.
pub use dashu_ratio::RBig as Rational;
pub use num_complex::Complex64;

/// A real or complex float in double precision: `f64` or [`Complex64`].
pub trait Float:
    ComplexFloat<Real = f64> + From<f64> + Mul<f64, Output = Self> + Default + Debug + Send + Sync + 'static
{
}

impl Float for f64 {}
impl Float for Complex64 {}

/// A real number with an exact value, so that yes-or-no questions about it can be decided exactly.
///
/// A float stands for the binary fraction it holds, so `0.1_f64` is not 1/10.
///
/// ```
/// use pm_types::Real;
///
/// assert_eq!(0.75.to_rational().unwrap().to_string(), "3/4");
/// assert_eq!(f64::NAN.to_rational(), None);
/// ```
pub trait Real {
    /// The exact value, or `None` for NaN and the infinities.
    fn to_rational(&self) -> Option<Rational>;

    /// The sign, or `None` for NaN and the infinities.
    fn to_sign(&self) -> Option<Sign> {
        self.to_rational().as_ref().map(Sign::of)
    }
}

/// A sign stands for −1, 0 or 1.
impl Real for Sign {
    fn to_rational(&self) -> Option<Rational> {
        Some((*self as i8).into())
    }

    #[inline]
    fn to_sign(&self) -> Option<Sign> {
        Some(*self)
    }
}

impl Real for f64 {
    fn to_rational(&self) -> Option<Rational> {
        Rational::try_from(*self).ok()
    }

    #[inline]
    fn to_sign(&self) -> Option<Sign> {
        self.is_finite().then(|| Sign::of(self))
    }
}

macro_rules! always_exact {
    ($($number:ty),*) => {$(
        impl Real for $number {
            fn to_rational(&self) -> Option<Rational> {
                Some(Rational::from(self.to_owned()))
            }
        }
    )*};
}

always_exact!(i8, i16, i32, i64, i128, Integer, Rational);

/// Parses `p` or `p/q`, with integers of any length and a nonzero q.
pub fn parse_fraction(text: &str) -> Option<Rational> {
    let Some((numerator, denominator)) = text.split_once('/') else {
        return text.parse::<Integer>().ok().map(Rational::from);
    };
    let denominator = denominator.parse().ok().filter(|denominator: &Integer| !denominator.is_zero())?;
    Some(Rational::from_parts_signed(numerator.parse().ok()?, denominator))
}
