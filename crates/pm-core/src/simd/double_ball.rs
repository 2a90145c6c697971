//! Double-doubles with running bounds on their errors: the arithmetic of the guarded kernels.

use super::arithmetic::{FloatVector, KernelFloat, LaneArithmetic, Pivotable, TINY};
use super::ball::{ROUNDING, SLACK, above_underflow, reciprocal_radius};
use super::double_double::{DoubleDouble, rounding};
use super::instructions::{Simd, outlined};
use super::rows::{RowArithmetic, Uncertainty};
use super::vector::{LANES, Mask, Vector};

/// An upper bound on what underflow can add to the error of one operation.
const UNDERFLOW: f64 = TINY * TINY;

/// A double-double with two error bounds. Both are on |re| + |im|, and are infinite or NaN after a pivot
/// that might be zero.
#[derive(Clone, Copy)]
pub(crate) struct DoubleBall<S: Simd, E> {
    mid: DoubleDouble<E>,
    /// The distance to the true value for the entries as they are given.
    error: Vector<S>,
    /// The distance to the true value for any entries that round to the given ones. It is zero only
    /// where zero entries force the value to be zero. Otherwise it is at least [`TINY`] and a roundoff
    /// of the value, so [`SLACK`] times it also covers the far smaller roundings of double-doubles.
    radius: Vector<S>,
}

pub(crate) type DoubleBalls<S, F> = DoubleBall<S, <F as KernelFloat>::Lanes<S>>;

/// Eight minors rounded to floats, with their error bounds.
#[derive(Clone, Copy)]
pub(crate) struct Enclosures<S: Simd, E> {
    pub(crate) values: E,
    /// A bound on the modulus of each error.
    pub(crate) errors: Vector<S>,
    /// A bit for each lane whose sign the rounding of the entries might change.
    pub(crate) uncertain: u8,
}

impl<S: Simd, E: FloatVector<S>> Enclosures<S, E> {
    /// A lower bound on each modulus. It is not positive, or is NaN, where the minor might be zero.
    #[inline(always)]
    pub(crate) fn modulus_lower_bounds(&self) -> Vector<S> {
        self.values.l1_norm() * (1.0 / E::SIZE_OVER_MODULUS) - self.errors
    }

    /// The lanes whose relative error is proved to be below `tolerance`, or whose zero entries force a zero.
    #[inline(always)]
    pub(crate) fn are_within(&self, tolerance: f64) -> Mask<S> {
        (self.modulus_lower_bounds() * tolerance).simd_gt(self.errors) | self.errors.simd_eq(0.0)
    }
}

impl<S: Simd, E: FloatVector<S>> DoubleBall<S, E> {
    #[inline(always)]
    fn of_entries(mid: DoubleDouble<E>) -> Self {
        let size = mid.l1_norm();
        let radius = size.simd_eq(0.0).select(size, size.mul_add(ROUNDING, TINY));
        Self { mid, error: size.mul_add(rounding(E::IS_COMPLEX), UNDERFLOW), radius }
    }

    #[inline(always)]
    pub(crate) fn enclosures(self) -> Enclosures<S, E> {
        let is_zero = self.radius.simd_eq(0.0);
        Enclosures {
            values: self.mid.high,
            errors: is_zero.select(self.radius, self.error.mul_add(SLACK, self.mid.low.l1_norm())),
            uncertain: !(self.l1_norm().simd_gt(self.radius * SLACK) | is_zero).bits(),
        }
    }
}

/// `rest` plus the error of a product whose factors have these sizes and errors.
#[inline(always)]
fn propagated<S: Simd>(sizes: [Vector<S>; 2], errors: [Vector<S>; 2], rest: Vector<S>) -> Vector<S> {
    errors[0].mul_add(sizes[1] + errors[1], sizes[0].mul_add(errors[1], rest))
}

impl<S: Simd, E: FloatVector<S>> Pivotable<S> for DoubleBall<S, E> {
    #[inline(always)]
    fn l1_norm(self) -> Vector<S> {
        self.mid.l1_norm()
    }

    #[inline(always)]
    fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self {
        Self {
            mid: DoubleDouble::select(mask, if_true.mid, if_false.mid),
            error: mask.select(if_true.error, if_false.error),
            radius: mask.select(if_true.radius, if_false.radius),
        }
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self { mid: self.mid.negated(), ..self }
    }
}

impl<S: Simd, E: FloatVector<S>> LaneArithmetic<S> for DoubleBall<S, E> {
    type Scalar = E::Scalar;
    type Slot = Enclosures<S, E>;

    #[inline(always)]
    fn load(simd: S, values: &[E::Scalar; LANES]) -> Self {
        Self::of_entries(DoubleDouble::load(simd, values))
    }

    #[inline(always)]
    fn load_corrected(simd: S, values: &[E::Scalar; LANES], corrections: &[E::Scalar; LANES]) -> Self {
        Self::of_entries(DoubleDouble::load_corrected(simd, values, corrections))
    }

    #[inline(always)]
    fn store(self, slot: &mut Self::Slot) {
        *slot = self.enclosures();
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        outlined!(self.radius.simd(), if S::IS_BASELINE, {
            let sizes = [self.l1_norm(), other.l1_norm()];
            let zero = Vector::splat(self.error.simd(), 0.0);
            let own_error = (sizes[0] * sizes[1]).mul_add(rounding(E::IS_COMPLEX), UNDERFLOW);
            let is_zero = self.radius.simd_eq(0.0);
            Self {
                mid: self.mid.times(other.mid),
                error: is_zero.select(zero, propagated(sizes, [self.error, other.error], own_error)),
                radius: is_zero
                    .select(zero, above_underflow(propagated(sizes, [self.radius, other.radius], zero))),
            }
        })
    }

    #[inline(always)]
    fn minus_product(self, left: Self, right: Self) -> Self {
        outlined!(self.radius.simd(), if S::IS_BASELINE, {
            let sizes = [left.l1_norm(), right.l1_norm()];
            let own_error = sizes[0]
                .mul_add(sizes[1], self.l1_norm())
                .mul_add(rounding(E::IS_COMPLEX), self.error + UNDERFLOW);
            Self {
                mid: self.mid.minus_product(left.mid, right.mid),
                error: propagated(sizes, [left.error, right.error], own_error),
                radius: above_underflow(propagated(sizes, [left.radius, right.radius], self.radius)),
            }
        })
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        outlined!(self.radius.simd(), if S::IS_BASELINE, {
            let mid = self.mid.reciprocal();
            Self {
                mid,
                error: reciprocal_radius(self.mid.high, self.error, mid.high, rounding(E::IS_COMPLEX)),
                radius: reciprocal_radius(self.mid.high, self.radius, mid.high, 0.0) + TINY,
            }
        })
    }

    #[inline(always)]
    fn scaled(self, factors: Vector<S>) -> Self {
        Self {
            mid: self.mid.scaled(factors),
            error: self.error.mul_add(factors, UNDERFLOW),
            radius: self.radius.simd_eq(0.0).select(self.radius, self.radius.mul_add(factors, TINY)),
        }
    }

    #[inline(always)]
    fn with_column_entry(self, other: Self) -> Self {
        let is_zero = self.l1_norm().simd_eq(0.0);
        Self {
            mid: self.mid,
            error: is_zero.select(self.error + other.error, self.error),
            radius: is_zero.select(self.radius + other.radius, self.radius),
        }
    }
}

impl<S: Simd, E> RowArithmetic<S> for DoubleBall<S, E>
where
    E: FloatVector<S, Scalar: KernelFloat<Lanes<S> = E>> + RowArithmetic<S>,
{
    const HAS_BOUNDS: bool = true;

    #[inline(always)]
    fn lane(&self, lane: usize) -> Self {
        Self {
            mid: DoubleDouble { high: self.mid.high.lane(lane), low: self.mid.low.lane(lane) },
            error: self.error.splat_lane(lane),
            radius: self.radius.splat_lane(lane),
        }
    }

    #[inline(always)]
    fn widened(self, by: Option<Uncertainty>) -> Self {
        let Some(Uncertainty { error, radius }) = by else { return self };
        Self { mid: self.mid, error: self.error + error, radius: self.radius + (radius + TINY) }
    }

    #[inline(always)]
    fn rounded(self) -> Enclosures<S, E> {
        self.enclosures()
    }
}
