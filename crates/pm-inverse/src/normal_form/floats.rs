//! Normal forms of a matrix of floats under diagonal similarity.

use ndarray::Array2;
use pm_types::Complex64;

use crate::forest::{Forest, normalize_on_forest, similar};

/// The largest number of balancing sweeps. A reducible matrix need not converge, and a long cycle is slow to.
const MAX_BALANCING_SWEEPS: usize = 300;

/// Balancing stops when no scale factor of a sweep differs from 1 by this much, in logarithms. A larger value
/// leaves rows and columns less equal.
const BALANCING_TOLERANCE: f64 = 1e-3;

/// An imaginary part below this fraction of the real part is rounding error from rotating the phases.
/// If it is too small, a real solution is reported as complex.
const PHASE_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Gives each row the same Euclidean norm as its column, leaving out the diagonal, by a diagonal similarity
/// (Osborne 1960). A sweep takes O(n²) operations.
pub(crate) fn balance(a: &mut Array2<Complex64>) {
    for _ in 0..MAX_BALANCING_SWEEPS {
        let mut largest_change: f64 = 0.0;
        for i in 0..a.nrows() {
            let norm = |line: ndarray::ArrayView1<'_, Complex64>| {
                let others = || line.iter().enumerate().filter(|&(j, _)| j != i).map(|(_, entry)| entry);
                let largest = others().map(|entry| entry.l1_norm()).fold(0.0, f64::max);
                largest * others().map(|entry| (entry / largest).norm_sqr()).sum::<f64>().sqrt()
            };
            let factor = norm(a.column(i)).sqrt() / norm(a.row(i)).sqrt();
            if factor.is_normal() {
                let diagonal = a[[i, i]];
                a.row_mut(i).mapv_inplace(|entry| entry * factor);
                a.column_mut(i).mapv_inplace(|entry| entry / factor);
                a[[i, i]] = diagonal;
                largest_change = largest_change.max(factor.ln().abs());
            }
        }
        if largest_change < BALANCING_TOLERANCE {
            break;
        }
    }
}

pub(crate) fn largest_off_diagonal(a: &Array2<Complex64>) -> f64 {
    a.indexed_iter().filter(|((i, j), _)| i != j).map(|(_, entry)| entry.l1_norm()).fold(0.0, f64::max)
}

/// Sets to zero the off-diagonal entries below `fraction` times the largest one, or times 1 if that is more.
pub(crate) fn without_small_entries(a: &Array2<Complex64>, fraction: f64) -> Array2<Complex64> {
    let threshold = fraction * largest_off_diagonal(a).max(1.0);
    Array2::from_shape_fn(a.dim(), |(i, j)| {
        if i != j && a[[i, j]].l1_norm() < threshold { Complex64::ZERO } else { a[[i, j]] }
    })
}

/// The similar matrix with the same moduli that is positive on a spanning forest. It is real, or nonnegative,
/// if any diagonally similar matrix is.
pub(crate) fn with_positive_tree(a: &Array2<Complex64>) -> Array2<Complex64> {
    let mut rotated = normalize_on_forest(a, |entry| entry / entry.norm());
    rotated
        .iter_mut()
        .filter(|entry| entry.im.abs() <= PHASE_ROUNDING * entry.re.abs())
        .for_each(|entry| entry.im = 0.0);
    rotated.diag_mut().assign(&a.diag());
    rotated
}

/// The Hermitian matrix, and for complex entries also the symmetric one, that is diagonally similar to `a`
/// up to `fraction` times its largest off-diagonal entry. A form that does not exist is left out.
pub(crate) fn symmetric_forms(a: &Array2<Complex64>, fraction: f64) -> Vec<Array2<Complex64>> {
    let forest = Forest::of(a);
    let form = |ratio: fn(Complex64, Complex64) -> Complex64, mirror: fn(Complex64) -> Complex64| {
        let scales =
            forest.scales(|i, j| Some(ratio(a[[i, j]], a[[j, i]])).filter(|ratio| ratio.is_finite()))?;
        let b = similar(a, &scales);
        let mirrored = b.t().mapv(mirror);
        let allowed = fraction * largest_off_diagonal(&b);
        let is_close = b.iter().zip(&mirrored).all(|(entry, other)| (entry - other).l1_norm() <= allowed);
        is_close.then(|| (b + mirrored).mapv(|sum| sum / 2.0))
    };
    let hermitian = form(|upper, lower| upper / (upper.norm() * lower.norm()).sqrt(), |entry| entry.conj());
    let mut forms = Vec::from_iter(hermitian);
    if a.iter().any(|entry| entry.im != 0.0) {
        forms.extend(form(|upper, lower| upper / (upper * lower).sqrt(), |entry| entry));
    }
    forms
}
