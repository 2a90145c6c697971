//! The types that minors are given in, and how each is allocated and rounded from an exact number.

use std::fmt::Debug;

use pm_types::{Complex64, Integer, Rational, Sign, SignedLog, Wide};

use super::output::{ExactOutput, FloatOutput};
use crate::buffer;
use crate::error::Error;
use crate::numbers::{ExactComplex, to_wide};

/// What a [`Query`](crate::Query) can give: a [`Scalar`](crate::Scalar) or a [`SignedLog`].
pub trait Value: Clone + Debug + Default + PartialEq + Send + Sync + 'static + Storage + Rounded {}

impl Value for f64 {}
impl Value for Complex64 {}
impl Value for Integer {}
impl Value for Rational {}
impl<S: SignType> Value for SignedLog<S> {}

/// How a buffer for a list of minors is allocated.
pub trait Storage: Clone + Default {
    fn buffer(count: u64) -> Result<Vec<Self>, Error> {
        buffer::filled(count)
    }
}

impl Storage for Integer {}
impl Storage for Rational {}
impl<S: Clone + Default> Storage for SignedLog<S> {}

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

/// How a value is rounded from an exact number.
pub trait Rounded {
    const IS_COMPLEX: bool = false;
    /// Whether this type has the range of a float.
    const IS_BOUNDED: bool = false;

    fn rounded(value: &ExactComplex) -> Self;
}

impl Rounded for f64 {
    const IS_BOUNDED: bool = true;

    fn rounded(value: &ExactComplex) -> Self {
        Wide::from(&value.re).to_float()
    }
}

impl Rounded for Complex64 {
    const IS_COMPLEX: bool = true;
    const IS_BOUNDED: bool = true;

    fn rounded(value: &ExactComplex) -> Self {
        to_wide(value).to_float()
    }
}

/// The type of the sign in a [`SignedLog`]: a [`Sign`], or a complex number of modulus 1.
pub trait SignType: Copy + Debug + Default + PartialEq + Send + Sync + 'static {
    const IS_COMPLEX: bool;

    fn logarithm(value: &ExactComplex) -> SignedLog<Self>;
}

impl SignType for Sign {
    const IS_COMPLEX: bool = false;

    fn logarithm(value: &ExactComplex) -> SignedLog<Self> {
        SignedLog::from_fraction(value.re.clone())
    }
}

impl SignType for Complex64 {
    const IS_COMPLEX: bool = true;

    fn logarithm(value: &ExactComplex) -> SignedLog<Self> {
        SignedLog::from_wide(to_wide(value))
    }
}

impl<S: SignType> Rounded for SignedLog<S> {
    const IS_COMPLEX: bool = S::IS_COMPLEX;

    fn rounded(value: &ExactComplex) -> Self {
        S::logarithm(value)
    }
}

macro_rules! rounded_as_a_fraction {
    ($($output:ty),*) => {$(
        impl Rounded for $output {
            fn rounded(value: &ExactComplex) -> Self {
                Self::from_fraction(value.re.clone())
            }
        }
    )*};
}

rounded_as_a_fraction!(Integer, Rational);
