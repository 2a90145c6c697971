//! A starting point for the refinement of a covariance, which exists however noisy the entropies are.

use ndarray::Array2;
use pm_symmetric::{Method, Sign};
use pm_types::Monitor;

use super::given::Given;
use crate::Error;
use crate::dense::{self, Matrix};

/// Raises each squared correlation to at least `floor`. The graph is then complete, so every sign can come
/// from a triangle.
pub(super) fn from_noisy_minors(
    given: &Given<'_>,
    ln_minors: &[f64],
    floor: f64,
    monitor: &Monitor,
) -> Result<Option<Matrix>, Error> {
    let ln_minor = |members: &[usize]| {
        given.position(&members.iter().copied().collect()).map(|position| ln_minors[position])
    };
    let of_correlations = |members: &[usize]| {
        Some((ln_minor(members)? - members.iter().map(|&i| ln_minor(&[i])).sum::<Option<f64>>()?).exp())
    };
    let square = |i: usize, j: usize| of_correlations(&[i, j]).map(|minor| (1.0 - minor).max(floor));
    let magnitudes = Array2::from_shape_fn((given.n, given.n), |(i, j)| {
        if i == j { 1.0 } else { square(i, j).unwrap_or_default().sqrt() }
    });
    let solver = pm_symmetric::Solver::new().method(Method::Strongest).monitor(monitor.clone());
    let signed = solver.matrix_from_cycle_signs(&magnitudes, |cycle| {
        let squares: f64 = (0..cycle.len())
            .map(|position| magnitudes[[cycle[position], cycle[(position + 1) % cycle.len()]]].powi(2))
            .sum();
        if of_correlations(cycle).is_some_and(|minor| minor < 1.0 - squares) {
            Sign::Negative
        } else {
            Sign::Positive
        }
    })?;
    let scales: Option<Vec<f64>> =
        (0..given.n).map(|i| ln_minor(&[i]).map(|ln_variance| (-0.5 * ln_variance).exp())).collect();
    Ok(scales.map(|scales| dense::scaled_by(&dense::from_array(&signed), &scales.into())))
}
