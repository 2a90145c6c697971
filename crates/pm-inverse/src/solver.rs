//! The entry points: the choice of a method and of an arithmetic, and the check.

use ndarray::Array2;
use pm_core::assignment::{Given, Matrix, Outcome, Target};
use pm_types::{Complex64, Monitor, Selection, Subset, Tolerance};

use crate::field::Field;
use crate::general::{self, Search};
use crate::pm2mat::Warnings;
use crate::{Error, Method, Note, Solution, readable};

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
    pub(crate) tolerance: Option<Tolerance>,
    exact_only: bool,
    pub(crate) seed: u64,
    pub(crate) monitor: Monitor,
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

    /// The largest residual that counts as verified. The default is 10⁻⁹. With a larger
    /// one, the general solver takes the minors for rounded and fits them by least squares.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Whether exact minors may only have an exact matrix. By default, floats are tried after fractions.
    pub fn exact_only(mut self, exact_only: bool) -> Self {
        self.exact_only = exact_only;
        self
    }

    /// The seed of the general solver's random choices. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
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
        match self.missing(&target)? {
            needs if needs.is_empty() => self.solve_target(&target),
            needs => Ok(Solution {
                outcome: Outcome::incomplete(needs),
                method: self.method,
                warnings: Vec::new(),
                notes: Vec::new(),
            }),
        }
    }

    fn missing(&self, target: &Target<'_>) -> Result<Vec<Subset>, Error> {
        let Some(given) = target.subsets() else { return Ok(Vec::new()) };
        let mut needed = match self.method {
            Method::Pm2mat => Selection::all().subsets(target.n().min(63))?,
            _ => Selection::max_order(3).subsets(target.n())?,
        };
        let (mut given, mut missing) = (given.iter().peekable(), Vec::new());
        while missing.len() < 1000
            && let Some(subset) = needed.advance()
        {
            while given.next_if(|&other| other < subset).is_some() {}
            if given.peek() != Some(&subset) {
                missing.push(subset.clone());
            }
        }
        Ok(missing)
    }

    pub(crate) fn solve_target(&self, target: &Target<'_>) -> Result<Solution, Error> {
        let (mut warnings, mut notes) = (Warnings::new(), Vec::new());
        let mut outcome = self.search(target, &mut warnings)?;
        if let Outcome::NotFound { .. } = outcome
            && let Some(target) = target.without_noise()
            && let verified @ Outcome::Verified { .. } = self.search(&target, &mut Warnings::new())?
        {
            outcome = verified;
            notes.push(Note::IgnoredNoise);
        }
        if let Some(matrix) = outcome.matrix() {
            notes.extend(
                Some(readable::blocks(matrix)).filter(|blocks| blocks.len() > 1).map(Note::Reducible),
            );
            if !matches!(matrix, Matrix::Exact(_)) {
                notes.extend(Search::new(target, self).loose_minor(matrix)?.map(Note::LooseMinor));
            }
            notes.extend(target.subsets().map(|_| Note::SelectionOnly));
        }
        Ok(Solution { outcome, method: self.method, warnings: warnings.into_iter().collect(), notes })
    }

    fn search(&self, target: &Target<'_>, warnings: &mut Warnings) -> Result<Outcome, Error> {
        let (mut search, in_floats) = (Search::new(target, self), !(self.exact_only && target.is_exact()));
        if self.method == Method::Auto {
            return search.run(in_floats);
        }
        let mut outcome = Outcome::nothing_found();
        if target.is_exact() {
            let all = || target.all_exact();
            if let Some(a) = self.by_the_paper(target, all, |subset| target.exact(subset), warnings)? {
                outcome = target.verify(Matrix::Exact(a), search.tolerance)?;
            }
        }
        if outcome.matrix().is_none()
            && in_floats
            && let Some(mut a) = self.by_the_paper(
                target,
                || target.all_scaled(|minor| minor),
                |subset| target.scaled(subset),
                warnings,
            )?
        {
            // One triangle fixes each entry, where many could; a large matrix needs them all.
            if self.method == Method::Fpm2mat && warnings.is_empty() {
                general::relax(target, &mut a);
            }
            outcome = outcome.or(verify_floats(target, a, search.tolerance)?);
        }
        Ok(outcome)
    }

    fn by_the_paper<T: Field>(
        &self,
        target: &Target<'_>,
        all: impl FnOnce() -> Vec<T>,
        one: impl Fn(&Subset) -> Option<T>,
        warnings: &mut Warnings,
    ) -> Result<Option<Array2<T>>, Error> {
        Ok(match self.method {
            Method::Fpm2mat => crate::pm2mat::fpm2mat(target.n(), one, warnings, &self.monitor)?,
            _ => crate::pm2mat::pm2mat(all(), warnings, &self.monitor)?,
        })
    }
}

/// Checks the real part first, since a double root leaves imaginary noise.
fn verify_floats(
    target: &Target<'_>,
    mut a: Array2<Complex64>,
    tolerance: Tolerance,
) -> Result<Outcome, Error> {
    general::copy_diagonal(target, &mut a);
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
/// It takes all minors, in O(n·2ⁿ) operations, or a selection with all those of order 3
/// at most, in O(n³). The matrix is exact if the minors are and fractions suffice; else
/// real if it can be; then symmetric, Hermitian or nonnegative if a diagonal similarity
/// makes it so; and otherwise balanced.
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

/// FPM2MAT (Griffin and Tsatsomeros 2006, Section 5), with zero minors allowed, in O(n³)
/// operations. It uses the minors of order 3 at most, and checks all that are given.
/// It is sure to succeed only for an ODF matrix.
///
/// # Errors
/// If a minor is NaN or infinite.
///
/// ```
/// let a = ndarray::Array2::from_shape_fn((12, 12), |(i, j)| ((i * i * 7 + j * j * j + i * j + 1) as f64).sin());
/// assert!(pm_inverse::fpm2mat(&pm_core::fmat2pm(&a, 3)?)?.outcome.matrix().is_some());
/// # Ok::<(), pm_inverse::Error>(())
/// ```
pub fn fpm2mat(minors: &impl Given) -> Result<Solution, Error> {
    Solver::new().method(Method::Fpm2mat).solve(minors)
}
