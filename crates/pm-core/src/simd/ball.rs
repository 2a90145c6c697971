//! Ball arithmetic: a float *midpoint* with a *radius* that bounds its error, which proves signs.
//!
//! The midpoints go through exactly the operations of the plain kernels. A radius
//! bounds |re| + |im| of the error, the rounding of the input included. It is zero
//! only where the value is exactly zero, and infinite or NaN after a pivot that
//! might be zero.

use super::arithmetic::{FloatVector, KernelFloat, LaneArithmetic, Pivotable, TINY};
use super::instructions::{Simd, outlined};
use super::vector::{LANES, Mask, Vector};

/// Four unit roundoffs, which bound the error of a complex product and sum even without fused multiply-add.
/// With less, a wrong sign could count as proved.
pub(crate) const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// A radius is multiplied by this before it is trusted, to cover the rounding of the radii themselves.
pub(crate) const SLACK: f64 = 1.0 + 1e-9;

#[derive(Clone, Copy)]
pub(crate) struct Ball<S: Simd, E> {
    pub(crate) mid: E,
    pub(crate) radius: Vector<S>,
}

pub(crate) type Balls<S, F> = Ball<S, <F as KernelFloat>::Lanes<S>>;

/// Adds [`TINY`] to a nonzero bound, so that the product of two bounds cannot underflow and exceeds any
/// error of underflow.
#[inline(always)]
pub(super) fn above_underflow<S: Simd>(bound: Vector<S>) -> Vector<S> {
    bound.simd_eq(0.0).select(bound, bound + TINY)
}

/// The radius of `reciprocal`, which was computed from a ball's midpoint with the relative error `rounding`.
#[inline(always)]
pub(super) fn reciprocal_radius<S: Simd, E: FloatVector<S>>(
    mid: E,
    radius: Vector<S>,
    reciprocal: E,
    rounding: f64,
) -> Vector<S> {
    let size = reciprocal.l1_norm();
    // For a relative error t < 1/2, that of the reciprocal is t/(1−t) ≤ t(1+2t).
    let t = radius * size * SLACK;
    let radius = size * (t * t.mul_add(2.0, 1.0)).mul_add(E::SIZE_OVER_MODULUS, rounding);
    let safe = t.simd_lt(0.5) & mid.l1_norm().simd_gt(2.0 * TINY);
    safe.select(radius, Vector::splat(size.simd(), f64::INFINITY))
}

impl<S: Simd, E: FloatVector<S>> Ball<S, E> {
    #[inline(always)]
    fn is_exactly_zero(self) -> Mask<S> {
        (self.mid.l1_norm() + self.radius).simd_eq(0.0)
    }

    /// `rest` plus the error of the product with `other`.
    #[inline(always)]
    fn product_error(self, other: Self, rest: Vector<S>) -> Vector<S> {
        let size = self.mid.l1_norm();
        let own_error = above_underflow(size.mul_add(ROUNDING, self.radius));
        let other_bound = above_underflow(other.mid.l1_norm() + other.radius);
        own_error.mul_add(other_bound, size.mul_add(other.radius, rest))
    }
}

impl<S: Simd, E: FloatVector<S>> Pivotable<S> for Ball<S, E> {
    #[inline(always)]
    fn l1_norm(self) -> Vector<S> {
        self.mid.l1_norm()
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

impl<S: Simd, E: FloatVector<S>> LaneArithmetic<S> for Ball<S, E> {
    type Scalar = E::Scalar;
    /// Only a bit for each lane whose sign is uncertain is stored.
    type Slot = u8;
    const IS_CHEAP: bool = !E::IS_COMPLEX;

    #[inline(always)]
    fn load(simd: S, values: &[E::Scalar; LANES]) -> Self {
        let mid = E::load(simd, values);
        let size = mid.l1_norm();
        Self { mid, radius: size.simd_eq(0.0).select(size, size.mul_add(ROUNDING, TINY * TINY)) }
    }

    #[inline(always)]
    fn store(self, uncertain: &mut u8) {
        *uncertain = !(self.mid.l1_norm().simd_gt(self.radius * SLACK) | self.is_exactly_zero()).bits();
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        outlined!(self.radius.simd(), if S::IS_BASELINE, {
            let zero = Vector::splat(self.radius.simd(), 0.0);
            let radius = self.is_exactly_zero().select(zero, self.product_error(other, zero));
            Self { mid: self.mid.times(other.mid), radius }
        })
    }

    #[inline(always)]
    fn minus_product(self, left: Self, right: Self) -> Self {
        outlined!(self.radius.simd(), if S::IS_BASELINE, {
            let radius = left.product_error(right, self.mid.l1_norm().mul_add(ROUNDING, self.radius));
            Self { mid: self.mid.minus_product(left.mid, right.mid), radius }
        })
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        outlined!(self.radius.simd(), if S::IS_BASELINE, {
            let mid = self.mid.reciprocal();
            Self { mid, radius: reciprocal_radius(self.mid, self.radius, mid, 2.0 * ROUNDING) }
        })
    }

    #[inline(always)]
    fn scaled(self, factors: Vector<S>) -> Self {
        let radius = self.radius.simd_eq(0.0).select(self.radius, self.radius.mul_add(factors, TINY * TINY));
        Self { mid: self.mid.scaled(factors), radius }
    }

    #[inline(always)]
    fn with_column_entry(self, other: Self) -> Self {
        Self {
            radius: self.mid.l1_norm().simd_eq(0.0).select(self.radius + other.radius, self.radius),
            ..self
        }
    }
}
