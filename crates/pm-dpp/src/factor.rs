//! A semidefinite matrix as F·Fᵀ, which keeps both its rank and its small rows through a conversion.

use pm_types::{Cancelled, Monitor};

use crate::dense::{Matrix, complement, noise, solve_lower};

/// One column for each dimension of the range, the longest first.
#[derive(Clone, Debug)]
pub(crate) struct Factor(pub(crate) Matrix);

impl Factor {
    /// Cholesky's method with pivoting. A row is done once all that is left of it is rounding.
    pub(crate) fn new(a: &Matrix, monitor: &Monitor) -> Result<Self, Cancelled> {
        let n = a.nrows();
        let (mut left, mut factor, mut is_pivot) = (a.diagonal(), Matrix::zeros(n, n), vec![false; n]);
        let mut rank = 0;
        loop {
            monitor.report(rank as u64, n as u64)?;
            let is_open = |i: &usize| left[*i] > noise(n) * a[(*i, *i)].abs();
            let Some(pivot) = (0..n).rev().filter(is_open).max_by(|&i, &j| left[i].total_cmp(&left[j]))
            else {
                return Ok(Self(factor.columns(0, rank).into()));
            };
            let done = factor.columns(0, rank);
            let column = (a.column(pivot) - done * done.row(pivot).transpose()) / left[pivot].sqrt();
            for i in (0..n).filter(|&i| !is_pivot[i]) {
                let most = (left[i].max(0.0) + noise(n) * a[(i, i)].abs()).sqrt();
                factor[(i, rank)] = column[i].clamp(-most, most);
                left[i] -= factor[(i, rank)].powi(2);
            }
            (left[pivot], is_pivot[pivot], rank) = (0.0, true, rank + 1);
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.0.ncols()
    }

    /// Near the square root of the eigenvalue at this place.
    pub(crate) fn size(&self, column: usize) -> f64 {
        self.0.column(column).amax()
    }

    /// For L = F·Fᵀ/`unit`²: a factor of K = L·(L + I)⁻¹, and ln det(L + I).
    ///
    /// With [F; unit·I] = Q·R, the upper part of Q is that factor.
    pub(crate) fn to_marginal(&self, unit: f64, monitor: &Monitor) -> Result<(Matrix, f64), Cancelled> {
        let (n, rank) = self.0.shape();
        if rank == 0 {
            return Ok((self.0.clone(), 0.0));
        }
        let sizes: Vec<f64> = (0..rank).map(|column| self.size(column).max(unit)).collect();
        let entry = |i: usize, j: usize| if i < n { self.0[(i, j)] } else { f64::from(i - n == j) * unit };
        let stacked = Matrix::from_fn(n + rank, rank, |i, j| entry(i, j) / sizes[j]);
        let (mut rows, r) = (stacked.rows(0, n).transpose(), stacked.qr().unpack_r());
        solve_lower(&r.transpose(), &mut rows, monitor)?;
        let ln_root: f64 = (0..rank).map(|j| r[(j, j)].abs().ln() + sizes[j].ln() - unit.ln()).sum();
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
