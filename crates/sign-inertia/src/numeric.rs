//! The inertia of a matrix with given values (Section 3).

use pm_types::{Inertia, InputError, Rational, Real, SparseMatrix, Tolerance, differs_from_mirror};

use crate::Error;

/// Computes the exact inertia of a symmetric matrix by sparse elimination in minimum-degree order, with a
/// 2×2 pivot where the diagonal entry is zero. The cost depends on the fill-in, and is O(n³) big-number
/// operations at worst.
///
/// # Errors
/// If `a` is not symmetric, or an entry is NaN or infinite.
///
/// ```
/// let a = sign_inertia::SparseMatrix::from_dense(&ndarray::array![[1, 2], [2, 4]]);
/// assert_eq!(sign_inertia::numeric(&a)?.zero, 1);
/// # Ok::<(), sign_inertia::Error>(())
/// ```
pub fn numeric<T: Real>(a: &SparseMatrix<T>) -> Result<Inertia, Error> {
    crate::Decider::new().numeric(a)
}

/// Computes (A + Aᵀ)/2 for a matrix that is symmetric up to rounding: aᵢⱼ and aⱼᵢ may differ by 10⁻¹² times
/// the largest of |aᵢⱼ|, |aⱼᵢ| and √|aᵢᵢ·aⱼⱼ|. It takes O(m·log m) steps for m entries.
///
/// # Errors
/// If `a` is not square, or some aᵢⱼ and aⱼᵢ differ by more than that.
///
/// ```
/// let a = sign_inertia::SparseMatrix::from_dense(&ndarray::array![[1, 2], [3, 4]].mapv(sign_inertia::Rational::from));
/// assert!(sign_inertia::symmetric_part(&a).is_err());
/// ```
pub fn symmetric_part(a: &SparseMatrix<Rational>) -> Result<SparseMatrix<Rational>, Error> {
    let n = a.square_order()?;
    let zero = Rational::ZERO;
    let at = |i: usize, j: usize| a.get([i, j]).unwrap_or(&zero);
    let mut entries = Vec::with_capacity(a.entries().len());
    for &([i, j], ref entry) in a.entries() {
        if differs_from_mirror(at, [i, j], Tolerance::ROUNDING) {
            return Err(InputError::NotSymmetric { row: i.min(j), col: i.max(j) }.into());
        }
        let mean = (entry + at(j, i)) / Rational::from(2);
        if a.get([j, i]).is_none() {
            entries.push(([j, i], mean.clone()));
        }
        entries.push(([i, j], mean));
    }
    Ok(SparseMatrix::new(n, n, entries)?)
}
