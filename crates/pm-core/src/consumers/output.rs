//! Conversions from the numbers of the kernels to the types that minors are given in.

use pm_types::{Complex64, Integer, Rational, Sign, SignedLog, Wide, ln_abs};

use crate::simd::{KernelFloat, Token, vectorized, with_simd};

/// A type that float minors are given in.
pub(crate) trait FloatOutput<F>: Sized {
    fn from_wide(value: Wide<F>) -> Self;
    /// Converts a plain chunk. The result is in `spare`, or is `minors` itself if no conversion is needed.
    fn from_chunk<'a>(token: Token, minors: &'a mut [F], spare: &'a mut Vec<Self>) -> &'a mut [Self];
}

impl<F: KernelFloat> FloatOutput<F> for F {
    #[inline]
    fn from_wide(value: Wide<F>) -> F {
        value.to_float()
    }

    fn from_chunk<'a>(_: Token, minors: &'a mut [F], _: &'a mut Vec<F>) -> &'a mut [F] {
        minors
    }
}

impl FloatOutput<f64> for SignedLog<Sign> {
    #[inline]
    fn from_wide(value: Wide<f64>) -> Self {
        Self { sign: Sign::of(&value.mantissa()), log_abs: value.ln_abs() }
    }

    fn from_chunk<'a>(token: Token, minors: &'a mut [f64], spare: &'a mut Vec<Self>) -> &'a mut [Self] {
        const RUN: usize = 64;
        spare.resize(minors.len(), Self::default());
        for (minors, outputs) in minors.chunks(RUN).zip(spare.chunks_mut(RUN)) {
            // The logarithms have a loop of their own, which the compiler can vectorize.
            let mut logarithms = [0.0; RUN];
            with_simd!(token, simd => vectorized!(simd, {
                for (logarithm, &minor) in logarithms.iter_mut().zip(minors) {
                    *logarithm = ln_abs(minor, 0.0);
                }
            }));
            for ((output, minor), log_abs) in outputs.iter_mut().zip(minors).zip(logarithms) {
                *output = Self { sign: Sign::of(minor), log_abs };
            }
        }
        spare
    }
}

impl FloatOutput<Complex64> for SignedLog<Complex64> {
    #[inline]
    fn from_wide(value: Wide<Complex64>) -> Self {
        Self { sign: value.mantissa() / value.mantissa().norm().max(1.0), log_abs: value.ln_abs() }
    }

    fn from_chunk<'a>(_: Token, minors: &'a mut [Complex64], spare: &'a mut Vec<Self>) -> &'a mut [Self] {
        spare.clear();
        spare.extend(minors.iter().map(|&minor| Self::from_wide(Wide::new(minor, 0))));
        spare
    }
}

/// A type that exact minors are given in.
pub(crate) trait ExactOutput: Sized {
    fn from_integer(value: Integer) -> Self;
    fn from_fraction(value: Rational) -> Self;

    #[inline]
    fn from_small(value: i128) -> Self {
        Self::from_integer(i64::try_from(value).map_or_else(|_| value.into(), Integer::from))
    }
}

impl ExactOutput for Integer {
    #[inline]
    fn from_integer(value: Integer) -> Self {
        value
    }

    /// The minors of integers are integers.
    fn from_fraction(value: Rational) -> Self {
        value.into_parts().0
    }
}

impl ExactOutput for Rational {
    #[inline]
    fn from_integer(value: Integer) -> Self {
        value.into()
    }

    fn from_fraction(value: Rational) -> Self {
        value
    }
}

impl ExactOutput for SignedLog<Sign> {
    #[inline]
    fn from_small(value: i128) -> Self {
        let float = i64::try_from(value).map_or(value as f64, |short| short as f64);
        Self { sign: Sign::of(&float), log_abs: pm_types::ln_abs(float, 0.0) }
    }

    fn from_integer(value: Integer) -> Self {
        Self::from_fraction(value.into())
    }

    fn from_fraction(value: Rational) -> Self {
        let wide = Wide::from(&value);
        Self { sign: Sign::of(&wide.mantissa()), log_abs: wide.ln_abs() }
    }
}
