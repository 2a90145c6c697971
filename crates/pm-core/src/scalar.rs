//! The entries that a matrix may have, and the forms that a minor may take.

use std::fmt::Debug;

use ndarray::ArrayView2;
use pm_types::{Complex64, Integer, Rational, Sign};

use crate::engine::{Engine, Settings};
use crate::{Error, buffer, exact, float};

/// A minor as its sign and the logarithm of its size, which cannot overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SignedLog<S> {
    /// A [`Sign`], or for a complex minor its direction: a number of modulus 1, or 0.
    pub sign: S,
    /// The natural logarithm of the absolute value; −∞ for zero.
    pub log_abs: f64,
}

/// What a [`Query`](crate::Query) can give: a [`Scalar`] or a [`SignedLog`].
pub trait Value: Clone + Debug + Default + PartialEq + Send + Sync + 'static + Storage {}

/// An entry of a matrix: `f64`, [`Complex64`], [`Integer`] or [`Rational`].
pub trait Scalar: Value + Entry<<Self as Scalar>::Sign> {
    /// [`Sign`] for real numbers, and [`Complex64`] for complex ones.
    type Sign: Copy + Debug + Default + PartialEq + Send + Sync + 'static;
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

impl<S: Copy + Debug + Default + PartialEq + Send + Sync + 'static> Value for SignedLog<S> {}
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
