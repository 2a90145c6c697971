//! FPM2MAT (Griffin and Tsatsomeros 2006, Section 5): PM2MAT on the minors of order 3 at most.

use ndarray::Array2;
use pm_types::{Cancelled, Monitor, Subset};

use super::deskew::deskew;
use super::invschurc::invschurc;
use super::pivot::{SMALL_PIVOT, pseudo_pivot};
use super::warning::Warnings;
use crate::scalar::SolverScalar;

/// A candidate for the matrix with these small minors, or `None` if a square root is not in the field.
///
/// By Lemma 5.1, a Schur complement matters only up to dot similarity, that is, through its diagonal and its
/// products aᵢⱼ·aⱼᵢ. The paper builds each complement from a tree that is padded with dummy matrices, in
/// O(n⁵) operations in all. Here those numbers are computed directly and `invschurc` runs once for each
/// level, in O(n³) operations in all.
pub(crate) fn fpm2mat<T: SolverScalar>(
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
        let added = entry.is_negligible(SMALL_PIVOT.sqrt()).then(pseudo_pivot::<T>);
        let pivot = match &added {
            Some(added) => entry.clone() + added,
            None => entry.clone(),
        };
        // A minor of the Schur complement of the pivot. The indices start with k, which is then left out.
        let complement_minor = |with_k: &[usize]| match &added {
            Some(added) => (minor(with_k) + minor(&with_k[1..]) * added) / &pivot,
            None => minor(with_k) / &pivot,
        };
        let diagonal: Vec<T> = (k + 1..n).map(|i| complement_minor(&[k, i])).collect();
        let complement = Array2::from_shape_fn((rest, rest), |(i, j)| match i.cmp(&j) {
            std::cmp::Ordering::Less => {
                diagonal[i].clone() * &diagonal[j] - complement_minor(&[k, k + 1 + i, k + 1 + j])
            }
            std::cmp::Ordering::Equal => diagonal[i].clone(),
            std::cmp::Ordering::Greater => T::one(),
        });
        let Some(larger) = invschurc(pivot, &matrix, &complement, warnings) else { return Ok(None) };
        matrix = larger;
        matrix[[0, 0]] = entry;
        // Without this, the imbalance between rows and columns would grow with every level.
        deskew(&mut matrix);
    }
    Ok(Some(matrix))
}
