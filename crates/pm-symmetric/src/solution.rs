//! The result of a search for a symmetric matrix.

use std::fmt;

use pm_core::assignment::Outcome;
use pm_types::{Integer, Subset};

use crate::cycle_basis::CycleBasis;

/// A way to choose the cycles whose minors give the signs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Bfs`](Self::Bfs), and [`Strongest`](Self::Strongest) where noise, rounding or a missing minor calls
    /// for it.
    #[default]
    Auto,
    /// Algorithm 6, on a breadth-first tree, in O(n² + mn) operations for m edges.
    Bfs,
    /// Algorithms 4 and 5, on any tree, in O(n² + m²) operations.
    Cycles,
    /// The given cycles with the largest products of entries. Floats are then fitted by least
    /// squares, which also finds the entries that are too small to show in a minor of order 2.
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
    /// The minors are exact, but this entry is irrational. The signs were decided and
    /// verified exactly, and then the entries were rounded.
    Irrational([usize; 2]),
    /// Entries that move no minor by more than the tolerance were set to zero.
    ZeroedBelowNoise,
    /// Some minors were so small relative to the others that they were treated as zeros with rounding noise.
    /// The [residual](pm_core::assignment#the-residual) uses only the scale factors that were fitted without
    /// them.
    IgnoredNoise,
    /// The minor on this subset has a large relative error. It passes verification only because it is much
    /// smaller than the other minors.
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
                "Entry ({},{}) is not a fraction, so the matrix is in floats. Its signs were decided and verified exactly.",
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
    /// The cycles, in the order in which they gave their signs.
    pub cycles: Vec<Subset>,
    /// The cycles with an uncertain sign, whose minors would fit the other sign too within rounding or noise.
    pub doubtful: Vec<Subset>,
    /// For a verified matrix, how many symmetric ones have its minors: 2^(n − components).
    pub solutions: Option<Integer>,
    /// Notes on a verified matrix.
    pub notes: Vec<Note>,
}

impl Solution {
    /// A solution without any cycles.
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

    /// A solution that has no matrix yet, and has used `small` minors of order 1 and 2 and the cycles of
    /// `basis`.
    pub(crate) fn pending(basis: &CycleBasis, small: u64) -> Self {
        let blank = Self::new(Outcome::nothing_found(), basis.method, small + basis.cycles.len() as u64);
        Self { cycles: basis.subsets().collect(), solutions: Some(basis.forest.solutions()), ..blank }
    }

    pub(crate) fn is_verified(&self) -> bool {
        self.outcome.matrix().is_some()
    }
}
