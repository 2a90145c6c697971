//! The LU factorization of a real or complex matrix of floats, for determinants and their derivatives.

use ndarray::{Array2, ShapeBuilder};

use crate::Float;

/// P·A = L·U, by Gaussian elimination with partial pivoting. The matrix A may be singular.
#[derive(Clone, Debug)]
pub struct Lu<F> {
    n: usize,
    /// L below the diagonal and U on and above it, column by column. L has a unit diagonal.
    factors: Vec<F>,
    /// The pairs of rows that were exchanged, in order.
    swaps: Vec<(usize, usize)>,
}

impl<F: Float> Lu<F> {
    /// Factors the matrix of order `n` with the entries `entry(i, j)`, in O(n³) operations.
    pub fn new(n: usize, entry: impl Fn(usize, usize) -> F) -> Self {
        let mut entries = Vec::with_capacity(n * n);
        for j in 0..n {
            entries.extend((0..n).map(|i| entry(i, j)));
        }
        Self::from_columns(n, entries)
    }

    fn from_columns(n: usize, mut factors: Vec<F>) -> Self {
        let mut swaps = Vec::with_capacity(n);
        for k in 0..n {
            let column = &factors[k * n..][..n];
            let larger =
                |best: usize, i: usize| if column[i].l1_norm() > column[best].l1_norm() { i } else { best };
            let pivot_row = (k + 1..n).fold(k, larger);
            let pivot = column[pivot_row];
            if pivot.is_zero() {
                continue;
            }
            if pivot_row != k {
                swaps.push((k, pivot_row));
                factors.chunks_exact_mut(n).for_each(|column| column.swap(k, pivot_row));
            }
            let (left, right) = factors.split_at_mut((k + 1) * n);
            let multipliers = &mut left[k * n + k + 1..];
            let reciprocal = F::one() / pivot;
            multipliers.iter_mut().for_each(|entry| *entry = *entry * reciprocal);
            for column in right.chunks_exact_mut(n) {
                let in_pivot_row = column[k];
                subtract_multiple(&mut column[k + 1..], in_pivot_row, multipliers);
            }
        }
        Self { n, factors, swaps }
    }

    /// The diagonal of U.
    pub fn pivots(&self) -> impl Iterator<Item = F> {
        self.factors.iter().step_by(self.n + 1).copied()
    }

    /// det P, which is 1 or −1.
    pub fn permutation_sign(&self) -> F {
        if self.swaps.len().is_multiple_of(2) { F::one() } else { -F::one() }
    }

    /// det A, which may overflow or underflow.
    pub fn determinant(&self) -> F {
        self.pivots().fold(F::one(), |product, pivot| product * pivot) * self.permutation_sign()
    }

    /// A⁻¹ in O(n³) operations, or `None` if a pivot is zero.
    pub fn inverse(&self) -> Option<Array2<F>> {
        if self.pivots().any(|pivot| pivot.is_zero()) {
            return None;
        }
        let n = self.n;
        let mut inverse = vec![F::zero(); n * n];
        for j in 0..n {
            let x = &mut inverse[j * n..][..n];
            x[j] = F::one();
            self.swaps.iter().for_each(|&(first, second)| x.swap(first, second));
            for (k, column) in self.factors.chunks_exact(n).enumerate() {
                let value = x[k];
                subtract_multiple(&mut x[k + 1..], value, &column[k + 1..]);
            }
            for (k, column) in self.factors.chunks_exact(n).enumerate().rev() {
                let value = x[k] / column[k];
                x[k] = value;
                subtract_multiple(&mut x[..k], value, &column[..k]);
            }
        }
        Array2::from_shape_vec((n, n).f(), inverse).ok()
    }

    /// det A times A⁻¹, if that is finite. The product stays accurate when A is nearly singular.
    fn adjugate(&self) -> Option<Array2<F>> {
        let determinant = self.determinant();
        let adjugate = self.inverse()?.mapv_into(|entry| entry * determinant);
        adjugate.fold(true, |is_finite, entry| is_finite && entry.is_finite()).then_some(adjugate)
    }
}

/// The determinant and the adjugate of the matrix of order `n` with the entries `entry(i, j)`. By Jacobi's
/// formula, entry (j, i) of the adjugate is the derivative of the determinant with respect to entry (i, j).
///
/// If the matrix is singular, the adjugate is approximated by adding `perturbation(i)` to each diagonal
/// entry. If that fails too, the adjugate is returned as zero.
pub fn determinant_and_adjugate<F: Float>(
    n: usize,
    entry: impl Fn(usize, usize) -> F,
    perturbation: fn(usize) -> f64,
) -> (F, Array2<F>) {
    let factors = Lu::new(n, &entry);
    let perturbed =
        |i: usize, j: usize| if i == j { entry(i, j) + perturbation(i).into() } else { entry(i, j) };
    let adjugate = factors.adjugate().or_else(|| Lu::new(n, perturbed).adjugate());
    (factors.determinant(), adjugate.unwrap_or_else(|| Array2::zeros((n, n))))
}

/// Replaces y by y − `factor`·x.
#[inline]
pub(crate) fn subtract_multiple<F: Float>(y: &mut [F], factor: F, x: &[F]) {
    for (y, &x) in y.iter_mut().zip(x) {
        *y = *y - factor * x;
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;
    use crate::Complex64;

    #[test]
    fn the_adjugate_holds_the_cofactors() {
        let a = array![[0.0, 2.0, 1.0], [1.0, 1.0, 0.0], [4.0, 0.0, 3.0]];
        let cofactors = array![[3.0, -6.0, -1.0], [-3.0, -4.0, 1.0], [-4.0, 8.0, -2.0]];
        let unit = Complex64::new(0.6, 0.8);
        let (determinant, adjugate) = determinant_and_adjugate(3, |i, j| unit * a[[i, j]], |_| 0.0);
        assert!((determinant + 10.0 * unit.powi(3)).norm() < 1e-14);
        assert!(
            adjugate.indexed_iter().all(|(at, entry)| (entry - cofactors[at] * unit * unit).norm() < 1e-14)
        );
    }

    #[test]
    fn a_singular_matrix_has_an_approximate_adjugate_and_no_inverse() {
        let a = array![[1.0, 2.0], [3.0, 6.0]];
        let (determinant, adjugate) = determinant_and_adjugate(2, |i, j| a[[i, j]], |_| 1e-8);
        assert_eq!((determinant, Lu::new(2, |i, j| a[[i, j]]).inverse()), (0.0, None));
        assert!((adjugate - array![[6.0, -2.0], [-3.0, 1.0]]).iter().all(|error: &f64| error.abs() < 1e-7));
        assert_eq!(Lu::new(0, |_, _| 0.0).determinant(), 1.0);
    }
}
