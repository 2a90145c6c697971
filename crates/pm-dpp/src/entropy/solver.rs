//! Whether a vector holds the entropies of a Gaussian.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use ndarray::Array2;
use pm_core::{Query, Sign};
use pm_symmetric::{Number, Outcome};
use pm_types::{Minors, Monitor, SelectedMinors, Subset, Tolerance, Verdict, Wide};

use super::gaussian::correlation;
use super::given::{Entropies, Given};
use super::{polish, relations};
use crate::Error;
use crate::dense::{self, Matrix};

/// Why no Gaussian has the given entropies, even if each is off by the tolerance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Witness {
    /// Two variables would share negative information, given the others in the subset.
    #[non_exhaustive]
    AboveBound {
        /// The set S.
        subset: Subset,
        /// Its members i and j.
        pair: [usize; 2],
        /// h(S).
        given: f64,
        /// h(S−i) + h(S−j) − h(S−i−j), which is less.
        bound: f64,
    },
    /// Other entropies leave this one no room. Any of them may be the one at fault.
    #[non_exhaustive]
    Contradiction {
        /// Its variables.
        subset: Subset,
        /// A set whose own entropies contradict each other already.
        within: Subset,
        /// The entropy as it was given.
        given: f64,
        /// The nearest value that the others allow, if they allow a positive determinant.
        implied: Option<f64>,
    },
    /// A selection of entropies fixes the matrix, and its block on this subset is not positive definite.
    NotDefinite(Subset),
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AboveBound { subset, pair: [i, j], .. } => {
                write!(
                    f,
                    "the entropy of {subset} is so high that variables {} and {} would share negative information",
                    i + 1,
                    j + 1
                )
            }
            Self::Contradiction { subset, within, .. } => {
                write!(f, "the entropy of {subset} contradicts those of other subsets of {within}")
            }
            Self::NotDefinite(subset) => {
                write!(f, "the matrix with these entropies is not positive definite on {subset}")
            }
        }
    }
}

/// The result of a search for a Gaussian.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Solution {
    /// `Undecided` if there is neither a covariance within the tolerance nor a proof that none exists.
    pub verdict: Verdict<Witness>,
    /// If it holds: a positive definite matrix with canonical signs, whose every given entropy was computed again.
    pub covariance: Option<Array2<f64>>,
    /// The largest error of an entropy, in nats, for that covariance or else the closest candidate.
    pub residual: Option<f64>,
    /// The subsets whose entropies a selection lacks; the first thousand, if there are more.
    pub needs: Vec<Subset>,
}

impl Solution {
    fn new(verdict: Verdict<Witness>) -> Self {
        Self { verdict, covariance: None, residual: None, needs: Vec::new() }
    }
}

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
    pub fn solve(&self, entropies: &impl Entropies) -> Result<Solution, Error> {
        let given = Given::new(entropies)?;
        if let Some(witness) = relations::violation(&given, self.nats(), &self.monitor)? {
            return Ok(Solution::new(Verdict::Fails(witness)));
        }
        let ln_minors = given.ln_minors();
        let found = self.symmetric_matrix(&given, &ln_minors)?;
        match found.outcome {
            Outcome::Verified { matrix, .. } | Outcome::NotFound { closest: Some((matrix, _)), .. } => {
                let real = dense::from_array(&matrix.to_complex().mapv(|entry| entry.re));
                self.conclude(
                    real,
                    found.doubtful.is_empty() && found.solutions.is_some(),
                    &given,
                    &ln_minors,
                )
            }
            Outcome::Inconsistent { subset, within, implied, .. } => {
                let implied = match implied {
                    Number::Real(minor) if minor > 0.0 => Some(given.offset(&subset) + 0.5 * minor.ln()),
                    _ => None,
                };
                let given = given.get(&subset).unwrap_or_default();
                Ok(Solution::new(Verdict::Fails(Witness::Contradiction { subset, within, given, implied })))
            }
            Outcome::Incomplete { needs, .. } => Ok(Solution { needs, ..Solution::new(Verdict::Undecided) }),
            _ => Ok(Solution::new(Verdict::Undecided)),
        }
    }

    fn nats(&self) -> f64 {
        self.tolerance.map_or(Tolerance::RESIDUAL.get() / 2.0, Tolerance::get)
    }

    fn symmetric_matrix(
        &self,
        given: &Given<'_>,
        ln_minors: &[f64],
    ) -> Result<pm_symmetric::Solution, Error> {
        let of_minors =
            self.tolerance.map(|nats| Tolerance::new((2.0 * nats.get()).exp_m1().min(0.99))).transpose()?;
        let solver = pm_symmetric::Solver::new()
            .monitor(self.monitor.clone())
            .tolerance(of_minors.unwrap_or(Tolerance::RESIDUAL));
        let minors = ln_minors.iter().map(|ln_minor| ln_minor.exp().min(f64::MAX));
        Ok(match given.subsets {
            None => solver.solve(&Minors::new(minors.collect())?)?,
            Some(subsets) => {
                solver.solve(&SelectedMinors::new(given.n, subsets.iter().cloned().zip(minors))?)?
            }
        })
    }

    fn conclude(
        &self,
        mut a: Matrix,
        is_unique: bool,
        given: &Given<'_>,
        ln_minors: &[f64],
    ) -> Result<Solution, Error> {
        // The pairs fix each correlation to within the root of its error.
        let reach = given.n as f64 * (8.0 * self.nats()).exp_m1().sqrt();
        if is_unique && let Some(subset) = dense::indefinite_block(&correlation(&a), reach) {
            return Ok(Solution::new(Verdict::Fails(Witness::NotDefinite(subset))));
        }
        let mut residual = self.residual(&a, given, ln_minors)?;
        if residual > self.nats() {
            let polished = polish::polish(a.clone(), given, ln_minors, &self.monitor)?;
            let reached = self.residual(&polished, given, ln_minors)?;
            (a, residual) = if reached < residual { (polished, reached) } else { (a, residual) };
        }
        let closest = Solution {
            residual: residual.is_finite().then_some(residual),
            ..Solution::new(Verdict::Undecided)
        };
        if residual > self.nats() || dense::first_failure(&correlation(&a), -dense::noise(given.n)).is_some()
        {
            return Ok(closest);
        }
        let in_units =
            |(i, j): (usize, usize)| Wide::new(a[(i, j)], given.exponents[i] + given.exponents[j]).to_float();
        let covariance = pm_symmetric::canonical(&Array2::from_shape_fn(a.shape(), in_units))?.matrix;
        Ok(Solution { verdict: Verdict::Holds, covariance: Some(covariance), ..closest })
    }

    fn residual(&self, a: &Matrix, given: &Given<'_>, ln_minors: &[f64]) -> Result<f64, Error> {
        let (a, worst) = (dense::to_array(a), Mutex::new(0.0_f64));
        Query::logarithms(&a).selection(given.selection()).monitor(self.monitor.clone()).for_each(
            |chunk| {
                let errors =
                    chunk.values.iter().zip(&ln_minors[chunk.position as usize..]).map(|(found, given)| {
                        if found.sign == Sign::Positive {
                            0.5 * (found.log_abs - given).abs()
                        } else {
                            f64::INFINITY
                        }
                    });
                let largest = errors.fold(0.0, f64::max);
                let mut worst = worst.lock().unwrap_or_else(PoisonError::into_inner);
                *worst = worst.max(largest);
            },
        )?;
        Ok(worst.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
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
pub fn solve(entropies: &impl Entropies) -> Result<Solution, Error> {
    Solver::new().solve(entropies)
}
