//! The forms that float minors are given in.

use pm_types::{Complex64, Sign, SignedLog, Wide, ln_abs};

use super::Laned;
use crate::Value;
use crate::instructions::{Token, vectorized, with_simd};

pub(crate) trait FloatOutput<F>: Value {
    fn from_wide(value: Wide<F>) -> Self;
    /// A whole block of plain floats: the same memory if they need no conversion, and else in `spare`.
    fn from_block<'a>(token: Token, minors: &'a mut [F], spare: &'a mut Vec<Self>) -> &'a mut [Self];
}

impl<F: Laned + Value> FloatOutput<F> for F {
    #[inline]
    fn from_wide(value: Wide<F>) -> F {
        value.to_float()
    }

    fn from_block<'a>(_: Token, minors: &'a mut [F], _: &'a mut Vec<F>) -> &'a mut [F] {
        minors
    }
}

impl FloatOutput<f64> for SignedLog<Sign> {
    #[inline]
    fn from_wide(value: Wide<f64>) -> Self {
        Self { sign: Sign::of(&value.mantissa()), log_abs: value.ln_abs() }
    }

    fn from_block<'a>(token: Token, minors: &'a mut [f64], spare: &'a mut Vec<Self>) -> &'a mut [Self] {
        const RUN: usize = 64;
        spare.resize(minors.len(), Self::default());
        for (minors, outputs) in minors.chunks(RUN).zip(spare.chunks_mut(RUN)) {
            // The logarithms have a loop of their own, which the compiler can put in vectors.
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

    fn from_block<'a>(_: Token, minors: &'a mut [Complex64], spare: &'a mut Vec<Self>) -> &'a mut [Self] {
        spare.clear();
        spare.extend(minors.iter().map(|&minor| Self::from_wide(Wide::new(minor, 0))));
        spare
    }
}
