//! The scalar types that a symmetric matrix may hold.

use std::ops::{Add, Mul, Neg, Sub};

use num_traits::Zero;
use pm_core::Scalar;
use pm_types::{Complex64, Integer, LazyWide, Rational, Sign};

/// An entry or a minor in floats. The wide exponent keeps the product around a long cycle in range.
pub(crate) type Value = LazyWide<Complex64>;
/// An absolute value, or a bound on one.
pub(crate) type Magnitude = LazyWide<f64>;

/// `f64`, [`Complex64`], [`Integer`] or [`Rational`]. The last two are exact.
pub trait Entry:
    Scalar + Zero + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self> + Sealed
{
}

/// The operations on entries that are private to this crate.
pub trait Sealed: Sized {
    const EXACT: bool;

    /// The nearest float with a wide exponent, or `None` for NaN and the infinities.
    fn widened(&self) -> Option<Value>;
    /// The exact value, or `None` for floats.
    fn fraction(&self) -> Option<Rational>;
    /// Whether this is the principal square root of its square.
    fn is_principal(&self) -> bool;
    fn mean(&self, other: &Self) -> Self;
}

macro_rules! float_entry {
    ($($float:ty),*) => {$(
        impl Entry for $float {}

        impl Sealed for $float {
            const EXACT: bool = false;

            #[inline]
            fn widened(&self) -> Option<Value> {
                <$float>::is_finite(*self).then(|| Value::from_float(*self))
            }

            fn fraction(&self) -> Option<Rational> {
                None
            }

            fn is_principal(&self) -> bool {
                let Complex64 { re, im } = (*self).into();
                re > 0.0 || (re == 0.0 && im >= 0.0)
            }

            fn mean(&self, other: &Self) -> Self {
                self / 2.0 + other / 2.0
            }
        }
    )*};
}

macro_rules! exact_entry {
    ($($exact:ty),*) => {$(
        impl Entry for $exact {}

        impl Sealed for $exact {
            const EXACT: bool = true;

            fn widened(&self) -> Option<Value> {
                self.fraction().as_ref().map(Value::from_rational)
            }

            fn fraction(&self) -> Option<Rational> {
                pm_types::Real::to_rational(self)
            }

            fn is_principal(&self) -> bool {
                *self >= Self::ZERO
            }

            fn mean(&self, other: &Self) -> Self {
                (self + other) / Self::from(2)
            }
        }
    )*};
}

float_entry!(f64, Complex64);
exact_entry!(Integer, Rational);

/// The entry times a nonzero sign. The result is never −0.
pub(crate) fn signed<T: Entry>(entry: &T, sign: Sign) -> T {
    if sign == Sign::Negative { T::zero() - entry.clone() } else { entry.clone() }
}

pub(crate) fn sign_if(positive: bool) -> Sign {
    if positive { Sign::Positive } else { Sign::Negative }
}
