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

/// Two rows are *nearly parallel* if the cosine of their angle exceeds this. Loosening this threshold or one of
/// the next three lets threshold pivoting come nearer to missing the contract.
const MAX_COSINE: f64 = 0.98;

/// An entry is *modest* below this fraction of the mean, as are 8% of the entries of a Gaussian matrix.
const MODEST: f64 = 1.0 / 8.0;

/// Two rows may have modest entries in this many common columns, and in one more for every 16 columns.
const MAX_COMMON_MODEST: usize = 2;

/// The fraction of the diagonal that may be below twice the modest size.
const MAX_MODEST_DIAGONAL: f64 = 0.4;

/// Whether an equilibrated matrix of order at most 64 is diagonally dominant or has a narrow range.
pub(super) fn suits_plain_elimination<F: Float>(a: &ArrayRef2<F>) -> bool {
    let sizes = moduli(a);
    is_dominant(&sizes) || is_dominant(&sizes.t()) || has_narrow_range(&over_means(sizes))
}

/// The least order from which the minors of such a matrix suit threshold pivoting, whose perturbations are
/// larger. They stay within the contract only if they average out over many large cofactors, and if those do
/// not belong to modest entries. No order is safe with nearly parallel rows, with a large block of modest
/// entries, or near a skew-symmetric matrix.
///
/// If a submatrix of order below r + c has a block of r×c modest entries, then every term of its determinant
/// has such a factor (Frobenius and König), so the large cofactors do belong to the block.
pub(super) fn least_threshold_order<F: Float>(a: &ArrayRef2<F>) -> Option<usize> {
    let (n, sizes) = (a.nrows(), over_means(moduli(a)));
    let modest_diagonal = sizes.diag().iter().filter(|&&size| size < 2.0 * MODEST).count();
    let [width, height] = [sizes.view(), sizes.t()].map(|sizes| {
        let rows = positions_below(&sizes, MODEST);
        let common = |i: usize, j: usize| (rows[i] & rows[j]).count_ones() as usize;
        (0..n).flat_map(|i| (0..i).map(move |j| common(i, j))).fold(2, usize::max)
    });
    let is_safe = modest_diagonal as f64 <= MAX_MODEST_DIAGONAL * n as f64
        && width.max(height) <= MAX_COMMON_MODEST + n / 16
        && !has_parallel_lines(a);
    is_safe.then_some(width + height)
}

fn has_parallel_lines<F: Float>(a: &ArrayRef2<F>) -> bool {
    [a.view(), a.t()].iter().any(|a| {
        let product = |i: usize, j: usize| {
            a.row(i).iter().zip(a.row(j)).fold(F::zero(), |sum, (&x, y)| sum + x * y.conj())
        };
        let norms: Vec<f64> = (0..a.nrows()).map(|i| product(i, i).abs().sqrt()).collect();
        (0..a.nrows()).any(|i| (0..i).any(|j| product(i, j).abs() > MAX_COSINE * norms[i] * norms[j]))
    })
}

fn moduli<F: Float>(a: &ArrayRef2<F>) -> Array2<f64> {
    a.map(|entry| (*entry * entry.conj()).re().sqrt())
}

fn is_dominant(sizes: &ArrayRef2<f64>) -> bool {
    let rows = sizes.rows().into_iter();
    rows.zip(sizes.diag()).all(|(row, diagonal)| row.sum() - diagonal < DOMINANCE * diagonal)
}

/// Divides each row by its mean, and then each column.
fn over_means(mut sizes: Array2<f64>) -> Array2<f64> {
    let n = sizes.nrows() as f64;
    for axis in [Axis(1), Axis(0)] {
        for mut line in sizes.lanes_mut(axis) {
            let mean = (line.sum() / n).max(f64::MIN_POSITIVE);
            line /= mean;
        }
    }
    sizes
}

/// For each row, a bit for each entry below `limit`.
fn positions_below(sizes: &ArrayRef2<f64>, limit: f64) -> Vec<u64> {
    let rows = sizes.rows().into_iter();
    rows.map(|row| row.iter().rev().fold(0, |bits, &size| bits << 1 | u64::from(size < limit))).collect()
}

fn has_narrow_range(sizes: &ArrayRef2<f64>) -> bool {
    let n = sizes.nrows() as f64;
    let small = sizes.iter().filter(|&&size| size < SMALL).count();
    small as f64 <= MAX_SMALL_FRACTION * n * n + n
        && tiny_entries_are_scattered(sizes)
        && tiny_entries_are_scattered(&sizes.t())
}

/// False if a whole row of a principal submatrix of order 3 is tiny, or if any 2×2 submatrix is.
fn tiny_entries_are_scattered(sizes: &ArrayRef2<f64>) -> bool {
    let rows = positions_below(sizes, TINY);
    rows.iter().enumerate().all(|(i, tiny)| {
        let shares_two = |above: &u64| (above & tiny).count_ones() >= 2;
        (tiny >> i & 1 == 0 || tiny.count_ones() < 3) && !rows[..i].iter().any(shares_two)
    })
}

#[test]
fn threshold_pivoting_is_refused_the_patterns_that_amplify_its_errors() {
    use rand::{RngExt, SeedableRng};

    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1983);
    let a = Array2::from_shape_simple_fn((18, 18), || rng.random_range(-1.0..1.0));
    let changed = |entry: &dyn Fn(usize, usize) -> f64| Array2::from_shape_fn(a.dim(), |(i, j)| entry(i, j));
    let suits = |a: &Array2<f64>| least_threshold_order(a).is_some();
    assert!(suits(&a));
    assert!(!suits(&changed(&|i, j| 1.03 * a[[i, j]] - a[[j, i]])));
    assert!(!suits(&changed(&|i, j| a[[i, j]] * if i.max(j) < 6 { 0.03 } else { 1.0 })));
    assert!(!suits(&changed(&|i, j| a[[i.max(1), j]] + 0.01 * a[[i, j]])));
}
