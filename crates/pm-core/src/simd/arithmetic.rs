//! The traits that let one elimination run in several arithmetics.
//!
//! [`Pivotable`], [`LaneArithmetic`] and [`FloatVector`] describe eight numbers, and each extends the
//! one before it. [`KernelFloat`] describes one number, and names its vector.

use pm_types::{Complex64, Float};

use super::instructions::Simd;
use super::rows::RowArithmetic;
use super::vector::{LANES, Mask, Vector};
use crate::numbers::normal_power_of_two;

/// 2⁻⁵³, the largest relative error of rounding to the nearest float.
pub(crate) const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// Reciprocals of pivots are capped at 1/`TINY`, so that nothing overflows in a scaled matrix.
/// Its square must be a normal float, since that bounds the error of an underflow.
pub(crate) const TINY: f64 = normal_power_of_two(-500);

/// Eight numbers that can be compared and exchanged lane by lane, as partial pivoting requires.
pub(crate) trait Pivotable<S: Simd>: Copy + Send {
    /// |re| + |im|, which the kernels call the *size* of a number.
    fn l1_norm(self) -> Vector<S>;
    fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self;
    fn negated(self) -> Self;
}

/// Eight numbers with the operations of Gaussian elimination.
pub(crate) trait LaneArithmetic<S: Simd>: Pivotable<S> {
    type Scalar: Float;
    /// What is stored for eight finished minors.
    type Slot;
    /// Whether an update takes so few instructions that unrolling a loop of them saves time.
    const IS_CHEAP: bool = false;

    fn load(simd: S, values: &[Self::Scalar; LANES]) -> Self;
    fn store(self, slot: &mut Self::Slot);
    fn times(self, other: Self) -> Self;
    /// The *update* `self − left·right`.
    fn minus_product(self, left: Self, right: Self) -> Self;
    /// The reciprocal, or a number no larger than 1/[`TINY`] where the modulus is below `TINY`.
    fn reciprocal(self) -> Self;
    /// The product with real factors. An arithmetic with error bounds requires powers of two.
    fn scaled(self, factors: Vector<S>) -> Self;

    /// The sums of `values` and `corrections`, as far as this arithmetic can hold them.
    #[inline(always)]
    fn load_corrected(simd: S, values: &[Self::Scalar; LANES], _corrections: &[Self::Scalar; LANES]) -> Self {
        Self::load(simd, values)
    }

    /// Widens the error bound of a zero pivot by that of another entry of its column, because the
    /// determinant is exactly zero only if the whole column is.
    #[inline(always)]
    fn with_column_entry(self, _: Self) -> Self {
        self
    }

    #[inline(always)]
    fn one(simd: S) -> Self {
        Self::load(simd, &[1.0.into(); LANES])
    }
}

/// Eight real or complex floats, without error bounds.
pub(crate) trait FloatVector<S: Simd>:
    LaneArithmetic<S, Slot = [<Self as LaneArithmetic<S>>::Scalar; LANES]>
{
    const IS_COMPLEX: bool;
    /// An upper bound on the ratio of |re| + |im| to the modulus.
    const SIZE_OVER_MODULUS: f64;
    /// Four of the eight lanes.
    type Half: Copy + Send;

    fn halves(self) -> [Self::Half; 2];
    fn joined(halves: [Self::Half; 2]) -> Self;
    fn from_real(values: Vector<S>) -> Self;
    fn real_part(self) -> Vector<S>;
    /// The real and the imaginary parts.
    fn parts(self) -> [Vector<S>; 2];
    /// A real vector ignores the imaginary parts.
    fn from_parts(parts: [Vector<S>; 2]) -> Self;
    fn conjugate(self) -> Self;
    fn plus(self, other: Self) -> Self;
    /// The [`KernelFloat::key`] of each lane.
    fn keys(self) -> Vector<S>;
}

/// The entries that the float kernels are compiled for: `f64` and `Complex64`.
pub(crate) trait KernelFloat: Float + bytemuck::Zeroable {
    /// Eight such floats.
    type Lanes<S: Simd>: FloatVector<S, Scalar = Self> + RowArithmetic<S>;
    const IS_REAL: bool;

    /// What a summary ranks the number by: its value if it is real, and otherwise its modulus.
    fn key(self) -> f64;
    /// A real float ignores the imaginary part.
    fn from_complex(value: Complex64) -> Self;
}
