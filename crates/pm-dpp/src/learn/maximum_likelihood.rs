//! Maximum likelihood among the kernels that keep a margin from 0 and 1.
//!
//! Each of those is I − K = margin·I + (1 − 2·margin)·W with W = (I + B·Bᵀ)⁻¹, for a free matrix B.

use super::baskets::{Data, Part};
use super::climb::{Point, climb};
use super::likelihood::with_gradient;
use crate::Error;
use crate::dense::{Matrix, complement, gram, keeps_margin, symmetric_part};
use crate::eigen::map_eigenvalues;

/// On the margin the gradient vanishes, so a climb starts this far inside, as a share of the mean eigenvalue.
const START_INSIDE: f64 = 0.02;
/// A gain below this, in nats over all baskets, is far within what chance moves.
const WORTHWHILE: f64 = 0.1;

/// W and I − K.
fn shrunk(b: &Matrix, margin: f64) -> Option<(Matrix, Matrix)> {
    let identity = Matrix::identity(b.nrows(), b.nrows());
    let w = symmetric_part(&(gram(b) + &identity).cholesky()?.inverse());
    let rest = identity * margin + &w * (1.0 - 2.0 * margin);
    Some((w, rest))
}

fn visit(data: &mut Data<'_>, b: Matrix, margin: f64) -> Result<Option<Point>, Error> {
    let Some((w, rest)) = shrunk(&b, margin) else { return Ok(None) };
    let Some(rest) = rest.cholesky() else { return Ok(None) };
    let l = symmetric_part(&-complement(&rest.inverse()));
    let (mean, inverses) = with_gradient(data, &l)?;
    let t = rest.solve(&w);
    let gradient = (t.transpose() * inverses - w) * (t * &b) * (2.0 - 4.0 * margin);
    let height = mean + rest.ln_determinant();
    Ok(height.is_finite().then_some(Point { at: b, height, gradient }))
}

/// Here the point is K itself, and the gradient is cut down to the entries that are not zero.
fn visit_with_zeros(data: &mut Data<'_>, k: Matrix, margin: f64) -> Result<Option<Point>, Error> {
    let is_inside = keeps_margin(&k, margin, &data.monitor)?;
    let Some(rest) = complement(&k).cholesky().filter(|_| is_inside) else { return Ok(None) };
    let inverse = symmetric_part(&rest.inverse());
    let (mean, inverses) = with_gradient(data, &-complement(&inverse))?;
    let gradient = symmetric_part(&(&inverse * inverses * &inverse - &inverse))
        .zip_map(&k, |slope, entry| if entry == 0.0 { 0.0 } else { slope });
    Ok(Some(Point { height: mean + rest.ln_determinant(), at: k, gradient }))
}

type Visit = fn(&mut Data<'_>, Matrix, f64) -> Result<Option<Point>, Error>;

fn climb_from(start: Matrix, data: &mut Data<'_>, margin: f64, visit: Visit) -> Result<Matrix, Error> {
    // The bar is to show the steps, not each pass within them.
    let monitor = data.monitor.clone();
    let worthwhile = (WORTHWHILE / data.len(Part::Training) as f64).max(1e-6);
    let top = climb(start, worthwhile, &monitor, |at, within_step| {
        data.monitor = within_step.clone();
        visit(data, at, margin)
    });
    data.monitor = monitor;
    top
}

/// A local maximum near `k` among the kernels with its zeros.
pub(super) fn refine_with_zeros(data: &mut Data<'_>, k: &Matrix, margin: f64) -> Result<Matrix, Error> {
    climb_from(k.clone(), data, margin, visit_with_zeros)
}

/// A local maximum of the training likelihood near `k`.
pub(super) fn refine(data: &mut Data<'_>, k: &Matrix, margin: f64) -> Result<Matrix, Error> {
    let floor = START_INSIDE * k.diagonal().mean();
    let odds = |value: f64| value / (1.0 - value);
    let start =
        map_eigenvalues(k, &data.monitor, |value| odds(value.clamp(floor, 1.0 - START_INSIDE)).sqrt())?;
    let top = climb_from(start, data, margin, visit)?;
    Ok(shrunk(&top, margin).map_or_else(|| k.clone(), |(_, rest)| complement(&rest)))
}
