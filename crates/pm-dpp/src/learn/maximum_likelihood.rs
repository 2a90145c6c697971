//! Maximum likelihood among the kernels whose eigenvalues keep a margin from 0 and 1.
//!
//! Such a kernel can be written as I − K = margin·I + (1 − 2·margin)·W with W = (I + B·Bᵀ)⁻¹. The matrix B is
//! unconstrained, so L-BFGS can work on it directly.

use super::baskets::{Data, Part};
use super::lbfgs::{Point, maximize};
use super::likelihood::with_gradient;
use crate::Error;
use crate::dense::{Matrix, complement, gram, keeps_margin, symmetric_part};
use crate::eigen::map_eigenvalues;

/// The gradient vanishes on the margin, so the eigenvalues start this far from 1, and this fraction of their
/// mean from 0.
const START_INSIDE: f64 = 0.02;
/// The iteration stops when it gains less than this in the total log-likelihood, which is far below the
/// sampling error, or less than `MIN_MEAN_GAIN` for each basket. Smaller values cost more passes over the
/// baskets.
const MIN_TOTAL_GAIN: f64 = 0.1;
const MIN_MEAN_GAIN: f64 = 1e-6;

/// W and I − K for the parameter B.
fn from_parameter(b: &Matrix, margin: f64) -> Option<(Matrix, Matrix)> {
    let identity = Matrix::identity(b.nrows(), b.nrows());
    let w = symmetric_part(&(gram(b) + &identity).cholesky()?.inverse());
    let rest = identity * margin + &w * (1.0 - 2.0 * margin);
    Some((w, rest))
}

/// The mean log-likelihood and its gradient with respect to B.
fn evaluate(data: &mut Data<'_>, b: Matrix, margin: f64) -> Result<Option<Point>, Error> {
    let Some((w, rest)) = from_parameter(&b, margin) else { return Ok(None) };
    let Some(rest) = rest.cholesky() else { return Ok(None) };
    let l = symmetric_part(&-complement(&rest.inverse()));
    let (mean, inverses) = with_gradient(data, &l)?;
    let t = rest.solve(&w);
    let gradient = (t.transpose() * inverses - w) * (t * &b) * (2.0 - 4.0 * margin);
    let objective = mean + rest.ln_determinant();
    Ok(objective.is_finite().then_some(Point { at: b, objective, gradient }))
}

/// The same with respect to K itself, with the gradient restricted to the nonzero entries.
fn evaluate_with_zeros(data: &mut Data<'_>, k: Matrix, margin: f64) -> Result<Option<Point>, Error> {
    let is_inside = keeps_margin(&k, margin, &data.monitor)?;
    let Some(rest) = complement(&k).cholesky().filter(|_| is_inside) else { return Ok(None) };
    let inverse = symmetric_part(&rest.inverse());
    let (mean, inverses) = with_gradient(data, &-complement(&inverse))?;
    let gradient = symmetric_part(&(&inverse * inverses * &inverse - &inverse))
        .zip_map(&k, |derivative, entry| if entry == 0.0 { 0.0 } else { derivative });
    Ok(Some(Point { objective: mean + rest.ln_determinant(), at: k, gradient }))
}

type Objective = fn(&mut Data<'_>, Matrix, f64) -> Result<Option<Point>, Error>;

fn maximize_from(
    start: Matrix,
    data: &mut Data<'_>,
    margin: f64,
    evaluate: Objective,
) -> Result<Matrix, Error> {
    // Progress is reported for the steps, and not for each pass within them.
    let monitor = data.monitor.clone();
    let tolerance = (MIN_TOTAL_GAIN / data.len(Part::Training) as f64).max(MIN_MEAN_GAIN);
    let maximum = maximize(start, tolerance, &monitor, |at, within_step| {
        data.monitor = within_step.clone();
        evaluate(data, at, margin)
    });
    data.monitor = monitor;
    maximum
}

/// A local maximum near `k` among the kernels with its zeros.
pub(super) fn refine_with_zeros(data: &mut Data<'_>, k: &Matrix, margin: f64) -> Result<Matrix, Error> {
    maximize_from(k.clone(), data, margin, evaluate_with_zeros)
}

/// A local maximum of the training likelihood near `k`.
pub(super) fn refine(data: &mut Data<'_>, k: &Matrix, margin: f64) -> Result<Matrix, Error> {
    let floor = START_INSIDE * k.diagonal().mean();
    let odds = |value: f64| value / (1.0 - value);
    let start =
        map_eigenvalues(k, &data.monitor, |value| odds(value.clamp(floor, 1.0 - START_INSIDE)).sqrt())?;
    let maximum = maximize_from(start, data, margin, evaluate)?;
    Ok(from_parameter(&maximum, margin).map_or_else(|| k.clone(), |(_, rest)| complement(&rest)))
}
