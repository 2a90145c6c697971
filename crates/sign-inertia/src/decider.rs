//! The entry points, which try the linear-time arguments before the search.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use pm_types::{Cancelled, Inertia, Monitor, Real, SparseMatrix, Subset, Verdict};

use crate::analysis::Analysis;
use crate::cover::Cover;
use crate::graph::Graph;
use crate::search::Search;
use crate::{Assumed, Decision, Error, Method, Reason, SignPattern, Singularity, TermConflict};

/// The default limit on a search. A pattern that needs longer is reported as undecided.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// Answers questions about sign patterns, with a time limit and a monitor.
///
/// ```
/// use std::time::Duration;
///
/// let decider = sign_inertia::Decider::new().time_limit(Duration::from_secs(5));
/// assert_eq!(decider.sign_nonsingular(&"++;+-".parse()?), sign_inertia::Verdict::Holds);
/// # Ok::<(), sign_inertia::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Decider {
    time_limit: Duration,
    monitor: Monitor,
}

impl Default for Decider {
    fn default() -> Self {
        Self { time_limit: DEFAULT_TIME_LIMIT, monitor: Monitor::default() }
    }
}

impl Decider {
    /// Creates a decider with the default time limit and no monitor.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how long a search may run before it ends as undecided. The default is 60 seconds.
    pub fn time_limit(mut self, time_limit: Duration) -> Self {
        self.time_limit = time_limit;
        self
    }

    /// Reports progress to `monitor`. For a search, that is the elapsed fraction of its time limit.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// Returns a monitor that forwards progress, and cancels once the time limit has passed from now.
    fn deadline(&self) -> Monitor {
        let start = Instant::now();
        let Self { time_limit, monitor } = self.clone();
        let millis = |time: Duration| u64::try_from(time.as_millis()).unwrap_or(u64::MAX);
        Monitor::new(move |_| match start.elapsed() {
            spent if spent < time_limit && monitor.report(millis(spent), millis(time_limit)).is_ok() => {
                ControlFlow::Continue(())
            }
            _ => ControlFlow::Break(()),
        })
    }

    /// See [`decide`]. The result is also undecided if the monitor cancels the search.
    pub fn decide(&self, pattern: &SignPattern) -> Decision {
        let deadline = self.deadline();
        let graph = &pattern.graph;
        let cover = Cover::of(&pattern.matching);
        let analysis = Analysis::new(graph, &pattern.matching);
        let inertia = cover.inertia(graph);
        if analysis.components.is_empty() {
            return Decision::Determined { inertia, reason: analysis.reason };
        }
        let search = Search { pattern, cover: &cover, analysis: &analysis, deadline: &deadline };
        match search.witnesses() {
            Ok(None) => Decision::Determined { inertia, reason: Reason::Search },
            Ok(Some(witnesses)) => Decision::NotDetermined { witnesses: Box::new(witnesses) },
            Err(_) => Decision::Undecided { attainable: inertia },
        }
    }

    /// See [`sign_nonsingular`].
    pub fn sign_nonsingular(&self, pattern: &SignPattern) -> Verdict<Singularity> {
        if let Some(block) = pattern.matching.zero_block(&pattern.graph) {
            return Verdict::Fails(Singularity::ZeroBlock(block));
        }
        match self.decide(pattern) {
            Decision::Determined { .. } => Verdict::Holds,
            Decision::NotDetermined { witnesses } => Verdict::Fails(Singularity::TwoInertias(witnesses)),
            Decision::Undecided { .. } => Verdict::Undecided,
        }
    }

    /// Finds a sign-admissible sequence (Theorem 5.1): a nested sequence of sign-nonsingular principal
    /// submatrices, given as the one or two indices that each step adds. Each submatrix is proved
    /// sign-nonsingular, which takes about n calls of [`decide`].
    ///
    /// Returns `None` if the pattern is not sign-nonsingular, or if no sequence is found within the time
    /// limit.
    pub fn admissible_sequence(&self, pattern: &SignPattern) -> Option<Vec<Subset>> {
        let deadline = self.deadline();
        crate::admissible::sequence(pattern, &self.clone().monitor(deadline.clone()), &deadline)
    }

    /// See [`equisignum()`].
    ///
    /// # Errors
    /// As that function.
    pub fn equisignum<T: Real>(&self, a: &SparseMatrix<T>) -> Result<Verdict<TermConflict>, Error> {
        Ok(match crate::equisignum::conflict(&Graph::from_sparse(a)?, &self.deadline()) {
            Ok(None) => Verdict::Holds,
            Ok(Some(conflict)) => Verdict::Fails(conflict),
            Err(Cancelled) => Verdict::Undecided,
        })
    }

    /// See [`assume_nonsingular`](crate::assume_nonsingular). The time limit does not apply.
    ///
    /// # Errors
    /// As that function, and if the monitor cancels it.
    pub fn assume_nonsingular(&self, pattern: &SignPattern, method: Method) -> Result<Assumed, Error> {
        crate::assumed::assume(pattern, method, &self.monitor)
    }

    /// See [`numeric`](crate::numeric()). The time limit does not apply.
    ///
    /// # Errors
    /// As that function, and if the monitor cancels it.
    pub fn numeric<T: Real>(&self, a: &SparseMatrix<T>) -> Result<Inertia, Error> {
        Ok(pm_exact::Eliminator::new().monitor(self.monitor.clone()).sparse_inertia(a)?)
    }
}

/// Decides whether all symmetric matrices with this pattern have the same inertia. By Theorem 7.1 they do
/// if and only if none of them has a rank below the [term rank](SignPattern::term_rank).
///
/// Quasi-definite patterns, odd cycles and the other cases that [`Reason`] lists take linear time. So do
/// most patterns that do not determine the inertia. The problem is NP-hard in general (Corollary 7.4), so
/// the remaining cases go to a SAT solver, for at most 60 seconds.
///
/// ```
/// let decision = sign_inertia::decide(&"+0++;0+++;++-0;++0-".parse()?);
/// assert!(matches!(decision, sign_inertia::Decision::Determined { inertia, .. } if inertia.positive == 2));
/// # Ok::<(), sign_inertia::Error>(())
/// ```
pub fn decide(pattern: &SignPattern) -> Decision {
    Decider::new().decide(pattern)
}

/// Decides whether every symmetric matrix with this pattern is nonsingular, at the same cost as [`decide`].
///
/// ```
/// assert!(sign_inertia::sign_nonsingular(&"++;++".parse()?).witness().is_some());
/// # Ok::<(), sign_inertia::Error>(())
/// ```
pub fn sign_nonsingular(pattern: &SignPattern) -> Verdict<Singularity> {
    Decider::new().sign_nonsingular(pattern)
}

/// Decides whether a square matrix has an *equisignum* determinant: its Leibniz expansion has nonzero
/// terms, and they all have the same sign (Section 2). Every matrix with the same signs is then
/// nonsingular, whether symmetric or not.
///
/// Proving this may need a SAT solver, which runs for at most 60 seconds.
///
/// # Errors
/// If `a` is not square or has more than 10⁸ rows, or an entry is NaN or infinite.
///
/// ```
/// let a = sign_inertia::SparseMatrix::from_dense(&ndarray::array![[1, 1], [-1, 1]]);
/// assert_eq!(sign_inertia::equisignum(&a)?, sign_inertia::Verdict::Holds);
/// # Ok::<(), sign_inertia::Error>(())
/// ```
pub fn equisignum<T: Real>(a: &SparseMatrix<T>) -> Result<Verdict<TermConflict>, Error> {
    Decider::new().equisignum(a)
}
