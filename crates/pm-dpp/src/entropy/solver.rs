//! Whether a vector holds the entropies of a Gaussian.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use ndarray::Array2;
use pm_core::{Query, Sign};
use pm_symmetric::{Number, Outcome};
use pm_types::{Minors, Monitor, SelectedMinors, Tolerance, Verdict, Wide};

use super::gaussian::correlation;
use super::given::Given;
use super::{Solution, Witness, gauss_newton, initial_guess, relations};
use crate::Error;
use crate::dense::{self, Matrix};

/// A matrix is a witness only if its correlations are indefinite by this much beyond what the tolerance
/// explains. It covers rounding errors, which reach a correlation as their square root.
const INDEFINITE_MARGIN: f64 = 1e-7;

/// The lower bounds on the squared correlations of the further starting points, relative to the tolerance on
/// the minors. A fit cannot move an entry away from a zero that noise put in its place.
const CORRELATION_FLOORS: [f64; 2] = [0.1, 1e-4];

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

    /// The error that each entropy may have, in nats. The default is 5·10⁻¹⁰, which is a relative error of
    /// 10⁻⁹ in a determinant. Nearly dependent variables are also allowed the error that rounding their
    /// covariance to floats would cause.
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
        let ln_minors = given.ln_minors();
        // A `Tolerance` must be less than 1.
        let minor_tolerance = (2.0 * nats).exp_m1().min(0.99);
        let tolerance =
            if self.tolerance.is_some() { Tolerance::new(minor_tolerance)? } else { Tolerance::RESIDUAL };
        let found = self.symmetric_matrix(&given, &ln_minors, tolerance)?;
        let mut best = match (&found.outcome, real_candidate(&found.outcome)) {
            (_, Some(a)) => {
                // The pairs determine each correlation to within the square root of their error.
                let error = given.n as f64 * (8.0 * nats).exp_m1().sqrt() + INDEFINITE_MARGIN;
                let is_unique = found.doubtful.is_empty() && found.solutions.is_some();
                let indefinite = if is_unique {
                    dense::indefinite_submatrix(&correlation(&a), error, &self.monitor)?
                } else {
                    None
                };
                match indefinite {
                    Some(subset) => Solution::new(Verdict::Fails(Witness::NotDefinite(subset))),
                    None => self.fitted(&a, &given, &ln_minors)?,
                }
            }
            (Outcome::Inconsistent { subset, within, implied, .. }, _) => {
                let implied = match *implied {
                    Number::Real(minor) if minor > 0.0 => Some(given.offset(subset) + 0.5 * minor.ln()),
                    _ => None,
                };

                Solution::new(Verdict::Fails(Witness::Contradiction {
                    subset: subset.clone(),
                    within: within.clone(),
                    given: given.get(subset).unwrap_or_default(),
                    implied,
                }))
            }
            (Outcome::Incomplete { needs, .. }, _) => {
                Solution { needs: needs.clone(), ..Solution::new(Verdict::Undecided) }
            }
            _ => Solution::new(Verdict::Undecided),
        };
        for floor in CORRELATION_FLOORS.map(|factor| factor * minor_tolerance) {
            if best.verdict == Verdict::Undecided
                && best.needs.is_empty()
                && let Some(a) = initial_guess::from_noisy_minors(&given, &ln_minors, floor, &self.monitor)?
            {
                let next = self.fitted(&a, &given, &ln_minors)?;
                let is_closer =
                    next.residual.is_some_and(|reached| best.residual.is_none_or(|so_far| reached < so_far));
                if next.verdict == Verdict::Holds || is_closer {
                    best = next;
                }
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

    /// Verifies `a`, and if that fails, its Gauss–Newton refinement.
    fn fitted(&self, a: &Matrix, given: &Given<'_>, ln_minors: &[f64]) -> Result<Solution, Error> {
        let first = self.verified(a, given, ln_minors)?;
        if first.verdict == Verdict::Holds {
            return Ok(first);
        }
        self.verified(&gauss_newton::refine(a, given, ln_minors, &self.monitor)?, given, ln_minors)
    }

    /// Recomputes every given entropy from the scaled covariance `a`.
    fn verified(&self, a: &Matrix, given: &Given<'_>, ln_minors: &[f64]) -> Result<Solution, Error> {
        let scaled = dense::to_array(a);
        let worst = AtomicU64::new(0);
        let exceeds_allowance = AtomicBool::new(false);
        Query::logarithms(&scaled).selection(given.selection()).monitor(self.monitor.clone()).for_each(
            |chunk| {
                let mut largest = 0.0_f64;
                for (position, found) in (chunk.position as usize..).zip(chunk.values) {
                    let error = if found.sign == Sign::Positive {
                        0.5 * (found.log_abs - ln_minors[position]).abs()
                    } else {
                        f64::INFINITY
                    };
                    if error > given.tolerance
                        && !exceeds_allowance.load(Relaxed)
                        && error > given.allowance(position)
                    {
                        exceeds_allowance.store(true, Relaxed);
                    }
                    largest = largest.max(error);
                }
                // Floats that are not negative are ordered as their bits.
                worst.fetch_max(largest.to_bits(), Relaxed);
            },
        )?;
        let residual = Some(f64::from_bits(worst.into_inner())).filter(|residual| residual.is_finite());
        if exceeds_allowance.into_inner()
            || dense::first_nonpositive_pivot(
                &correlation(a),
                -dense::rounding_error(given.n),
                &self.monitor,
            )?
            .is_some()
        {
            return Ok(Solution { residual, ..Solution::new(Verdict::Undecided) });
        }
        let unscaled =
            |(i, j): (usize, usize)| Wide::new(a[(i, j)], given.exponents[i] + given.exponents[j]).to_float();
        let covariance = Some(pm_symmetric::canonical(&Array2::from_shape_fn(a.shape(), unscaled))?.matrix);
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
