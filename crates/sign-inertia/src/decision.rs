//! Whether signs determine an inertia, with the evidence.

use std::fmt;

use pm_types::{Inertia, SparseMatrix, Subset};

/// Whether all symmetric matrices with a sign pattern have one inertia.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub enum Decision {
    /// They do.
    #[non_exhaustive]
    Determined {
        /// That inertia.
        inertia: Inertia,
        /// The strongest argument that the proof needed.
        reason: Reason,
    },
    /// They do not.
    #[non_exhaustive]
    NotDetermined {
        /// Two that differ.
        witnesses: Box<[Witness; 2]>,
    },
    /// The time limit or the monitor stopped the search.
    #[non_exhaustive]
    Undecided {
        /// The inertia of some matrix with these signs.
        attainable: Inertia,
    },
}

/// A symmetric matrix with the signs of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The matrix.
    pub matrix: SparseMatrix<i64>,
    /// Its inertia, proved from its entries.
    pub inertia: Inertia,
}

/// Why no matrix with a pattern has a rank below the term rank (Theorem 7.1).
///
/// Each speaks of the entries that lie in some maximum matching; the others do not matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Reason {
    /// Rows with one entry left force a null vector to zero, one index after another.
    Forcing,
    /// What remains are chordless odd cycles (Lemma 5.4).
    OddCycles,
    /// Each entry joins a side with no negative diagonal entry to a side with no positive
    /// one, so a null vector is zero wherever the diagonal is not.
    QuasiDefinite,
    /// A complete search found no signs that a null vector could have.
    Search,
}

impl Reason {
    /// A fixed name in lower case, such as `quasi-definite`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Forcing => "forcing",
            Self::OddCycles => "odd-cycles",
            Self::QuasiDefinite => "quasi-definite",
            Self::Search => "search",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Forcing => "the zeros alone keep the rank at the term rank, whatever the other entries are",
            Self::OddCycles => "apart from rows that the zeros settle, the pattern is chordless odd cycles, which are never singular",
            Self::QuasiDefinite => "the entries that matter join a side with a nonnegative diagonal to one with a nonpositive diagonal, and the zeros settle the rest",
            Self::Search => "a complete search found no signs for a null vector that would lower the rank",
        })
    }
}

/// Rows and columns that meet in zeros only, and together number more than the order.
/// So the determinant has no nonzero term.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ZeroBlock {
    /// The rows.
    pub rows: Subset,
    /// The columns.
    pub cols: Subset,
}

/// Why a pattern is not sign-nonsingular.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Singularity {
    /// Every matrix with these signs is singular.
    ZeroBlock(ZeroBlock),
    /// Two have different inertias, so one on the segment between them is singular.
    TwoInertias(Box<[Witness; 2]>),
}
