//! What a search for a symmetric matrix returns.

use std::fmt;

use pm_core::assignment::Outcome;
use pm_types::{Integer, Subset};

use crate::plan::Plan;

/// A way to choose the cycles whose minors give the signs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Bfs`](Self::Bfs), and [`Strongest`](Self::Strongest) where noise, rounding or a missing minor calls for it.
    #[default]
    Auto,
    /// Algorithm 6, on a breadth-first tree, in O(n² + mn) operations for m edges.
    Bfs,
    /// Algorithms 4 and 5, on any tree, in O(n² + m²) operations.
    Cycles,
    /// The given cycles with the largest products of entries. Floats are then fitted by least
    /// squares, which also finds the entries that are too small for their pair's minor to show.
    Strongest,
}

impl Method {
    /// A fixed name in lower case, such as `bfs`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Bfs => "bfs",
            Self::Cycles => "cycles",
            Self::Strongest => "strongest",
        }
    }
}

/// Something that a user of a solution should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The minors are real, but this entry is imaginary, in every symmetric matrix that has them.
    Imaginary([usize; 2]),
    /// The minors are exact, but this entry is no fraction. The signs were decided and
    /// verified exactly, and then the entries were rounded.
    Irrational([usize; 2]),
    /// Entries that move no minor by more than the tolerance were set to zero.
    ZeroedBelowNoise,
    /// Some minors were so small beside the others that they were taken for rounding
    /// noise at zeros. The residual is under the second set of units alone.
    IgnoredNoise,
    /// The minor on this subset is so small beside the larger ones that the residual
    /// lets it pass, though it is off by a good share of itself.
    LooseMinor(Subset),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Imaginary([i, j]) => write!(
                f,
                "No real symmetric matrix has these minors: they give entry ({},{}) a negative square.",
                i + 1,
                j + 1
            ),
            Self::Irrational([i, j]) => write!(
                f,
                "Entry ({},{}) is no fraction, so the matrix is in floats. Its signs were decided and verified exactly.",
                i + 1,
                j + 1
            ),
            Self::LooseMinor(subset) => write!(
                f,
                "The minor on {subset} agrees only relative to the far larger minors, not to its own size."
            ),
            Self::ZeroedBelowNoise => {
                f.write_str("Each zero off the diagonal is an entry that the noise would hide.")
            }
            Self::IgnoredNoise => {
                f.write_str("Minors below 1e-11 of their scale were taken for rounding noise at zeros.")
            }
        }
    }
}

/// The result of a search for a symmetric matrix.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Solution {
    /// What was found. A matrix is symmetric and canonical, and `Inconsistent`
    /// says that no real or complex *symmetric* matrix has the minors.
    pub outcome: Outcome,
    /// The method that chose the cycles.
    pub method: Method,
    /// How many minors were asked for: those of order 1 and 2, and the cycles.
    pub queries: u64,
    /// The cycles, in the sequence in which they gave their signs.
    pub cycles: Vec<Subset>,
    /// The cycles whose minors would fit the other sign too, within rounding or noise.
    pub doubtful: Vec<Subset>,
    /// For a verified matrix, how many symmetric ones have its minors: 2^(n − components).
    pub solutions: Option<Integer>,
    /// Remarks on a verified matrix.
    pub notes: Vec<Note>,
}

impl Solution {
    /// Before any cycle is known.
    pub(crate) fn new(outcome: Outcome, method: Method, queries: u64) -> Self {
        Self {
            outcome,
            method,
            queries,
            cycles: Vec::new(),
            doubtful: Vec::new(),
            solutions: None,
            notes: Vec::new(),
        }
    }

    /// With no matrix yet, after `small` minors of order 1 and 2 and the cycles of `plan`.
    pub(crate) fn asking(plan: &Plan, small: u64) -> Self {
        let blank = Self::new(Outcome::nothing_found(), plan.method, small + plan.cycles.len() as u64);
        Self { cycles: plan.subsets().collect(), solutions: Some(plan.forest.solutions()), ..blank }
    }

    pub(crate) fn is_verified(&self) -> bool {
        self.outcome.matrix().is_some()
    }
}
