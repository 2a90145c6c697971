//! Tests for the matrices whose minors are accurate enough in plain floats, without error bounds.
//!
//! Elimination with pivoting perturbs each entry by roundoffs of the *typical* entry of the scaled
//! matrix, whereas the [contract](super::contract) allows roundoffs of the entry itself. The two
//! differ much only if the large cofactors of a submatrix all belong to tiny entries. The tests here
//! rule out the patterns that allow this. They are supported by measurements, and are not proofs.

use ndarray::{Array2, ArrayRef2, Axis};
use pm_types::Float;

/// An entry is *small* below this fraction of the mean of its row and column, as are 4% of the entries of a
/// Gaussian matrix. Loosening any of these four thresholds lets more matrices skip the error bounds, at the
/// risk of minors that miss the contract.
const SMALL: f64 = 1.0 / 16.0;

/// The fraction of the entries that may be small, in addition to one per row.
const MAX_SMALL_FRACTION: f64 = 0.1;

/// An entry is *tiny* below this fraction of the mean. A larger entry can amplify the error at most a
/// hundredfold.
const TINY: f64 = 0.01;

/// If the other entries of each row, or of each column, sum to at most this fraction of the
/// diagonal entry, no principal submatrix is ill-conditioned.
const DOMINANCE: f64 = 0.9;

/// Two rows are *nearly parallel* if the cosine of their angle exceeds this. With a higher limit, threshold
/// pivoting would come nearer to missing the contract.
const MAX_COSINE: f64 = 0.98;

/// Whether an equilibrated matrix of order at most 64 is diagonally dominant or has a narrow range.
pub(super) fn suits_plain_elimination<F: Float>(a: &ArrayRef2<F>) -> bool {
    let sizes = a.map(|entry| (*entry * entry.conj()).re().sqrt());
    is_dominant(&sizes) || is_dominant(&sizes.t()) || has_narrow_range(sizes)
}

/// Whether two rows or two columns of an equilibrated matrix are nearly parallel. The large cofactors then
/// belong to a few entries, so the errors that threshold pivoting leaves in those entries do not average out.
pub(super) fn has_parallel_lines<F: Float>(a: &ArrayRef2<F>) -> bool {
    [a.view(), a.t()].iter().any(|a| {
        let product = |i: usize, j: usize| {
            a.row(i).iter().zip(a.row(j)).fold(F::zero(), |sum, (&x, y)| sum + x * y.conj())
        };
        let norms: Vec<f64> = (0..a.nrows()).map(|i| product(i, i).abs().sqrt()).collect();
        (0..a.nrows()).any(|i| (0..i).any(|j| product(i, j).abs() > MAX_COSINE * norms[i] * norms[j]))
    })
}

fn is_dominant(sizes: &ArrayRef2<f64>) -> bool {
    let rows = sizes.rows().into_iter();
    rows.zip(sizes.diag()).all(|(row, diagonal)| row.sum() - diagonal < DOMINANCE * diagonal)
}

fn has_narrow_range(mut sizes: Array2<f64>) -> bool {
    let n = sizes.nrows() as f64;
    for axis in [Axis(1), Axis(0)] {
        for mut line in sizes.lanes_mut(axis) {
            let mean = (line.sum() / n).max(f64::MIN_POSITIVE);
            line /= mean;
        }
    }
    let small = sizes.iter().filter(|&&size| size < SMALL).count();
    small as f64 <= MAX_SMALL_FRACTION * n * n + n
        && tiny_entries_are_scattered(&sizes)
        && tiny_entries_are_scattered(&sizes.t())
}

/// False if a whole row of a principal submatrix of order 3 is tiny, or if any 2×2 submatrix is.
fn tiny_entries_are_scattered(sizes: &ArrayRef2<f64>) -> bool {
    let mut rows: Vec<u64> = Vec::with_capacity(sizes.nrows());
    for (i, row) in sizes.rows().into_iter().enumerate() {
        let tiny = row.iter().rev().fold(0, |bits, &size| bits << 1 | u64::from(size < TINY));
        let shares_two = |above: &u64| (above & tiny).count_ones() >= 2;
        if (tiny >> i & 1 == 1 && tiny.count_ones() >= 3) || rows.iter().any(shares_two) {
            return false;
        }
        rows.push(tiny);
    }
    true
}
