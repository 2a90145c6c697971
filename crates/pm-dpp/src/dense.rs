//! Dense symmetric matrices of floats.

use nalgebra::{DMatrix, DVector};
use ndarray::{Array2, ArrayRef2};
use pm_types::Subset;

use crate::{Error, Note};

pub(crate) type Matrix = DMatrix<f64>;

/// The largest block that is worth the many factorizations of shrinking it.
const LARGEST_SHRUNK: usize = 200;

/// What factoring a matrix of order `n` may leave in place of a zero, as a share of its entries.
pub(crate) fn noise(n: usize) -> f64 {
    32.0 * n as f64 * f64::EPSILON
}

/// A user's matrix, which must be finite and symmetric up to rounding.
pub(crate) fn checked(a: &ArrayRef2<f64>, notes: &mut Vec<Note>) -> Result<Matrix, Error> {
    let form = pm_symmetric::canonical(a)?;
    notes.extend(form.symmetrized.then_some(Note::Symmetrized));
    if a.is_empty() { Err(Error::Empty) } else { Ok(symmetric_part(&from_array(a))) }
}

pub(crate) fn from_array(a: &ArrayRef2<f64>) -> Matrix {
    Matrix::from_fn(a.nrows(), a.ncols(), |i, j| a[[i, j]])
}

pub(crate) fn to_array(a: &Matrix) -> Array2<f64> {
    Array2::from_shape_fn(a.shape(), |at| a[at])
}

pub(crate) fn symmetric_part(a: &Matrix) -> Matrix {
    a.zip_map(&a.transpose(), f64::midpoint)
}

/// F·Fᵀ.
pub(crate) fn gram(factor: &Matrix) -> Matrix {
    symmetric_part(&(factor * factor.transpose()))
}

/// I − A.
pub(crate) fn complement(a: &Matrix) -> Matrix {
    Matrix::identity(a.nrows(), a.ncols()) - a
}

pub(crate) fn block(a: &Matrix, subset: &[usize]) -> Matrix {
    Matrix::from_fn(subset.len(), subset.len(), |i, j| a[(subset[i], subset[j])])
}

/// Each row and column divided by its unit.
pub(crate) fn in_units(a: &Matrix, units: &DVector<f64>) -> Matrix {
    symmetric_part(&a.map_with_location(|i, j, entry| entry / units[i] / units[j]))
}

/// The same eigenvectors with `f` of each eigenvalue.
pub(crate) fn map_eigenvalues(a: &Matrix, f: impl Fn(f64) -> f64) -> Matrix {
    let mut eigen = a.clone().symmetric_eigen();
    eigen.eigenvalues.apply(|value| *value = f(*value));
    symmetric_part(&eigen.recompose())
}

pub(crate) fn least_eigenvalue(a: &Matrix) -> f64 {
    a.symmetric_eigenvalues().min()
}

/// Cholesky's method on the lower triangle of a k×k matrix that is stored by rows. Gives the
/// logarithm of the determinant, or the first row whose pivot is not positive.
#[inline]
pub(crate) fn cholesky(a: &mut [f64], k: usize) -> Result<f64, usize> {
    let (mut ln_determinant, mut product) = (0.0, 1.0);
    for i in 0..k {
        let (above, row) = a.split_at_mut(i * k);
        for (j, earlier) in above.chunks_exact(k).enumerate() {
            // The diagonal holds reciprocals.
            row[j] = (row[j] - dot(&row[..j], &earlier[..j])) * earlier[j];
        }
        let pivot = row[i] - dot(&row[..i], &row[..i]);
        if pivot.is_nan() || pivot <= 0.0 {
            return Err(i);
        }
        row[i] = pivot.sqrt().recip();
        if !(1e-100..1e100).contains(&product) {
            ln_determinant += f64::ln(std::mem::replace(&mut product, 1.0));
        }
        product *= pivot;
    }
    Ok(ln_determinant + product.ln())
}

/// In four sums, which the compiler may then keep in one vector.
#[inline]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        (0..4).for_each(|i| sums[i] += left[i] * right[i]);
    }
    let rest: f64 = left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// The first row at which A + `shift`·I stops being positive definite.
pub(crate) fn first_failure(a: &Matrix, shift: f64) -> Option<usize> {
    let n = a.nrows();
    let mut shifted = a + Matrix::from_diagonal_element(n, n, shift);
    cholesky(shifted.as_mut_slice(), n).err()
}

/// A small block with an eigenvalue of at most −`shift`, if `a` has one. By interlacing, so has every larger block.
pub(crate) fn indefinite_block(a: &Matrix, shift: f64) -> Option<Subset> {
    let leading: Subset = (0..=first_failure(a, shift)?).collect();
    if leading.len() > LARGEST_SHRUNK {
        return Some(leading);
    }
    leading.shrink(|subset| Ok::<_, ()>(first_failure(&block(a, subset), shift).is_some())).ok()
}

/// Whether all eigenvalues lie between `margin` and 1 − `margin`.
pub(crate) fn keeps_margin(a: &Matrix, margin: f64) -> bool {
    [a, &complement(a)].iter().all(|side| first_failure(side, -margin).is_none())
}
