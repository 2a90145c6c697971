//! The types that the entries of a matrix may have, and the engine that each of them chooses.

use ndarray::{ArrayView2, ArrayView3, Axis};
use pm_types::{Complex64, Integer, Rational, Sign, SignedLog, Wide};

use super::stack_rows::{Run, float_rows};
use crate::consumers::engine::Engine;
use crate::consumers::exact_engine::ExactEngine;
use crate::consumers::float_engine::FloatEngine;
use crate::consumers::value::{SignType, Value};
use crate::error::Error;
use crate::numbers::normal_power_of_two;
use crate::settings::Settings;

/// An entry of a matrix: `f64`, [`Complex64`], [`Integer`] or [`Rational`].
pub trait Scalar: Value + Conversions + Engines<<Self as Scalar>::Sign> {
    /// [`Sign`] for real numbers, and [`Complex64`] for complex ones.
    type Sign: SignType;
}

type Prepared<V> = Result<Box<dyn Engine<V>>, Error>;

/// Prepares a matrix of this type. The implementations are not generic, so the kernels are
/// compiled once, in this crate, and not again in each crate that calls them.
pub trait Engines<S>: Value {
    fn minors(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<Self>;
    fn logarithms(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<SignedLog<S>>;

    /// Fills `rows` with the minors of `matrices`, which are those of `run`.
    fn rows(matrices: ArrayView3<'_, Self>, run: &Run<'_>, rows: &mut [Self]) -> Result<(), Error> {
        run.one_by_one(rows, &|index, settings| {
            Self::minors(matrices.index_axis(Axis(0), index - run.matrices.start), settings)
        })
    }
}

macro_rules! scalar {
    ($scalar:ty, $sign:ty, $engine:path $(, $rows:path)?) => {
        impl Scalar for $scalar {
            type Sign = $sign;
        }

        impl Engines<$sign> for $scalar {
            fn minors(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<Self> {
                Ok(Box::new($engine(&a, settings)?))
            }

            fn logarithms(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<SignedLog<$sign>> {
                Ok(Box::new($engine(&a, settings)?))
            }

            $(fn rows(matrices: ArrayView3<'_, Self>, run: &Run<'_>, rows: &mut [Self]) -> Result<(), Error> {
                $rows(matrices, run, rows)
            })?
        }
    };
}

scalar!(f64, Sign, FloatEngine::new, float_rows);
scalar!(Complex64, Complex64, FloatEngine::new, float_rows);
scalar!(Integer, Sign, ExactEngine::new);
scalar!(Rational, Sign, ExactEngine::new);

/// Tests and conversions with which [`assignment`](crate::assignment) treats all scalars alike.
pub trait Conversions {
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

macro_rules! float_conversions {
    ($($float:ty),*) => {$(
        impl Conversions for $float {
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
                    -1022..=1023 => (*self * normal_power_of_two(exponent)).into(),
                    _ => Wide::new(*self, exponent).to_float().into(),
                }
            }

            fn to_exact(&self) -> Option<Rational> {
                None
            }
        }
    )*};
}

macro_rules! exact_conversions {
    ($($exact:ty),*) => {$(
        impl Conversions for $exact {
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

float_conversions!(f64, Complex64);
exact_conversions!(Integer, Rational);
