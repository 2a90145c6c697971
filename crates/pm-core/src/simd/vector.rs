//! Eight floats, with the few operations that the kernels need.
//!
//! `fearless_simd` always inlines the several layers by which it splits a vector for
//! narrower registers. In unrolled kernels that takes minutes to compile. Each
//! operation here is a function of its own, optimised once and inlined afterwards.

use std::ops::{Add, AddAssign, BitAnd, BitOr, BitXor, Div, Mul, MulAssign, Neg, Not, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f64x4, f64x8, mask64x8};

use super::instructions::{Simd, vectorized};

pub(crate) const LANE_BITS: usize = 3;
pub(crate) const LANES: usize = 1 << LANE_BITS;

#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd>(f64x8<S>);

/// The lower or the upper four lanes.
#[derive(Clone, Copy)]
pub(crate) struct HalfVector<S: Simd>(f64x4<S>);

/// A boolean for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(mask64x8<S>);

/// A vector, or one number for all lanes.
pub(crate) trait Operand<S: Simd>: Copy {
    fn lanes(self, simd: S) -> f64x8<S>;
}

impl<S: Simd> Operand<S> for Vector<S> {
    #[inline(always)]
    fn lanes(self, _: S) -> f64x8<S> {
        self.0
    }
}

impl<S: Simd> Operand<S> for f64 {
    #[inline(always)]
    fn lanes(self, simd: S) -> f64x8<S> {
        f64x8::splat(simd, self)
    }
}

macro_rules! methods {
    ($($name:ident($($operand:ident),*) -> $output:ty = $wrap:expr;)*) => {$(
        #[inline(always)]
        pub(crate) fn $name(self, $($operand: impl Operand<S>),*) -> $output {
            vectorized!(self.simd(), $wrap(self.0.$name($($operand.lanes(self.simd())),*)))
        }
    )*};
}

impl<S: Simd> Vector<S> {
    methods! {
        abs() -> Self = Self;
        sqrt() -> Self = Self;

        mul_add(factor, term) -> Self = Self;
        mul_sub(factor, term) -> Self = Self;
        mul_sub_precise(factor, term) -> Self = Self;
        simd_eq(other) -> Mask<S> = Mask;
        simd_lt(other) -> Mask<S> = Mask;
        simd_gt(other) -> Mask<S> = Mask;

        reduce_sum() -> f64 = f64::from;
        to_array() -> [f64; LANES] = std::convert::identity;
    }

    // In the next three, the baseline ignores a NaN as `f64::min` does, on every architecture.

    #[inline(always)]
    pub(crate) fn min(self, other: impl Operand<S>) -> Self {
        vectorized!(self.simd(), {
            let other = other.lanes(self.simd());
            Self(if S::IS_BASELINE { self.0.min_precise(other) } else { self.0.min(other) })
        })
    }

    #[inline(always)]
    pub(crate) fn max(self, other: impl Operand<S>) -> Self {
        vectorized!(self.simd(), {
            let other = other.lanes(self.simd());
            Self(if S::IS_BASELINE { self.0.max_precise(other) } else { self.0.max(other) })
        })
    }

    #[inline(always)]
    pub(crate) fn reduce_max(self) -> f64 {
        vectorized!(
            self.simd(),
            if S::IS_BASELINE { self.0.reduce_max_precise() } else { self.0.reduce_max() }
        )
    }

    #[inline(always)]
    pub(crate) fn simd(self) -> S {
        self.0.simd
    }

    #[inline(always)]
    pub(crate) fn splat(simd: S, value: f64) -> Self {
        vectorized!(simd, Self(f64x8::splat(simd, value)))
    }

    /// The number in one lane, in every lane.
    #[inline(always)]
    pub(crate) fn splat_lane(&self, lane: usize) -> Self {
        Self::splat(self.simd(), self.0.as_array()[lane % LANES])
    }

    #[inline(always)]
    pub(crate) fn from_array(simd: S, values: &[f64; LANES]) -> Self {
        vectorized!(simd, Self(f64x8::load_array_ref(simd, values)))
    }

    #[inline(always)]
    pub(crate) fn split(self) -> [HalfVector<S>; 2] {
        vectorized!(self.simd(), {
            let (low, high) = self.0.split();
            [HalfVector(low), HalfVector(high)]
        })
    }

    #[inline(always)]
    pub(crate) fn combined([low, high]: [HalfVector<S>; 2]) -> Self {
        vectorized!(low.0.simd, Self(low.0.combine(high.0)))
    }

    /// The elements of `values` at even and at odd positions.
    #[inline(always)]
    pub(crate) fn deinterleaved(simd: S, values: &[[f64; LANES]; 2]) -> (Self, Self) {
        vectorized!(simd, {
            let (even, odd) =
                f64x8::load_array_ref(simd, &values[0]).deinterleave(f64x8::load_array_ref(simd, &values[1]));
            (Self(even), Self(odd))
        })
    }

    #[inline(always)]
    pub(crate) fn interleaved(self, odd: Self) -> [[f64; LANES]; 2] {
        vectorized!(self.simd(), {
            let (low, high) = self.0.interleave(odd.0);
            [low.to_array(), high.to_array()]
        })
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub(crate) fn none(simd: S) -> Self {
        vectorized!(simd, Self(mask64x8::splat(simd, false)))
    }

    #[inline(always)]
    pub(crate) fn select(self, if_true: Vector<S>, if_false: Vector<S>) -> Vector<S> {
        vectorized!(self.0.token(), Vector(self.0.select(if_true.0, if_false.0)))
    }

    /// A bit for each lane.
    #[inline(always)]
    pub(crate) fn bits(self) -> u8 {
        vectorized!(self.0.token(), self.0.to_bitmask() as u8)
    }
}

macro_rules! operators {
    ($($operator:ident::$name:ident for $type:ident $(with $operand:ident: $right:ty = $lanes:expr)?;)*) => {$(
        impl<S: Simd> $operator$(<$right>)? for $type<S> {
            type Output = Self;

            #[inline(always)]
            fn $name(self $(, $operand: $right)?) -> Self {
                vectorized!(self.0.token(), Self(self.0.$name($($lanes)?)))
            }
        }
    )*};
}

operators! {
    Add::add for Vector with other: Self = other.0;
    Add::add for Vector with other: f64 = other;
    Sub::sub for Vector with other: Self = other.0;
    Sub::sub for Vector with other: f64 = other;
    Mul::mul for Vector with other: Self = other.0;
    Mul::mul for Vector with other: f64 = other;
    Div::div for Vector with other: Self = other.0;
    Neg::neg for Vector;
    BitAnd::bitand for Mask with other: Self = other.0;
    BitOr::bitor for Mask with other: Self = other.0;
    BitXor::bitxor for Mask with other: Self = other.0;
    Not::not for Mask;
}

impl<S: Simd> AddAssign for Vector<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Simd> MulAssign for Vector<S> {
    #[inline(always)]
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl<S: Simd> Vector<S> {
    /// Exchanges the lanes whose numbers differ in just the bits of `BITS`.
    #[inline(always)]
    pub(crate) fn exchanged<const BITS: usize>(self) -> Self {
        let lanes = self.to_array();
        Self::from_array(self.simd(), &std::array::from_fn(|lane| lanes[lane ^ BITS]))
    }
}
