//! Readable forms of a float matrix.

use ndarray::Array2;
use pm_types::Complex64;

use super::{Forest, along_forest, similar};

/// Makes each row off the diagonal as long as its column (Osborne 1960).
pub(crate) fn balance(a: &mut Array2<Complex64>) {
    for _ in 0..300 {
        let mut moved: f64 = 0.0;
        for i in 0..a.nrows() {
            let length = |line: ndarray::ArrayView1<'_, Complex64>| {
                let others = || line.iter().enumerate().filter(|&(j, _)| j != i).map(|(_, entry)| entry);
                let largest = others().map(|entry| entry.l1_norm()).fold(0.0, f64::max);
                largest * others().map(|entry| (entry / largest).norm_sqr()).sum::<f64>().sqrt()
            };
            let factor = length(a.column(i)).sqrt() / length(a.row(i)).sqrt();
            if factor.is_normal() {
                let diagonal = a[[i, i]];
                a.row_mut(i).mapv_inplace(|entry| entry * factor);
                a.column_mut(i).mapv_inplace(|entry| entry / factor);
                a[[i, i]] = diagonal;
                moved = moved.max(factor.ln().abs());
            }
        }
        if moved < 1e-3 {
            break;
        }
    }
}

pub(crate) fn largest_off_diagonal(a: &Array2<Complex64>) -> f64 {
    a.indexed_iter().filter(|((i, j), _)| i != j).map(|(_, entry)| entry.l1_norm()).fold(0.0, f64::max)
}

/// With zeros for the entries off the diagonal that are below `share` of the largest, or of 1.
pub(crate) fn without_small_entries(a: &Array2<Complex64>, share: f64) -> Array2<Complex64> {
    let threshold = share * largest_off_diagonal(a).max(1.0);
    Array2::from_shape_fn(a.dim(), |(i, j)| {
        if i != j && a[[i, j]].l1_norm() < threshold { Complex64::ZERO } else { a[[i, j]] }
    })
}

/// With positive entries along a spanning forest. That is real, or nonnegative, if any similar matrix is.
pub(crate) fn with_positive_tree(a: &Array2<Complex64>) -> Array2<Complex64> {
    let mut turned = along_forest(a, |entry| entry / entry.norm());
    turned
        .iter_mut()
        .filter(|entry| entry.im.abs() <= 8.0 * f64::EPSILON * entry.re.abs())
        .for_each(|entry| entry.im = 0.0);
    turned.diag_mut().assign(&a.diag());
    turned
}

/// The Hermitian matrix, and for complex entries the symmetric one, that a diagonal
/// similarity brings `a` to within `share` of its largest entry.
pub(crate) fn symmetric_forms(a: &Array2<Complex64>, share: f64) -> Vec<Array2<Complex64>> {
    let forest = Forest::of(a);
    let form = |ratio: &dyn Fn(Complex64, Complex64) -> Complex64, mirror: fn(Complex64) -> Complex64| {
        let b = similar(
            a,
            &forest.scales(|i, j| Some(ratio(a[[i, j]], a[[j, i]])).filter(|ratio| ratio.is_finite()))?,
        );
        let (mirrored, allowed) = (b.t().mapv(mirror), share * largest_off_diagonal(&b));
        b.iter()
            .zip(&mirrored)
            .all(|(entry, other)| (entry - other).l1_norm() <= allowed)
            .then(|| (b + mirrored).mapv(|sum| sum / 2.0))
    };
    let hermitian = form(&|forth, back| forth / (forth.norm() * back.norm()).sqrt(), |entry| entry.conj());
    let is_complex = a.iter().any(|entry| entry.im != 0.0);
    hermitian
        .into_iter()
        .chain(
            is_complex.then(|| form(&|forth, back| forth / (forth * back).sqrt(), |entry| entry)).flatten(),
        )
        .collect()
}
