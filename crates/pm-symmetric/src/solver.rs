//! The entry points, which choose the arithmetic and the cycles.

use pm_core::assignment::{Given, Matrix, Outcome, Target};
use pm_types::{InputError, Monitor, Subset, Tolerance};

use crate::canonical::canonical_matrix;
use crate::cycle_basis::CycleBasis;
use crate::entry::Sealed;
use crate::forest::Forest;
use crate::graph::Graph;
use crate::oracle::Oracle;
use crate::queries::{MinorSource, Stop};
use crate::{Entry, Error, Method, Note, Solution};

/// Finds the symmetric matrix with given principal minors, with options.
///
/// ```
/// use pm_symmetric::{Minors, Solver, Tolerance};
///
/// let noisy = Minors::new(vec![1.001, 0.999, 0.75, 1.0, 0.751, 0.749, 0.501])?;
/// let solution = Solver::new().tolerance(Tolerance::new(1e-2)?).solve(&noisy)?;
/// assert!(solution.outcome.matrix().is_some() && solution.doubtful.is_empty());
/// # Ok::<(), pm_symmetric::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Solver {
    pub(crate) method: Method,
    pub(crate) tolerance: Tolerance,
    pub(crate) monitor: Monitor,
    pub(crate) tree: Option<Vec<[usize; 2]>>,
}

impl Default for Solver {
    fn default() -> Self {
        Self { method: Method::Auto, tolerance: Tolerance::RESIDUAL, monitor: Monitor::default(), tree: None }
    }
}

impl Solver {
    /// The default solver.
    pub fn new() -> Self {
        Self::default()
    }

    /// How the cycles are chosen.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// The largest [residual](pm_core::assignment#the-residual) that counts as verified. A value above the
    /// default of 10⁻⁹ also declares that each minor may carry that much noise.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Makes the result [canonical for this tree](crate::canonical_for_tree), on which
    /// [`Method::Cycles`] then runs. The default is the breadth-first tree.
    pub fn tree(mut self, tree: &[[usize; 2]]) -> Self {
        self.tree = Some(tree.to_vec());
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
    /// As [`solve`], if the chosen tree does not span the graph, and if the monitor stops it.
    pub fn solve(&self, minors: &impl Given) -> Result<Solution, Error> {
        self.solve_target(&Target::new(minors)?.monitor(self.monitor.clone()))
    }

    /// This is not generic, so that it is compiled once.
    fn solve_target(&self, target: &Target<'_>) -> Result<Solution, Error> {
        let mut found = if target.is_exact() {
            let mut source = MinorSource::new(target.n(), &self.monitor, |subset| Ok(target.exact(subset)));
            self.solve_exactly(&mut source, Some(target))
        } else {
            self.solve_in_floats(target)
        };
        if target.is_exact() && self.expects_noise() && !found.as_ref().is_ok_and(Solution::is_verified) {
            found = self.solve_in_floats(target);
        }
        self.finish(found, target.is_real())
    }

    /// Asks `oracle` only for the minors that are needed, for any n. Those are n(n+1)/2 + m − n + components
    /// minors for m edges. If floats leave a sign uncertain or a minor inaccurate, [`Method::Auto`] asks for
    /// more.
    ///
    /// The matrix is compared with the minors that were asked for, so it is right if any symmetric matrix is.
    /// In floats, each difference is measured relative to the terms of its minor.
    ///
    /// # Errors
    /// As [`Solver::solve`], and if the oracle fails.
    pub fn solve_from_oracle<O: Oracle<Value: Entry>>(&self, mut oracle: O) -> Result<Solution, Error> {
        let n = oracle.n();
        let mut is_real = true;
        let found = if O::Value::EXACT && !self.expects_noise() {
            let ask = |subset: &Subset| Ok(oracle.minor(subset)?.and_then(|minor| minor.fraction()));
            self.solve_exactly(&mut MinorSource::new(n, &self.monitor, ask), None)
        } else {
            let ask = |subset: &Subset| {
                let Some(minor) = oracle.minor(subset)? else { return Ok(None) };
                let minor =
                    minor.widened().ok_or_else(|| InputError::MinorNotFinite { subset: subset.clone() })?;
                is_real &= minor.mantissa().im == 0.0;
                Ok(Some(minor))
            };
            self.solve_from_float_oracle(&mut MinorSource::new(n, &self.monitor, ask))
        };
        self.finish(found, is_real)
    }

    /// Whether the caller has declared, by raising the tolerance, that the minors are noisy.
    pub(crate) fn expects_noise(&self) -> bool {
        self.tolerance > Tolerance::RESIDUAL
    }

    /// The cycle basis that `method` prefers. Where the method allows, it uses only minors that `target`
    /// holds.
    pub(crate) fn cycle_basis(
        &self,
        method: Method,
        graph: &Graph,
        target: Option<&Target<'_>>,
        strengths: impl FnOnce() -> Vec<f64>,
    ) -> Result<CycleBasis, Error> {
        if method == Method::Cycles {
            return Ok(CycleBasis::cycles(
                graph,
                Forest::chosen_or_breadth_first(graph, self.tree.as_deref())?,
                &self.monitor,
            )?);
        }
        let bfs = CycleBasis::bfs(graph);
        let Some(given) = target.map(Target::subsets) else { return Ok(bfs) };
        let is_lacking = |given: &[Subset]| bfs.subsets().any(|cycle| given.binary_search(&cycle).is_err());
        if method == Method::Strongest || (method == Method::Auto && given.is_some_and(is_lacking)) {
            return Ok(CycleBasis::strongest(graph, &strengths(), given).unwrap_or(bfs));
        }
        Ok(bfs)
    }

    /// Brings a verified matrix into canonical form and completes the notes.
    fn finish(&self, found: Result<Solution, Stop>, minors_are_real: bool) -> Result<Solution, Error> {
        let mut solution = match found {
            Ok(solution) => solution,
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::Missing(mut needs)) => {
                needs.sort();
                return Ok(Solution::new(Outcome::incomplete(needs), self.method, 0));
            }
        };
        let Outcome::Verified { matrix, .. } = &mut solution.outcome else {
            return Ok(Solution { solutions: None, notes: Vec::new(), ..solution });
        };
        let tree = self.tree.as_deref();
        // The paper's two methods already leave the entries of their own tree positive.
        if solution.method == Method::Strongest || (solution.method == Method::Bfs && tree.is_some()) {
            *matrix = canonical_matrix(matrix, tree)?.0;
        }
        if let Matrix::Complex(a) = matrix
            && minors_are_real
            && let Some(((i, j), _)) = a.indexed_iter().find(|(_, entry)| entry.im != 0.0)
        {
            solution.notes.insert(0, Note::Imaginary([i, j]));
        }
        Ok(solution)
    }
}

/// The canonical symmetric matrix with these principal minors, verified against each of them.
///
/// A selection must hold the minors of order 1 and 2, and enough chordless cycles. Finding the
/// matrix takes O(n² + mn) operations for m edges; verifying it costs as much as computing the
/// minors. The matrix is exact if the minors are and its entries are fractions.
///
/// # Errors
/// If a minor is NaN or infinite, or an irrational entry is outside the range of floats.
///
/// ```
/// use pm_symmetric::{Minors, Outcome};
///
/// let not_symmetric = Minors::new(vec![1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 2.0])?;
/// assert!(matches!(pm_symmetric::solve(&not_symmetric)?.outcome, Outcome::Inconsistent { .. }));
/// # Ok::<(), pm_symmetric::Error>(())
/// ```
pub fn solve(minors: &impl Given) -> Result<Solution, Error> {
    Solver::new().solve(minors)
}
