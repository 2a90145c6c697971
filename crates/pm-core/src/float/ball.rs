//! Floats with a running bound on their error, for signs that are proved.
//!
//! The midpoints go through exactly the operations of the plain kernels. A radius
//! bounds |re| + |im| of the error, the rounding of the input included. It is zero
//! only where the value is exactly zero, and infinite or NaN after a pivot that
//! might be zero.

use fearless_simd::Simd;

use super::lanes::{Arithmetic, Laned, Plain, TINY};
use crate::pivot::Lanes;
use crate::vector::{LANES, Mask, Vector};

/// Four unit roundoffs: enough for a complex product and sum without fusing.
pub(crate) const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// Covers the rounding of the radii themselves.
pub(crate) const SLACK: f64 = 1.0 + 1e-9;

#[derive(Clone, Copy)]
pub(crate) struct Ball<S: Simd, E> {
    pub(crate) mid: E,
    pub(crate) radius: Vector<S>,
}

pub(crate) type Balls<S, F> = Ball<S, <F as Laned>::Lanes<S>>;

/// Keeps the product of two nonzero bounds from underflowing, and above any error of underflow.
#[inline(always)]
pub(super) fn lifted<S: Simd>(bound: Vector<S>) -> Vector<S> {
    bound.simd_eq(0.0).select(bound, bound + TINY)
}

/// The radius of `reciprocal`, which was computed from a ball's midpoint with the relative error `rounding`.
#[inline(always)]
pub(super) fn reciprocal_radius<S: Simd, E: Plain<S>>(
    mid: E,
    radius: Vector<S>,
    reciprocal: E,
    rounding: f64,
) -> Vector<S> {
    let size = reciprocal.size();
    // For a relative error t < 1/2, that of the reciprocal is t/(1−t) ≤ t(1+2t).
    let t = radius * size * SLACK;
    let radius = size * (t * t.mul_add(2.0, 1.0)).mul_add(E::SIZE_OVER_MODULUS, rounding);
    let safe = t.simd_lt(0.5) & mid.size().simd_gt(2.0 * TINY);
    safe.select(radius, Vector::splat(size.simd(), f64::INFINITY))
}

impl<S: Simd, E: Plain<S>> Ball<S, E> {
    #[inline(always)]
    fn is_exactly_zero(self) -> Mask<S> {
        (self.mid.size() + self.radius).simd_eq(0.0)
    }

    /// `rest` plus the error of the product with `other`.
    #[inline(always)]
    fn product_error(self, other: Self, rest: Vector<S>) -> Vector<S> {
        let size = self.mid.size();
        let (spread, reach) =
            (lifted(size.mul_add(ROUNDING, self.radius)), lifted(other.mid.size() + other.radius));
        spread.mul_add(reach, size.mul_add(other.radius, rest))
    }
}

impl<S: Simd, E: Plain<S>> Lanes<S> for Ball<S, E> {
    #[inline(always)]
    fn size(self) -> Vector<S> {
        self.mid.size()
    }

    #[inline(always)]
    fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self {
        Self {
            mid: E::select(mask, if_true.mid, if_false.mid),
            radius: mask.select(if_true.radius, if_false.radius),
        }
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self { mid: self.mid.negated(), ..self }
    }
}

impl<S: Simd, E: Plain<S>> Arithmetic<S> for Ball<S, E> {
    type Scalar = E::Scalar;
    /// A bit for each lane that may or may not be zero.
    type Slot = u8;

    #[inline(always)]
    fn load(simd: S, values: &[E::Scalar; LANES]) -> Self {
        let mid = E::load(simd, values);
        let size = mid.size();
        Self { mid, radius: size.simd_eq(0.0).select(size, size.mul_add(ROUNDING, TINY * TINY)) }
    }

    #[inline(always)]
    fn store(self, doubts: &mut u8) {
        *doubts = !(self.mid.size().simd_gt(self.radius * SLACK) | self.is_exactly_zero()).bits();
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let zero = Vector::splat(self.radius.simd(), 0.0);
        let radius = self.is_exactly_zero().select(zero, self.product_error(other, zero));
        Self { mid: self.mid.times(other.mid), radius }
    }

    #[inline(always)]
    fn minus_product(self, left: Self, right: Self) -> Self {
        let radius = left.product_error(right, self.mid.size().mul_add(ROUNDING, self.radius));
        Self { mid: self.mid.minus_product(left.mid, right.mid), radius }
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        let mid = self.mid.reciprocal();
        Self { mid, radius: reciprocal_radius(self.mid, self.radius, mid, 2.0 * ROUNDING) }
    }

    #[inline(always)]
    fn scaled(self, factors: Vector<S>) -> Self {
        let radius = self.radius.simd_eq(0.0).select(self.radius, self.radius.mul_add(factors, TINY * TINY));
        Self { mid: self.mid.scaled(factors), radius }
    }

    /// A pivot counts as exactly zero only if its whole column is.
    #[inline(always)]
    fn beside(self, other: Self) -> Self {
        Self { radius: self.mid.size().simd_eq(0.0).select(self.radius + other.radius, self.radius), ..self }
    }
}
