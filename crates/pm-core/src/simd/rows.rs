//! Arithmetic on eight entries of one row of a matrix, whereas the other kernels give each lane a matrix.

use super::arithmetic::{FloatVector, KernelFloat, LaneArithmetic};
use super::double_ball::Enclosures;
use super::floats::ComplexLanes;
use super::instructions::Simd;
use super::vector::Vector;

/// Bounds on |re| + |im| of the distance from a computed number to the true one.
#[derive(Clone, Copy)]
pub(crate) struct Uncertainty {
    /// For the entries of the matrix as they are given.
    pub(crate) error: f64,
    /// For any entries that round to the given ones.
    pub(crate) radius: f64,
}

impl Uncertainty {
    pub(crate) fn times(self, factor: f64) -> Self {
        Self { error: self.error * factor, radius: self.radius * factor }
    }
}

pub(crate) trait RowArithmetic<S: Simd>: LaneArithmetic<S, Scalar: KernelFloat> {
    /// Whether errors are bounded. Otherwise [`rounded`](Self::rounded) gives zeros for them.
    const HAS_BOUNDS: bool;

    /// The number in one lane, in every lane.
    fn lane(&self, lane: usize) -> Self;
    /// The same numbers, with wider error bounds.
    fn widened(self, by: Option<Uncertainty>) -> Self;
    fn rounded(self) -> Enclosures<S, <Self::Scalar as KernelFloat>::Lanes<S>>;
}

macro_rules! plain_rows {
    ($($lanes:ident),*) => {$(
        impl<S: Simd> RowArithmetic<S> for $lanes<S> {
            const HAS_BOUNDS: bool = false;

            #[inline(always)]
            fn lane(&self, lane: usize) -> Self {
                self.splat_lane(lane)
            }

            #[inline(always)]
            fn widened(self, _: Option<Uncertainty>) -> Self {
                self
            }

            #[inline(always)]
            fn rounded(self) -> Enclosures<S, Self> {
                Enclosures { values: self, errors: Vector::splat(self.real_part().simd(), 0.0), uncertain: 0 }
            }
        }
    )*};
}

plain_rows!(Vector, ComplexLanes);
