//! From an exact number to each form that a minor may take.

use std::fmt::Debug;

use num_complex::Complex;
use pm_types::{Complex64, Integer, Rational, Sign, SignedLog, Wide};

use crate::exact::ExactOutput;
use crate::float::FloatOutput;

pub type Unrounded = Complex<Rational>;

pub(crate) fn to_wide(value: &Unrounded) -> Wide<Complex64> {
    let (re, im) = (Wide::from(&value.re), Wide::from(&value.im));
    Wide::new(Complex64::new(re.mantissa(), 0.0), re.exponent())
        + Wide::new(Complex64::new(0.0, im.mantissa()), im.exponent())
}

/// How a form of minor is made from an exact value.
pub trait Rounded {
    const IS_COMPLEX: bool = false;
    /// Whether this form has the range of a float.
    const IS_BOUNDED: bool = false;

    fn rounded(value: &Unrounded) -> Self;
}

impl Rounded for f64 {
    const IS_BOUNDED: bool = true;

    fn rounded(value: &Unrounded) -> Self {
        Wide::from(&value.re).to_float()
    }
}

impl Rounded for Complex64 {
    const IS_COMPLEX: bool = true;
    const IS_BOUNDED: bool = true;

    fn rounded(value: &Unrounded) -> Self {
        to_wide(value).to_float()
    }
}

/// What stands for the sign beside a logarithm.
pub trait Direction: Copy + Debug + Default + PartialEq + Send + Sync + 'static {
    const IS_COMPLEX: bool;

    fn logarithm(value: &Unrounded) -> SignedLog<Self>;
}

impl Direction for Sign {
    const IS_COMPLEX: bool = false;

    fn logarithm(value: &Unrounded) -> SignedLog<Self> {
        SignedLog::from_fraction(value.re.clone())
    }
}

impl Direction for Complex64 {
    const IS_COMPLEX: bool = true;

    fn logarithm(value: &Unrounded) -> SignedLog<Self> {
        SignedLog::from_wide(to_wide(value))
    }
}

impl<S: Direction> Rounded for SignedLog<S> {
    const IS_COMPLEX: bool = S::IS_COMPLEX;

    fn rounded(value: &Unrounded) -> Self {
        S::logarithm(value)
    }
}

macro_rules! rounded_as_a_fraction {
    ($($output:ty),*) => {$(
        impl Rounded for $output {
            fn rounded(value: &Unrounded) -> Self {
                Self::from_fraction(value.re.clone())
            }
        }
    )*};
}

rounded_as_a_fraction!(Integer, Rational);
