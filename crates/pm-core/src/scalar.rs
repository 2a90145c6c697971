//! The entries that a matrix may have, and the forms that a minor may take.

use std::fmt::Debug;

use ndarray::ArrayView2;
use pm_types::{Complex64, Integer, Rational, Sign, SignedLog, Wide};

use crate::engine::{Engine, Settings};
use crate::summary::{Direction, Rounded};
use crate::{Error, buffer, exact, float};

/// What a [`Query`](crate::Query) can give: a [`Scalar`] or a [`SignedLog`].
pub trait Value: Clone + Debug + Default + PartialEq + Send + Sync + 'static + Storage + Rounded {}

/// An entry of a matrix: `f64`, [`Complex64`], [`Integer`] or [`Rational`].
pub trait Scalar: Value + Number + Entry<<Self as Scalar>::Sign> {
    /// [`Sign`] for real numbers, and [`Complex64`] for complex ones.
    type Sign: Direction;
}

pub trait Storage: Clone + Default {
    fn buffer(count: u64) -> Result<Vec<Self>, Error> {
        buffer::filled(count)
    }
}

type Prepared<V> = Result<Box<dyn Engine<V>>, Error>;

/// Not generic, so that the kernels are compiled once, in this crate.
pub trait Entry<S>: Sized {
    fn minors(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<Self>;
    fn logarithms(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<SignedLog<S>>;
}

macro_rules! scalar {
    ($scalar:ty, $sign:ty, $engine:path) => {
        impl Value for $scalar {}

        impl Scalar for $scalar {
            type Sign = $sign;
        }

        impl Entry<$sign> for $scalar {
            fn minors(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<Self> {
                Ok(Box::new($engine(&a, settings)?))
            }

            fn logarithms(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<SignedLog<$sign>> {
                Ok(Box::new($engine(&a, settings)?))
            }
        }
    };
}

scalar!(f64, Sign, float::FloatEngine::new);
scalar!(Complex64, Complex64, float::FloatEngine::new);
scalar!(Integer, Sign, exact::ExactEngine::new);
scalar!(Rational, Sign, exact::ExactEngine::new);

impl<S: Direction> Value for SignedLog<S> {}
impl<S: Clone + Default> Storage for SignedLog<S> {}
impl Storage for Integer {}
impl Storage for Rational {}

impl Storage for f64 {
    fn buffer(count: u64) -> Result<Vec<Self>, Error> {
        buffer::untouched(count)
    }
}

impl Storage for Complex64 {
    fn buffer(count: u64) -> Result<Vec<Self>, Error> {
        buffer::untouched(count)
    }
}

pub trait Number {
    const IS_EXACT: bool;

    fn is_finite(&self) -> bool {
        true
    }

    fn is_real(&self) -> bool {
        true
    }

    fn to_wide(&self) -> Wide<Complex64>;

    /// The nearest float to the value times 2^`exponent`.
    fn scaled(&self, exponent: i64) -> Complex64 {
        self.to_wide().shifted(exponent).to_float()
    }

    /// The value, if the type is exact.
    fn to_exact(&self) -> Option<Rational>;
}

macro_rules! float_number {
    ($($float:ty),*) => {$(
        impl Number for $float {
            const IS_EXACT: bool = false;

            #[inline]
            fn is_finite(&self) -> bool {
                <$float>::is_finite(*self)
            }

            #[inline]
            fn is_real(&self) -> bool {
                Complex64::from(*self).im == 0.0
            }

            #[inline]
            fn to_wide(&self) -> Wide<Complex64> {
                Wide::new(Complex64::from(*self), 0)
            }

            #[inline]
            fn scaled(&self, exponent: i64) -> Complex64 {
                match exponent {
                    -1022..=1023 => (*self * f64::from_bits(((exponent + 1023) as u64) << 52)).into(),
                    _ => Wide::new(*self, exponent).to_float().into(),
                }
            }

            fn to_exact(&self) -> Option<Rational> {
                None
            }
        }
    )*};
}

macro_rules! exact_number {
    ($($exact:ty),*) => {$(
        impl Number for $exact {
            const IS_EXACT: bool = true;

            fn to_wide(&self) -> Wide<Complex64> {
                let wide = Wide::from(&Rational::from(self.to_owned()));
                Wide::new(wide.mantissa().into(), wide.exponent())
            }

            fn to_exact(&self) -> Option<Rational> {
                pm_types::Real::to_rational(self)
            }
        }
    )*};
}

float_number!(f64, Complex64);
exact_number!(Integer, Rational);
