//! The entry points, which try the cheap arguments before the search.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use pm_types::{Inertia, Monitor, Real, SparseMatrix, Subset, Verdict};

use crate::certificates::Survey;
use crate::cover::Cover;
use crate::graph::Graph;
use crate::search::Search;
use crate::{Assumed, Decision, Error, Method, Reason, SignPattern, Singularity, TermConflict};

/// Answers questions about sign patterns, with options.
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
        Self { time_limit: Duration::from_secs(60), monitor: Monitor::default() }
    }
}

impl Decider {
    /// The default decider.
    pub fn new() -> Self {
        Self::default()
    }

    /// How long a search may take before it ends undecided. The default is 60 seconds.
    pub fn time_limit(mut self, time_limit: Duration) -> Self {
        self.time_limit = time_limit;
        self
    }

    /// Reports progress to `monitor`. For a search, that is the share of its time limit.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    fn clock(&self) -> Monitor {
        let (start, Self { time_limit, monitor }) = (Instant::now(), self.clone());
        let millis = |time: Duration| u64::try_from(time.as_millis()).unwrap_or(u64::MAX);
        Monitor::new(move |_| match start.elapsed() {
            spent if spent < time_limit && monitor.report(millis(spent), millis(time_limit)).is_ok() => {
                ControlFlow::Continue(())
            }
            _ => ControlFlow::Break(()),
        })
    }

    /// See [`decide`]. It is also undecided if the monitor stops it.
    pub fn decide(&self, pattern: &SignPattern) -> Decision {
        let (clock, graph) = (self.clock(), &pattern.graph);
        let (cover, survey) = (Cover::of(&pattern.matching), Survey::new(graph, &pattern.matching));
        let inertia = cover.inertia(graph);
        if survey.parts.is_empty() {
            return Decision::Determined { inertia, reason: survey.reason };
        }
        let search = Search { pattern, cover: &cover, survey: &survey, clock: &clock };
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

    /// A sign-admissible nested sequence (Theorem 5.1), as the one or two indices that each step adds.
    /// The principal submatrix after each step is proved sign-nonsingular, which takes about n calls of [`decide`].
    ///
    /// `None` if the pattern is not sign-nonsingular, or no sequence was found within the time limit.
    pub fn admissible_sequence(&self, pattern: &SignPattern) -> Option<Vec<Subset>> {
        let clock = self.clock();
        crate::admissible::sequence(pattern, &self.clone().monitor(clock.clone()), &clock)
    }

    /// See [`equisignum()`].
    ///
    /// # Errors
    /// As that function.
    pub fn equisignum<T: Real>(&self, a: &SparseMatrix<T>) -> Result<Verdict<TermConflict>, Error> {
        let conflict = crate::equisignum::conflict(&Graph::of_sparse(a)?, &self.clock());
        Ok(conflict.map_or(Verdict::Undecided, |conflict| conflict.map_or(Verdict::Holds, Verdict::Fails)))
    }

    /// See [`assume_nonsingular`](crate::assume_nonsingular). The time limit does not apply.
    ///
    /// # Errors
    /// As that function, and if the monitor stops it.
    pub fn assume_nonsingular(&self, pattern: &SignPattern, method: Method) -> Result<Assumed, Error> {
        crate::assumed::assume(pattern, method, &self.monitor)
    }

    /// See [`numeric`](crate::numeric()). The time limit does not apply.
    ///
    /// # Errors
    /// As that function, and if the monitor stops it.
    pub fn numeric<T: Real>(&self, a: &SparseMatrix<T>) -> Result<Inertia, Error> {
        Ok(pm_exact::Eliminator::new().monitor(self.monitor.clone()).sparse_inertia(a)?)
    }
}

/// Whether all symmetric matrices with this pattern have one inertia (Theorem 7.1).
///
/// Forests that agree with their diagonal, odd cycles and quasi-definite patterns take linear time, and so do
/// most patterns that do not determine it. The question is NP-hard (Corollary 7.4), so the rest
/// goes to a SAT solver, for 60 seconds at most.
///
/// ```
/// let decision = sign_inertia::decide(&"+0++;0+++;++-0;++0-".parse()?);
/// assert!(matches!(decision, sign_inertia::Decision::Determined { inertia, .. } if inertia.positive == 2));
/// # Ok::<(), sign_inertia::Error>(())
/// ```
pub fn decide(pattern: &SignPattern) -> Decision {
    Decider::new().decide(pattern)
}

/// Whether every symmetric matrix with this pattern is nonsingular, at the cost of [`decide`].
///
/// ```
/// assert!(sign_inertia::sign_nonsingular(&"++;++".parse()?).witness().is_some());
/// # Ok::<(), sign_inertia::Error>(())
/// ```
pub fn sign_nonsingular(pattern: &SignPattern) -> Verdict<Singularity> {
    Decider::new().sign_nonsingular(pattern)
}

/// Whether the determinant of a square matrix has nonzero terms, and all of one sign. Then every
/// matrix with its signs is nonsingular, symmetric or not. A yes may take a SAT search, of 60 seconds at most.
///
/// # Errors
/// If `a` is not square or has over 10⁸ rows, or an entry is NaN or infinite.
///
/// ```
/// let a = sign_inertia::SparseMatrix::from_dense(&ndarray::array![[1, 1], [-1, 1]]);
/// assert_eq!(sign_inertia::equisignum(&a)?, sign_inertia::Verdict::Holds);
/// # Ok::<(), sign_inertia::Error>(())
/// ```
pub fn equisignum<T: Real>(a: &SparseMatrix<T>) -> Result<Verdict<TermConflict>, Error> {
    Decider::new().equisignum(a)
}
