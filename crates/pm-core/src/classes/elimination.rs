//! The cases that elimination decides in polynomial time: symmetric matrices and Z-matrices.

use ndarray::{ArrayRef2, s};
use pm_exact::Eliminator;
use pm_types::{Monitor, Rational, Real, Sign, Subset, Wide};

use super::decision::Bound;
use super::structure::{irreducible_components, submatrix};
use crate::buffer::{mapped, tabulate};
use crate::error::Error;
use crate::prepare::definite::definite_scaling;

/// The order and the sign of the first leading minor that is not positive.
pub(super) fn first_nonpositive_leading(
    a: &ArrayRef2<Rational>,
    eliminator: &Eliminator,
) -> Result<Option<(usize, Sign)>, Error> {
    // Doubling the order costs a fifteenth more at worst, and ends early on most failures.
    let halvings = std::iter::successors(Some(a.nrows()), |&order| (order > 8).then_some(order / 2));
    for order in halvings.collect::<Vec<_>>().into_iter().rev() {
        let minors = eliminator.leading_minors(&a.slice(s![..order, ..order]))?;
        if let Some(found) = (1..).zip(minors.iter().map(Sign::of)).find(|&(_, sign)| sign != Sign::Positive)
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// A subset on which the symmetric matrix `a` has a minor outside `bound`.
pub(super) fn symmetric_failure(
    a: &ArrayRef2<Rational>,
    bound: Bound,
    eliminator: &Eliminator,
) -> Result<Option<Subset>, Error> {
    if definite_scaling(&mapped(a, Wide::from), eliminator.watching())?.is_some() {
        return Ok(None);
    }
    Ok(match first_nonpositive_leading(a, eliminator)? {
        Some((order, sign)) if !bound.admits(sign) => Some((0..order).collect()),
        Some((order, _)) if order < a.nrows() => eliminator.negative_principal_subset(a)?,
        _ => None,
    })
}

/// The order and sign of a leading minor that shows the irreducible Z-matrix `a` to have a minor outside
/// `bound`, or `None` if it has none. An irreducible singular M-matrix has positive minors on all proper
/// subsets (Fiedler and Pták 1962).
pub(super) fn failing_leading_minor(
    a: &ArrayRef2<Rational>,
    bound: Bound,
    eliminator: &Eliminator,
) -> Result<Option<(usize, Sign)>, Error> {
    if has_positive_certificate(a, eliminator.watching())? {
        return Ok(None);
    }
    Ok(first_nonpositive_leading(a, eliminator)?
        .filter(|&(order, sign)| order < a.nrows() || !bound.admits(sign)))
}

/// A subset on which the irreducible Z-matrix `a` has a minor outside `bound`.
pub(super) fn z_failure(
    a: &ArrayRef2<Rational>,
    bound: Bound,
    eliminator: &Eliminator,
) -> Result<Option<Subset>, Error> {
    match failing_leading_minor(a, bound, eliminator)? {
        Some((_, sign)) if bound.admits(sign) => {
            // Once every proper subset passes, the determinant is the offending minor.
            let fails = |subset: &Subset| {
                let part = submatrix(a, subset);
                irreducible_components(&part).iter().try_fold(false, |failed, component| {
                    Ok(failed
                        || failing_leading_minor(&submatrix(&part, component), bound, eliminator)?.is_some())
                })
            };
            Subset::from_iter(0..a.nrows()).shrink(fails).map(Some)
        }
        failing => Ok(failing.map(|(order, _)| (0..order).collect())),
    }
}

/// Whether floats find an x > 0 for which Ax > 0 holds exactly, which makes a Z-matrix an M-matrix.
fn has_positive_certificate(a: &ArrayRef2<Rational>, monitor: &Monitor) -> Result<bool, Error> {
    let n = a.nrows();
    // Solves Ax = diag(A), whose elimination needs no pivoting if A is an M-matrix.
    let mut system = tabulate((n, n + 1), &|i, j| Wide::from(&a[[i, if j < n { j } else { i }]]).to_float());
    for k in 0..n {
        monitor.report(k as u64, n as u64)?;
        if system[[k, k]].is_nan() || system[[k, k]] <= 0.0 {
            return Ok(false);
        }
        let pivot_row = &system.slice(s![k, k..]) / system[[k, k]];
        for mut row in system.slice_mut(s![.., k..]).rows_mut().into_iter().filter(|row| row[0] != 0.0) {
            let multiplier = row[0];
            row.scaled_add(-multiplier, &pivot_row);
        }
        system.slice_mut(s![k, k..]).assign(&pivot_row);
    }
    let positive = |value: &Rational| Sign::of(value) == Sign::Positive;
    let x: Option<Vec<Rational>> =
        system.column(n).iter().map(|entry| entry.to_rational().filter(positive)).collect();
    Ok(x.is_some_and(|x| {
        a.rows()
            .into_iter()
            .all(|row| positive(&row.iter().zip(&x).fold(Rational::ZERO, |sum, (entry, x)| sum + entry * x)))
    }))
}
