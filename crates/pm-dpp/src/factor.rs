//! A positive semidefinite matrix in the form F·Fᵀ. Converting a kernel through F preserves its rank and the
//! relative accuracy of its small rows.

use pm_types::{Cancelled, Monitor};

use crate::dense::{Matrix, complement, rounding_error, solve_lower};

/// The factor F. It has as many columns as the rank, in descending order of their pivots.
#[derive(Clone, Debug)]
pub(crate) struct Factor(pub(crate) Matrix);

impl Factor {
    /// The Cholesky factorization with diagonal pivoting, in O(n³) operations. A row stops being a candidate
    /// for the pivot once its remaining diagonal entry is within rounding error of zero.
    pub(crate) fn new(a: &Matrix, monitor: &Monitor) -> Result<Self, Cancelled> {
        let n = a.nrows();
        let mut remaining = a.diagonal();
        let mut factor = Matrix::zeros(n, n);
        let mut is_pivot = vec![false; n];
        let mut rank = 0;
        loop {
            monitor.report(rank as u64, n as u64)?;
            let is_candidate = |i: &usize| remaining[*i] > rounding_error(n) * a[(*i, *i)].abs();
            let Some(pivot) =
                (0..n).rev().filter(is_candidate).max_by(|&i, &j| remaining[i].total_cmp(&remaining[j]))
            else {
                return Ok(Self(factor.columns(0, rank).into()));
            };
            let done = factor.columns(0, rank);
            let column = (a.column(pivot) - done * done.row(pivot).transpose()) / remaining[pivot].sqrt();
            for i in (0..n).filter(|&i| !is_pivot[i]) {
                // In a semidefinite matrix no entry exceeds this bound, so any excess is rounding error.
                let bound = (remaining[i].max(0.0) + rounding_error(n) * a[(i, i)].abs()).sqrt();
                factor[(i, rank)] = column[i].clamp(-bound, bound);
                remaining[i] -= factor[(i, rank)].powi(2);
            }
            remaining[pivot] = 0.0;
            is_pivot[pivot] = true;
            rank += 1;
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.0.ncols()
    }

    /// The largest entry of a column, which estimates the square root of the corresponding eigenvalue.
    pub(crate) fn column_magnitude(&self, column: usize) -> f64 {
        self.0.column(column).amax()
    }

    /// For L = F·Fᵀ/`scale`²: a factor of K = L·(L + I)⁻¹, and ln det(L + I).
    ///
    /// With [F; scale·I] = Q·R, the upper part of Q is that factor.
    pub(crate) fn to_marginal(&self, scale: f64, monitor: &Monitor) -> Result<(Matrix, f64), Cancelled> {
        let (n, rank) = self.0.shape();
        if rank == 0 {
            return Ok((self.0.clone(), 0.0));
        }
        let column_scales: Vec<f64> =
            (0..rank).map(|column| self.column_magnitude(column).max(scale)).collect();
        let entry = |i: usize, j: usize| if i < n { self.0[(i, j)] } else { f64::from(i - n == j) * scale };
        let stacked = Matrix::from_fn(n + rank, rank, |i, j| entry(i, j) / column_scales[j]);
        let mut rows = stacked.rows(0, n).transpose();
        let r = stacked.qr().unpack_r();
        solve_lower(&r.transpose(), &mut rows, monitor)?;
        let ln_root: f64 = (0..rank).map(|j| r[(j, j)].abs().ln() + column_scales[j].ln() - scale.ln()).sum();
        Ok((rows.transpose(), 2.0 * ln_root))
    }

    /// For K = F·Fᵀ: a factor of L = K·(I − K)⁻¹, unless K has the eigenvalue 1.
    pub(crate) fn to_likelihood(&self, monitor: &Monitor) -> Result<Option<Matrix>, Cancelled> {
        let mut rows = self.0.transpose();
        let Some(factors) = complement(&(&rows * &self.0)).cholesky() else { return Ok(None) };
        solve_lower(&factors.l(), &mut rows, monitor)?;
        Ok(Some(rows.transpose()))
    }
}
