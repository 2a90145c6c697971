//! FPM2MAT (Griffin and Tsatsomeros 2006, Section 5): PM2MAT on the minors of order 3 at most.

use ndarray::Array2;
use pm_types::{Cancelled, Monitor, Subset};

use super::{SMALL_PIVOT, Warnings, deskew, invschurc, pseudo_pivot};
use crate::field::Field;

/// A matrix that may have these small minors. `None` if a square root is not in the field.
///
/// By Lemma 5.1, a Schur complement matters only up to dot similarity: through its
/// diagonal and the products of its opposite entries. The paper builds each from a tree
/// filled up with dummy matrices, in O(n⁵) in all. Here those numbers are written down
/// directly, and `invschurc` runs once a level, in O(n³) in all.
pub(crate) fn fpm2mat<T: Field>(
    n: usize,
    minor: impl Fn(&Subset) -> Option<T>,
    warnings: &mut Warnings,
    monitor: &Monitor,
) -> Result<Option<Array2<T>>, Cancelled> {
    let minor = |indices: &[usize]| minor(&indices.iter().copied().collect()).unwrap_or_else(T::zero);
    let mut matrix = Array2::zeros((0, 0));
    for k in (0..n).rev() {
        let rest = n - k - 1;
        monitor.report((rest as u64).pow(3), (n as u64).pow(3))?;
        let entry = minor(&[k]);
        let raised = entry.vanishes(SMALL_PIVOT.sqrt()).then(pseudo_pivot::<T>);
        let pivot = raised.iter().fold(entry.clone(), |pivot, added| pivot + added);
        // The minor of the Schur complement on the indices after k.
        let below = |with_k: &[usize]| {
            raised.iter().fold(minor(with_k), |sum, added| sum + minor(&with_k[1..]) * added) / &pivot
        };
        let diagonal: Vec<T> = (k + 1..n).map(|i| below(&[k, i])).collect();
        let complement = Array2::from_shape_fn((rest, rest), |(i, j)| match i.cmp(&j) {
            std::cmp::Ordering::Less => {
                diagonal[i].clone() * &diagonal[j] - below(&[k, k + 1 + i, k + 1 + j])
            }
            std::cmp::Ordering::Equal => diagonal[i].clone(),
            std::cmp::Ordering::Greater => T::one(),
        });
        let Some(larger) = invschurc(pivot, &matrix, &complement, warnings) else { return Ok(None) };
        matrix = larger;
        matrix[[0, 0]] = entry;
        // Unchecked, the skew of the levels would multiply.
        deskew(&mut matrix);
    }
    Ok(Some(matrix))
}
