//! Deskewing (Griffin and Tsatsomeros 2006, Section 3.2.5).

use ndarray::Array2;

use crate::scalar::SolverScalar;

/// A product a₀ᵢ·aᵢ₀ of scaled floats below this counts as zero, because the quotient would be rounding
/// noise.
const NEGLIGIBLE_PRODUCT: f64 = 1e-24;

/// Applies the diagonal similarity that gives the first row and the first column entries of equal magnitude.
pub(super) fn deskew<T: SolverScalar>(a: &mut Array2<T>) {
    let scale = |i: usize| {
        let product = a[[0, i]].clone() * &a[[i, 0]];
        if product.is_negligible(NEGLIGIBLE_PRODUCT) {
            T::one()
        } else {
            (a[[0, i]].clone() / &a[[i, 0]]).sqrt_abs()
        }
    };
    let scales: Vec<T> = (0..a.nrows()).map(scale).collect();
    for ((i, j), entry) in a.indexed_iter_mut().filter(|((i, j), _)| i != j) {
        *entry = entry.clone() * &scales[i] / &scales[j];
    }
}
