//! Whether a vector holds the entropies of a Gaussian.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use ndarray::Array2;
use pm_core::{Query, Sign};
use pm_symmetric::{Number, Outcome};
use pm_types::{Minors, Monitor, SelectedMinors, Tolerance, Verdict, Wide};

use super::gaussian::correlation;
use super::given::Given;
use super::{Solution, Witness, polish, relations, start};
use crate::Error;
use crate::dense::{self, Matrix};

/// Finds a Gaussian with given entropies, with options.
///
/// ```
/// use pm_dpp::{Minors, Tolerance, Verdict};
///
/// let rounded = Minors::new(vec![1.419, 1.419, 2.694, 1.419, 2.694, 2.694, 3.910])?;
/// let solver = pm_dpp::entropy::Solver::new().tolerance(Tolerance::new(1e-3)?);
/// assert_eq!(solver.solve(&rounded)?.verdict, Verdict::Holds);
/// # Ok::<(), pm_dpp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    tolerance: Option<Tolerance>,
    monitor: Monitor,
}

impl Solver {
    /// The default solver.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many nats each entropy may be off by. The default is 5·10⁻¹⁰, which is 10⁻⁹ of a determinant.
    /// Nearly dependent variables get more besides: what rounding their covariance to floats would do.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// See [`solve`].
    ///
    /// # Errors
    /// As [`solve`], and if the monitor stops it.
    pub fn solve(&self, entropies: &impl pm_symmetric::Given<Value = f64>) -> Result<Solution, Error> {
        let nats = self.tolerance.map_or(Tolerance::RESIDUAL.get() / 2.0, Tolerance::get);
        let given = Given::new(entropies, nats)?;
        if let Some(witness) = relations::violation(&given, &self.monitor)? {
            return Ok(Solution::new(Verdict::Fails(witness)));
        }
        let (ln_minors, of_minors) = (given.ln_minors(), (2.0 * nats).exp_m1().min(0.99));
        let tolerance =
            if self.tolerance.is_some() { Tolerance::new(of_minors)? } else { Tolerance::RESIDUAL };
        let found = self.symmetric_matrix(&given, &ln_minors, tolerance)?;
        let mut best = match (&found.outcome, real_candidate(&found.outcome)) {
            (_, Some(a)) => {
                // The pairs fix each correlation to within the root of its error.
                let (is_unique, reach) = (
                    found.doubtful.is_empty() && found.solutions.is_some(),
                    given.n as f64 * (8.0 * nats).exp_m1().sqrt(),
                );
                let indefinite =
                    is_unique.then(|| dense::indefinite_block(&correlation(&a), reach + 1e-7, &self.monitor));
                match indefinite.transpose()?.flatten() {
                    Some(subset) => Solution::new(Verdict::Fails(Witness::NotDefinite(subset))),
                    None => self.fitted(&a, &given, &ln_minors)?,
                }
            }
            (Outcome::Inconsistent { subset, within, implied, .. }, _) => {
                let implied = match *implied {
                    Number::Real(minor) if minor > 0.0 => Some(given.offset(subset) + 0.5 * minor.ln()),
                    _ => None,
                };
                let (given, subset, within) =
                    (given.get(subset).unwrap_or_default(), subset.clone(), within.clone());
                Solution::new(Verdict::Fails(Witness::Contradiction { subset, within, given, implied }))
            }
            (Outcome::Incomplete { needs, .. }, _) => {
                Solution { needs: needs.clone(), ..Solution::new(Verdict::Undecided) }
            }
            _ => Solution::new(Verdict::Undecided),
        };
        // A fit cannot leave a zero that noise put in place of a faint entry.
        for floor in [0.1 * of_minors, 1e-4 * of_minors] {
            if best.verdict == Verdict::Undecided
                && best.needs.is_empty()
                && let Some(a) = start::despite_noise(&given, &ln_minors, floor, &self.monitor)?
            {
                let next = self.fitted(&a, &given, &ln_minors)?;
                let is_closer =
                    next.residual.is_some_and(|reached| best.residual.is_none_or(|so_far| reached < so_far));
                best = if next.verdict == Verdict::Holds || is_closer { next } else { best };
            }
        }
        Ok(best)
    }

    fn symmetric_matrix(
        &self,
        given: &Given<'_>,
        ln_minors: &[f64],
        tolerance: Tolerance,
    ) -> Result<pm_symmetric::Solution, Error> {
        let solver = pm_symmetric::Solver::new().monitor(self.monitor.clone()).tolerance(tolerance);
        let minors = ln_minors.iter().map(|ln_minor| ln_minor.exp().min(f64::MAX));
        Ok(match given.subsets {
            None => solver.solve(&Minors::new(minors.collect())?)?,
            Some(subsets) => {
                solver.solve(&SelectedMinors::new(given.n, subsets.iter().cloned().zip(minors))?)?
            }
        })
    }

    /// `a` or its polished form, if that has every entropy.
    fn fitted(&self, a: &Matrix, given: &Given<'_>, ln_minors: &[f64]) -> Result<Solution, Error> {
        let first = self.verified(a, given, ln_minors)?;
        if first.verdict == Verdict::Holds {
            return Ok(first);
        }
        self.verified(&polish::polish(a, given, ln_minors, &self.monitor)?, given, ln_minors)
    }

    fn verified(&self, a: &Matrix, given: &Given<'_>, ln_minors: &[f64]) -> Result<Solution, Error> {
        let (scaled, worst, misses) = (dense::to_array(a), AtomicU64::new(0), AtomicBool::new(false));
        Query::logarithms(&scaled).selection(given.selection()).monitor(self.monitor.clone()).for_each(
            |chunk| {
                let mut largest = 0.0_f64;
                for (position, found) in (chunk.position as usize..).zip(chunk.values) {
                    let error = if found.sign == Sign::Positive {
                        0.5 * (found.log_abs - ln_minors[position]).abs()
                    } else {
                        f64::INFINITY
                    };
                    if error > given.tolerance && !misses.load(Relaxed) && error > given.allowance(position) {
                        misses.store(true, Relaxed);
                    }
                    largest = largest.max(error);
                }
                // Floats that are not negative are ordered as their bits.
                worst.fetch_max(largest.to_bits(), Relaxed);
            },
        )?;
        let residual = Some(f64::from_bits(worst.into_inner())).filter(|residual| residual.is_finite());
        if misses.into_inner()
            || dense::first_failure(&correlation(a), -dense::noise(given.n), &self.monitor)?.is_some()
        {
            return Ok(Solution { residual, ..Solution::new(Verdict::Undecided) });
        }
        let in_units =
            |(i, j): (usize, usize)| Wide::new(a[(i, j)], given.exponents[i] + given.exponents[j]).to_float();
        let covariance = Some(pm_symmetric::canonical(&Array2::from_shape_fn(a.shape(), in_units))?.matrix);
        Ok(Solution { covariance, residual, ..Solution::new(Verdict::Holds) })
    }
}

fn real_candidate(outcome: &Outcome) -> Option<Matrix> {
    let (Outcome::Verified { matrix, .. } | Outcome::NotFound { closest: Some((matrix, _)), .. }) = outcome
    else {
        return None;
    };
    Some(dense::from_array(&matrix.to_complex().mapv(|entry| entry.re)))
}

/// Decides whether some Gaussian has these entropies, and gives its covariance or a witness.
///
/// The covariance is unique up to flipping the signs of variables. It is found from O(n²) entropies
/// and compared with all that are given, in time linear in their number. A selection must hold the
/// subsets of size 1 and 2, and enough chordless cycles: all of size 3, if no correlation is zero.
///
/// # Errors
/// If there is no entropy, one is NaN or infinite, or a variance is outside the range of floats.
///
/// ```
/// let more_than_its_parts = pm_dpp::Minors::new(vec![1.0, 1.0, 2.5])?;
/// assert!(pm_dpp::entropy::solve(&more_than_its_parts)?.verdict.witness().is_some());
/// # Ok::<(), pm_dpp::Error>(())
/// ```
pub fn solve(entropies: &impl pm_symmetric::Given<Value = f64>) -> Result<Solution, Error> {
    Solver::new().solve(entropies)
}
