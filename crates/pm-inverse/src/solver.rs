//! The entry points, which choose a method and an arithmetic and verify the result.

use ndarray::Array2;
use pm_core::assignment::{Given, Matrix, Outcome, Target};
use pm_types::{Complex64, Monitor, Selection, Subset, Tolerance};

use crate::error::Error;
use crate::forest::Forest;
use crate::general::{self, Search};
use crate::pm2mat::Warnings;
use crate::scalar::SolverScalar;
use crate::solution::{Method, Note, Solution};

/// The largest number of missing minors that are listed.
const MAX_MISSING: usize = 1000;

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
    seed: u64,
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

    /// The largest residual that counts as verified. The default is 10⁻⁹. With a larger one, the general
    /// solver assumes that the minors are rounded and fits them by least squares.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Whether to accept only an exact matrix for exact minors. By default, floats are tried if fractions
    /// fail.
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
        self.solve_if_complete(&Target::new(minors)?.monitor(self.monitor.clone()))
    }

    /// This is not generic, so that it is compiled once.
    fn solve_if_complete(&self, target: &Target<'_>) -> Result<Solution, Error> {
        let needs = self.missing(target)?;
        if needs.is_empty() {
            return self.solve_target(target);
        }
        let outcome = Outcome::incomplete(needs);
        Ok(Solution { outcome, method: self.method, warnings: Vec::new(), notes: Vec::new() })
    }

    fn allowed_residual(&self) -> Tolerance {
        self.tolerance.unwrap_or(Tolerance::RESIDUAL)
    }

    /// The subsets whose minors the method needs and `target` lacks.
    fn missing(&self, target: &Target<'_>) -> Result<Vec<Subset>, Error> {
        let Some(given) = target.subsets() else { return Ok(Vec::new()) };
        let mut needed = match self.method {
            Method::Pm2mat => Selection::all().subsets(target.n().min(63))?,
            _ => Selection::max_order(3).subsets(target.n())?,
        };
        let mut given = given.iter().peekable();
        let mut missing = Vec::new();
        while missing.len() < MAX_MISSING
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
        let mut warnings = Warnings::new();
        let mut notes = Vec::new();
        let mut outcome = self.search(target, &mut warnings)?;
        if let Outcome::NotFound { .. } = outcome
            && let Some(target) = target.without_noise()
            && let verified @ Outcome::Verified { .. } = self.search(&target, &mut Warnings::new())?
        {
            outcome = verified;
            notes.push(Note::IgnoredNoise);
        }
        if let Some(matrix) = outcome.matrix() {
            let forest = match matrix {
                Matrix::Exact(a) => Forest::of(a),
                floats => Forest::of(&floats.to_complex()),
            };
            let components = forest.components();
            if components.len() > 1 {
                notes.push(Note::Reducible(components));
            }
            if !matches!(matrix, Matrix::Exact(_))
                && let Some(subset) = general::loose_minor(target, matrix, self.allowed_residual())?
            {
                notes.push(Note::LooseMinor(subset));
            }
            if target.subsets().is_some() {
                notes.push(Note::SelectionOnly);
            }
        }
        Ok(Solution { outcome, method: self.method, warnings: warnings.into_iter().collect(), notes })
    }

    fn search(&self, target: &Target<'_>, warnings: &mut Warnings) -> Result<Outcome, Error> {
        let tolerance = self.allowed_residual();
        let allows_floats = !(self.exact_only && target.is_exact());
        if self.method == Method::Auto {
            return Search::new(target, tolerance, self.seed, &self.monitor).run(allows_floats);
        }
        let mut outcome = Outcome::nothing_found();
        if target.is_exact() {
            let all_minors = || target.all_exact();
            if let Some(a) =
                self.run_paper_method(target, all_minors, |subset| target.exact(subset), warnings)?
            {
                outcome = target.verify(Matrix::Exact(a), tolerance)?;
            }
        }
        if outcome.matrix().is_none()
            && allows_floats
            && let Some(mut a) = self.run_paper_method(
                target,
                || target.all_scaled(|minor| minor),
                |subset| target.scaled(subset),
                warnings,
            )?
        {
            // FPM2MAT takes each entry from one triangle. A large matrix is accurate only if all triangles
            // are fitted.
            if self.method == Method::Fpm2mat && warnings.is_empty() {
                general::fit_given_triangles(target, &mut a);
            }
            outcome = outcome.or(verify_floats(target, a, tolerance)?);
        }
        Ok(outcome)
    }

    /// Runs PM2MAT on `all_minors()`, or FPM2MAT on the small minors.
    fn run_paper_method<T: SolverScalar>(
        &self,
        target: &Target<'_>,
        all_minors: impl FnOnce() -> Vec<T>,
        minor: impl Fn(&Subset) -> Option<T>,
        warnings: &mut Warnings,
    ) -> Result<Option<Array2<T>>, Error> {
        Ok(match self.method {
            Method::Fpm2mat => crate::pm2mat::fpm2mat(target.n(), minor, warnings, &self.monitor)?,
            _ => crate::pm2mat::pm2mat(all_minors(), warnings, &self.monitor)?,
        })
    }
}

/// Verifies the scaled matrix `a`. Its real part is tried first, since a double root leaves imaginary noise.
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

/// A matrix with these principal minors, verified against every one of them.
///
/// The input is either all minors, which takes O(n·2ⁿ) operations, or a selection that includes all those of
/// order 3 at most, which takes O(n³). The matrix is exact if the minors are exact and fractions suffice.
/// Otherwise it is real if possible. It is symmetric, Hermitian or nonnegative if a diagonal similarity makes
/// it so, and is balanced otherwise.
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
/// 3.4), in O(2ⁿ) operations. Success is guaranteed only for an off-diagonal full (ODF) matrix.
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
/// Success is guaranteed only for an off-diagonal full (ODF) matrix.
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
