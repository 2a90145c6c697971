//! The types that the entries of a matrix may have, and the engine that each of them chooses.

use ndarray::{ArrayView2, ArrayView3};
use pm_types::{Complex64, Integer, Rational, Sign, SignedLog, Wide};

use crate::consumers::engine::Engine;
use crate::consumers::exact_engine::ExactEngine;
use crate::consumers::float_engine::FloatEngine;
use crate::consumers::value::{SignType, Value};
use crate::dispatch::small::SmallMinors;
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
pub trait Engines<S>: Sized {
    fn minors(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<Self>;
    fn logarithms(a: ArrayView2<'_, Self>, settings: &Settings) -> Prepared<SignedLog<S>>;

    /// Stores the selected minors in `out` by the route for small matrices, and returns whether it could. Without
    /// `scratch` it uses that of the thread.
    fn fill_small(
        _a: ArrayView2<'_, Self>,
        _settings: &Settings,
        _scratch: Option<&mut SmallMinors<Self>>,
        _out: &mut [Self],
    ) -> bool {
        false
    }

    /// The same for up to eight matrices of a stack. Returns a bit for each row that it has stored.
    fn fill_small_rows(_matrices: ArrayView3<'_, Self>, _settings: &Settings, _rows: &mut [Self]) -> u8 {
        0
    }
}

macro_rules! scalar {
    ($scalar:ty, $sign:ty, $engine:path $(, $small:ident)?) => {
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

            $(fn fill_small(
                a: ArrayView2<'_, Self>,
                settings: &Settings,
                scratch: Option<&mut SmallMinors<Self>>,
                out: &mut [Self],
            ) -> bool {
                match scratch {
                    Some(scratch) => scratch.fill(a, settings, out),
                    None => $small::shared(|scratch| scratch.fill(a, settings, out)) == Some(true),
                }
            }

            fn fill_small_rows(matrices: ArrayView3<'_, Self>, settings: &Settings, rows: &mut [Self]) -> u8 {
                $small::shared(|scratch| scratch.fill_rows(matrices, settings, rows)).unwrap_or(0)
            })?
        }
    };
}

scalar!(f64, Sign, FloatEngine::new, SmallMinors);
scalar!(Complex64, Complex64, FloatEngine::new, SmallMinors);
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
