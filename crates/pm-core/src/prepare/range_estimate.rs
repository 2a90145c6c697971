//! An estimate, from the sizes of the entries alone, of whether float minors stay within the range of floats.

use ndarray::{ArrayView1, ArrayView2, ArrayView3};
use pm_types::Float;

/// Hadamard's bound may reach 2 to this power. The limit must stay below 1024, with room for rounding errors.
const MAX_EXPONENT: f64 = 1000.0;

/// A term of a determinant may be as small as 2 to this power. The minor then underflows only if its terms
/// cancel to 127 digits. A lower limit would let more underflows go unpredicted.
const MIN_EXPONENT: f64 = -600.0;

/// Whether a principal minor of one of `matrices`, of order at most `order`, is likely to overflow or underflow.
///
/// If not, then overflow is impossible, by Hadamard's inequality. Underflow is only unlikely: no useful lower
/// bound follows from the sizes of the entries, because the terms of a determinant can cancel.
pub fn is_near_float_limits<F: Float>(matrices: ArrayView3<'_, F>, order: usize) -> bool {
    // One pass over all entries settles most stacks, at a fraction of the cost of the test of each matrix.
    let sizes = matrices.fold(Sizes::NONE, |sizes, entry| sizes.with(entry.l1_norm()));
    let k = order as f64;
    (k * (sizes.largest * k.sqrt()).log2() > MAX_EXPONENT || k * sizes.smallest.log2() < MIN_EXPONENT)
        && matrices
            .outer_iter()
            .any(|a| log_upper_bound(a, order) > MAX_EXPONENT || log_smallest_term(a, order) < MIN_EXPONENT)
}

/// The extremes among the absolute values of nonzero entries.
#[derive(Clone, Copy)]
struct Sizes {
    smallest: f64,
    largest: f64,
}

impl Sizes {
    const NONE: Self = Self { smallest: f64::INFINITY, largest: 0.0 };

    fn of<F: Float>(row: ArrayView1<'_, F>) -> Self {
        row.fold(Self::NONE, |sizes, entry| sizes.with(entry.l1_norm()))
    }

    #[inline]
    fn with(mut self, size: f64) -> Self {
        if size < self.smallest && size > 0.0 {
            self.smallest = size;
        }
        if size > self.largest {
            self.largest = size;
        }
        self
    }
}

/// The base-2 logarithm of Hadamard's bound, which is the product of the norms of a submatrix's rows.
fn log_upper_bound<F: Float>(a: ArrayView2<'_, F>, order: usize) -> f64 {
    let log_norm = |row: ArrayView1<'_, F>| {
        let of_whole_row = row.fold(0.0, |sum, entry| sum + entry.l1_norm().powi(2)).sqrt();
        of_whole_row.min(Sizes::of(row).largest * (order as f64).sqrt()).log2()
    };
    largest_sum(a.outer_iter().map(log_norm).collect(), order)
}

/// The base-2 logarithm of a lower bound on the largest term of each minor that has a nonzero term. Without
/// zeros on the diagonal, its product is such a term, however small the other entries are.
fn log_smallest_term<F: Float>(a: ArrayView2<'_, F>, order: usize) -> f64 {
    let mut factors: Vec<f64> = a.diag().iter().map(|entry| entry.l1_norm()).collect();
    if factors.contains(&0.0) {
        factors = a.outer_iter().map(|row| Sizes::of(row).smallest).collect();
    }
    -largest_sum(factors.iter().map(|factor| -factor.log2()).collect(), order)
}

/// The largest sum of at most `count` of the terms.
fn largest_sum(mut terms: Vec<f64>, count: usize) -> f64 {
    terms.sort_unstable_by(|a, b| b.total_cmp(a));
    terms.iter().take(count).map(|term| term.max(0.0)).sum()
}
