//! The mean of ln det L\[S\] over baskets S, and its gradient.

use rayon::prelude::*;

use super::baskets::{Batch, Data, Part};
use crate::Error;
use crate::dense::{Matrix, cholesky, complement, dot, symmetric_part};

/// A batch is split into this many parts for any number of threads, so that its sums are always rounded
/// alike.
const RUNS: usize = 8;

/// The sums over one part, with scratch space for a submatrix L\[S\] and its factor.
struct Sums {
    ln_determinants: f64,
    /// One triangle of the sum of the inverses of the submatrices. It is empty if the gradient is not needed.
    inverses: Matrix,
    submatrix: Vec<f64>,
    inverse_factor: Vec<f64>,
}

impl Sums {
    fn add(&mut self, l: &Matrix, basket: &[usize], count: f64) {
        let k = basket.len();
        let n = l.nrows();
        self.submatrix.resize(self.submatrix.len().max(k * k), 0.0);
        for (i, &item) in basket.iter().enumerate() {
            let row = &mut self.submatrix[i * k..][..=i];
            let source = &l.as_slice()[item * n..][..n];
            row.iter_mut().zip(basket).for_each(|(entry, &other)| *entry = source[other]);
        }
        self.ln_determinants += count * cholesky(&mut self.submatrix, k).unwrap_or(f64::NEG_INFINITY);
        if self.inverses.is_empty() {
            return;
        }
        // Row j holds column j of the factor's inverse, from its diagonal on.
        self.inverse_factor.resize(self.submatrix.len(), 0.0);
        for j in 0..k {
            let column = &mut self.inverse_factor[j * k..][..k];
            for i in j..k {
                let row = &self.submatrix[i * k..][..=i];
                column[i] = (f64::from(i == j) - dot(&row[j..i], &column[j..i])) * row[i];
            }
            let tail = |of: usize| &self.inverse_factor[of * k..][j..k];
            (0..=j).for_each(|i| self.inverses[(basket[i], basket[j])] += count * dot(tail(i), tail(j)));
        }
    }
}

/// The means of ln det L\[S\] and of the inverse of L\[S\]. `order` is n if the latter is needed, and
/// otherwise 0.
fn sums(data: &mut Data<'_>, part: Part, l: &Matrix, order: usize) -> Result<(f64, Matrix), Error> {
    let empty = |_| Sums {
        ln_determinants: 0.0,
        inverses: Matrix::zeros(order, order),
        submatrix: Vec::new(),
        inverse_factor: Vec::new(),
    };
    let mut runs: Vec<Sums> = (0..RUNS).map(empty).collect();
    data.each_counted_batch(part, |batch: &Batch| {
        runs.par_iter_mut().enumerate().for_each(|(run, sums)| {
            for (basket, count) in (run..batch.len()).step_by(RUNS).map(|position| batch.get(position)) {
                sums.add(l, basket, count as f64);
            }
        });
    })?;
    let baskets = data.len(part) as f64;
    let inverses = runs.iter().fold(Matrix::zeros(order, order), |sum, run| sum + &run.inverses);
    Ok((runs.iter().map(|run| run.ln_determinants).sum::<f64>() / baskets, inverses / baskets))
}

/// The mean log-likelihood of the baskets, for a marginal kernel with no eigenvalue 0 or 1.
pub(super) fn log_likelihood(k: &Matrix, data: &mut Data<'_>, part: Part) -> Result<f64, Error> {
    let rest = complement(k).cholesky().ok_or(Error::NoLikelihoodKernel)?;
    Ok(sums(data, part, &symmetric_part(&rest.solve(k)), 0)?.0 + rest.ln_determinant())
}

/// The mean of ln det L\[S\] over the training baskets, and its gradient, which is the mean of the inverses
/// of the L\[S\].
pub(super) fn with_gradient(data: &mut Data<'_>, l: &Matrix) -> Result<(f64, Matrix), Error> {
    let (mean, triangle) = sums(data, Part::Training, l, l.nrows())?;
    Ok((mean, symmetric_part(&triangle) * 2.0 - Matrix::from_diagonal(&triangle.diagonal())))
}
