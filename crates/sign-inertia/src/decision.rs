//! The results of the decisions about a pattern, with their evidence.

use std::fmt;

use pm_types::{Inertia, SparseMatrix, Subset};

/// The result of [`decide`](crate::decide): whether all symmetric matrices with a sign pattern have the
/// same inertia.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub enum Decision {
    /// All matrices with the pattern have the same inertia.
    #[non_exhaustive]
    Determined {
        /// That inertia.
        inertia: Inertia,
        /// The strongest argument that the proof needed.
        reason: Reason,
    },
    /// The inertia depends on the magnitudes of the entries.
    #[non_exhaustive]
    NotDetermined {
        /// Two matrices with the pattern and with different inertias.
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

/// The argument that proves that no matrix with a pattern has a rank below the term rank (Theorem 7.1).
///
/// Each argument concerns only the entries that lie in some maximum matching, since the others do not
/// affect the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Reason {
    /// Zero forcing: a row with a single remaining entry forces a null vector to be zero at that index, and
    /// repeating this reaches every index.
    Forcing,
    /// What remains after zero forcing consists of chordless odd cycles, which are nonsingular (Lemma 5.4).
    OddCycles,
    /// The graph is bipartite, with no negative diagonal entry on one side and no positive one on the
    /// other. A null vector is then zero wherever the diagonal is nonzero, and zero forcing does the rest.
    QuasiDefinite,
    /// An exhaustive search showed that no sign vector is possible for a null vector.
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
            Self::Forcing => "zero forcing shows that the rank is the term rank, whatever the nonzero entries are",
            Self::OddCycles => "what remains after zero forcing consists of chordless odd cycles, which are never singular",
            Self::QuasiDefinite => "the entries that matter form a bipartite graph, with a nonnegative diagonal on one side and a nonpositive one on the other, and zero forcing does the rest",
            Self::Search => "an exhaustive search found no sign vector for a null vector that would lower the rank",
        })
    }
}

/// A zero submatrix whose rows and columns together number more than the order of the matrix. By the
/// Frobenius–König theorem, the determinant then has no nonzero term.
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
    /// These two matrices have different inertias, so some convex combination of them is singular.
    TwoInertias(Box<[Witness; 2]>),
}
