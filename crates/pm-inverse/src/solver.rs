//! The entry points: the choice of a method and of an arithmetic, and the check.

use ndarray::Array2;
use pm_core::assignment::{Given, Matrix, Outcome, Target};
use pm_types::{Complex64, Monitor, Selection, Subset, Tolerance};

use crate::pm2mat::Warnings;
use crate::{Error, Warning};

/// The algorithm that looks for a matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The most general one.
    #[default]
    Auto,
    /// PM2MAT (Griffin and Tsatsomeros 2006, Section 3), from all minors in O(2ⁿ) operations.
    Pm2mat,
}

impl Method {
    /// A fixed name in lower case, such as `pm2mat`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Pm2mat => "pm2mat",
        }
    }
}

/// Something that a user of a solution should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// Some minors were so small beside the others that they were taken for rounding
    /// noise at zeros. The residual is under the second set of units alone.
    IgnoredNoise,
}

impl std::fmt::Display for Note {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::IgnoredNoise => {
                f.write_str("Minors below 1e-11 of their scale were taken for rounding noise at zeros.")
            }
        }
    }
}

/// The result of a search for a matrix.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Solution {
    /// What was found.
    pub outcome: Outcome,
    /// The method that ran.
    pub method: Method,
    /// What the paper's algorithms met on their way.
    pub warnings: Vec<Warning>,
    /// Remarks on the solution.
    pub notes: Vec<Note>,
}

/// Finds matrices with given minors, with options.
///
/// ```
/// use pm_inverse::{Minors, Solver, Tolerance};
///
/// let minors = Minors::new(vec![1.0, 2.0, -1.0])?;
/// let solution = Solver::new().tolerance(Tolerance::new(1e-14)?).solve(&minors)?;
/// assert!(solution.outcome.matrix().is_some());
/// # Ok::<(), pm_inverse::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    method: Method,
    tolerance: Option<Tolerance>,
    exact_only: bool,
    monitor: Monitor,
}

impl Solver {
    /// The default solver.
    pub fn new() -> Self {
        Self::default()
    }

    /// The algorithm. The default is [`Method::Auto`].
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// The largest residual that counts as verified. The default is 10⁻⁹.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Whether exact minors may only have an exact matrix. By default, floats are tried after fractions.
    pub fn exact_only(mut self, exact_only: bool) -> Self {
        self.exact_only = exact_only;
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
    pub fn solve(&self, minors: &impl Given) -> Result<Solution, Error> {
        let target = Target::new(minors)?.monitor(self.monitor.clone());
        let solution = self.by_pm2mat(&target)?;
        if let Outcome::NotFound { .. } = solution.outcome
            && let Some(target) = target.without_noise()
        {
            let second = self.by_pm2mat(&target)?;
            if second.outcome.matrix().is_some() {
                return Ok(Solution { notes: vec![Note::IgnoredNoise], ..second });
            }
        }
        Ok(solution)
    }

    fn by_pm2mat(&self, target: &Target<'_>) -> Result<Solution, Error> {
        let (mut warnings, tolerance) = (Warnings::new(), self.tolerance.unwrap_or(Tolerance::RESIDUAL));
        let mut outcome = Outcome::nothing_found();
        if target.subsets().is_some() {
            let all = Selection::all().subsets(target.n().min(63))?;
            outcome = Outcome::incomplete(all.filter(|subset| target.scaled(subset).is_none()));
        } else if target.is_exact() {
            let minors =
                (0..1 << target.n()).filter_map(|index| target.exact(&Subset::from_index(index))).collect();
            if let Some(a) = crate::pm2mat::pm2mat(minors, &mut warnings, &self.monitor)? {
                outcome = target.verify(Matrix::Exact(a), tolerance)?;
            }
        }
        if let Outcome::NotFound { .. } = outcome
            && !(self.exact_only && target.is_exact())
            && let Some(a) =
                crate::pm2mat::pm2mat(target.all_scaled(|minor| minor), &mut warnings, &self.monitor)?
        {
            outcome = outcome.or(verify_floats(target, a, tolerance)?);
        }
        Ok(Solution {
            outcome,
            method: Method::Pm2mat,
            warnings: warnings.into_iter().collect(),
            notes: Vec::new(),
        })
    }
}

/// Checks the real part first, since a double root leaves imaginary noise.
fn verify_floats(
    target: &Target<'_>,
    mut a: Array2<Complex64>,
    tolerance: Tolerance,
) -> Result<Outcome, Error> {
    for (i, entry) in a.diag_mut().iter_mut().enumerate() {
        *entry = target.scaled(&Subset::from_iter([i])).unwrap_or(*entry);
    }
    let mut outcome = Outcome::nothing_found();
    if target.is_real() && a.iter().any(|entry| entry.im != 0.0) {
        outcome = target.verify(target.unscaled(&a.mapv(|entry| entry.re.into())), tolerance)?;
    }
    Ok(if outcome.matrix().is_some() {
        outcome
    } else {
        outcome.or(target.verify(target.unscaled(&a), tolerance)?)
    })
}

/// A matrix with these principal minors, checked against every one of them.
///
/// # Errors
/// If a minor is NaN or infinite.
///
/// ```
/// let a = ndarray::array![[1, 2], [3, 4]].mapv(pm_inverse::Integer::from);
/// let solution = pm_inverse::solve(&pm_core::principal_minors(&a)?)?;
/// assert!(matches!(solution.outcome.matrix(), Some(pm_inverse::Matrix::Exact(_))));
/// # Ok::<(), pm_inverse::Error>(())
/// ```
pub fn solve(minors: &impl Given) -> Result<Solution, Error> {
    Solver::new().solve(minors)
}

/// PM2MAT followed by PMFRONT's check (Griffin and Tsatsomeros 2006, Sections 3.2 and
/// 3.4), in O(2ⁿ) operations. It is sure to succeed only for the minors of an ODF matrix.
///
/// # Errors
/// If a minor is NaN or infinite.
///
/// ```
/// // Section 3.2.6: real minors that only a complex matrix has.
/// let minors = pm_inverse::Minors::new(vec![1.0, 2.0, 1.0, 3.0, -22.0, 5.0, -48.0])?;
/// assert!(matches!(pm_inverse::pm2mat(&minors)?.outcome.matrix(), Some(pm_inverse::Matrix::Complex(_))));
/// # Ok::<(), pm_inverse::Error>(())
/// ```
pub fn pm2mat(minors: &impl Given) -> Result<Solution, Error> {
    Solver::new().method(Method::Pm2mat).solve(minors)
}
