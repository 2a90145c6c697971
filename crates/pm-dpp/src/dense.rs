//! Dense symmetric matrices of floats.

use nalgebra::{DMatrix, DVector};
use ndarray::{Array2, ArrayRef2};
use pm_types::{Cancelled, Monitor, Subset};

use crate::{Error, Note};

pub(crate) type Matrix = DMatrix<f64>;

/// The largest order of an indefinite submatrix that is reduced to a minimal one, which takes many
/// factorizations. Above it, an error names a whole leading submatrix.
const MAX_ORDER_TO_SHRINK: usize = 200;

/// The rounding error that factoring a matrix of order `n` may leave in place of a zero, relative to its
/// entries. With a smaller bound, singular kernels would be rejected as indefinite or get too high a rank.
pub(crate) fn rounding_error(n: usize) -> f64 {
    32.0 * n as f64 * f64::EPSILON
}

/// The symmetric part of a user's matrix, which must be finite and symmetric up to rounding. The rule for
/// that is the one of [`pm_symmetric::canonical`].
pub(crate) fn checked(a: &ArrayRef2<f64>, notes: &mut Vec<Note>) -> Result<Matrix, Error> {
    let form = pm_symmetric::canonical(a)?;
    if form.symmetrized {
        notes.push(Note::Symmetrized);
    }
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

pub(crate) fn submatrix(a: &Matrix, subset: &[usize]) -> Matrix {
    Matrix::from_fn(subset.len(), subset.len(), |i, j| a[(subset[i], subset[j])])
}

/// The matrix with row i and column i divided by `scales[i]`.
pub(crate) fn scaled_by(a: &Matrix, scales: &DVector<f64>) -> Matrix {
    symmetric_part(&a.map_with_location(|i, j, entry| entry / scales[i] / scales[j]))
}

/// The Cholesky factorization, in place, of the lower triangle of a k×k matrix that is stored by rows. The
/// diagonal of the factor is stored as reciprocals. Returns the logarithm of the determinant, or the first
/// row whose pivot is not positive.
#[inline]
pub(crate) fn cholesky(a: &mut [f64], k: usize) -> Result<f64, usize> {
    let (mut ln_determinant, mut product) = (0.0, 1.0);
    for i in 0..k {
        let pivot = cholesky_row(a, k, i).ok_or(i)?;
        // Logarithms are slow, so pivots are multiplied until their product nears the end of the range.
        if !(1e-100..1e100).contains(&product) {
            ln_determinant += f64::ln(std::mem::replace(&mut product, 1.0));
        }
        product *= pivot;
    }
    Ok(ln_determinant + product.ln())
}

/// Factors row `i`, once the rows above it are done. Returns its pivot, if that is positive.
#[inline]
fn cholesky_row(a: &mut [f64], k: usize, i: usize) -> Option<f64> {
    let (above, row) = a.split_at_mut(i * k);
    for (j, earlier) in above.chunks_exact(k).enumerate() {
        // The diagonal holds reciprocals.
        row[j] = (row[j] - dot(&row[..j], &earlier[..j])) * earlier[j];
    }
    let pivot = row[i] - dot(&row[..i], &row[..i]);
    row[i] = pivot.sqrt().recip();
    (pivot > 0.0).then_some(pivot)
}

/// The dot product, with four partial sums so that the compiler can vectorize it.
#[inline]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let (left, left_rest) = left.as_chunks::<4>();
    let (right, right_rest) = right.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        (0..4).for_each(|i| sums[i] += left[i] * right[i]);
    }
    let rest: f64 = left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// The first row at which A + `shift`·I stops being positive definite.
pub(crate) fn first_nonpositive_pivot(
    a: &Matrix,
    shift: f64,
    monitor: &Monitor,
) -> Result<Option<usize>, Cancelled> {
    let n = a.nrows();
    let mut shifted = a + Matrix::from_diagonal_element(n, n, shift);
    for i in 0..n {
        monitor.report(i as u64, n as u64)?;
        if cholesky_row(shifted.as_mut_slice(), n, i).is_none() {
            return Ok(Some(i));
        }
    }
    Ok(None)
}

/// The indices of a small principal submatrix with an eigenvalue of at most −`shift`, if `a` has such an
/// eigenvalue. By Cauchy's interlacing theorem, every larger submatrix then has one too.
pub(crate) fn indefinite_submatrix(
    a: &Matrix,
    shift: f64,
    monitor: &Monitor,
) -> Result<Option<Subset>, Cancelled> {
    let Some(last) = first_nonpositive_pivot(a, shift, monitor)? else { return Ok(None) };
    let leading: Subset = (0..=last).collect();
    if leading.len() > MAX_ORDER_TO_SHRINK {
        return Ok(Some(leading));
    }
    leading
        .shrink(|subset| Ok(first_nonpositive_pivot(&submatrix(a, subset), shift, monitor)?.is_some()))
        .map(Some)
}

/// Whether all eigenvalues lie between `margin` and 1 − `margin`.
pub(crate) fn keeps_margin(a: &Matrix, margin: f64, monitor: &Monitor) -> Result<bool, Cancelled> {
    Ok(first_nonpositive_pivot(a, -margin, monitor)?.is_none()
        && first_nonpositive_pivot(&complement(a), -margin, monitor)?.is_none())
}

/// Overwrites B with the solution of T·X = B, for a lower triangular T with no zero on its diagonal.
pub(crate) fn solve_lower(lower: &Matrix, columns: &mut Matrix, monitor: &Monitor) -> Result<(), Cancelled> {
    let count = columns.ncols() as u64;
    for (done, mut column) in (0..).zip(columns.column_iter_mut()) {
        monitor.report(done, count)?;
        lower.solve_lower_triangular_unchecked_mut(&mut column);
    }
    Ok(())
}
