//! Pseudo-pivots. MAT2PM never exchanges rows, so it adds to a pivot that is too small to divide by.
//! A minor is linear in each diagonal entry, so the addition can be undone afterwards.

use num_traits::Num;
use pm_types::Rational;

use crate::simd::KernelFloat;

/// A float pivot below this, relative to its row and column, is replaced. Dividing by a pivot just
/// above it can lose five digits, and a higher threshold would replace more pivots.
const THRESHOLD: f64 = 1e-5;

/// A field in which Schur complements can be taken.
pub(crate) trait PseudoPivot: Clone + Num {
    /// What to add to `pivot` before dividing by it, if it is too small for that.
    /// `neighbours` is the rest of its row and of its column.
    fn pseudo_pivot<'a>(pivot: &Self, neighbours: impl Iterator<Item = (&'a Self, &'a Self)>) -> Option<Self>
    where
        Self: 'a;
}

impl PseudoPivot for Rational {
    fn pseudo_pivot<'a>(pivot: &Self, _: impl Iterator<Item = (&'a Self, &'a Self)>) -> Option<Self> {
        pivot.is_zero().then_some(Self::ONE)
    }
}

/// The matrix has been scaled to entries near 1. A pivot under the threshold is still
/// used if its row and column are as small, as in a graded or nearly singular matrix.
impl<F: KernelFloat> PseudoPivot for F {
    #[inline]
    fn pseudo_pivot<'a>(pivot: &F, neighbours: impl Iterator<Item = (&'a F, &'a F)>) -> Option<F> {
        if pivot.l1_norm() > THRESHOLD {
            return None;
        }
        let largest = |(row, col): (f64, f64), (a, b): (&F, &F)| (row.max(a.l1_norm()), col.max(b.l1_norm()));
        let (row, col) = neighbours.fold((0.0, 0.0), largest);
        match row.sqrt() * col.sqrt() {
            0.0 => pivot.is_zero().then(F::one),
            scale => (pivot.l1_norm() <= THRESHOLD * scale).then(|| scale.into()),
        }
    }
}
