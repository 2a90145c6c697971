//! The classes, and the answer to whether a matrix is in one.

use std::fmt;

use pm_types::{Minor, Rational, Subset, Verdict};

/// A class of square matrices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// Every principal minor is positive.
    P,
    /// No principal minor is negative.
    P0,
    /// A P-matrix with p(S+i)·p(S+j) ≥ p(S)·p(S+i+j) for all S, i and j (Gantmacher, Krein and Kotelyanskii).
    Gkk,
    /// A symmetric P-matrix.
    PositiveDefinite,
    /// A symmetric P0-matrix.
    PositiveSemidefinite,
    /// A P-matrix with no positive entry off its diagonal: a nonsingular M-matrix.
    M,
}

impl Class {
    pub(super) fn bound(self) -> Bound {
        if matches!(self, Self::P0 | Self::PositiveSemidefinite) {
            Bound::Nonnegative
        } else {
            Bound::Positive
        }
    }
}

/// What a class asks of each principal minor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bound {
    Positive,
    Nonnegative,
}

impl Bound {
    #[inline]
    pub(super) fn admits(self, sign: pm_types::Sign) -> bool {
        sign as i8 >= i8::from(self == Self::Positive)
    }
}

/// Why a matrix is not in a class.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// A principal minor that is negative, or zero where the class needs it positive.
    Minor(Minor<Rational>),
    /// A positive entry off the diagonal, as a minor of order 1.
    PositiveEntry(Minor<Rational>),
    /// An entry that differs from its mirror image, or from the conjugate of that.
    NotSymmetric {
        /// The entry's row.
        row: usize,
        /// Its column.
        col: usize,
    },
    /// A Hadamard–Fischer inequality `left` ≥ `right` that does not hold.
    Inequality {
        /// The subset S.
        subset: Subset,
        /// The indices i and j.
        pair: [usize; 2],
        /// p(S+i)·p(S+j).
        left: Rational,
        /// p(S)·p(S+i+j).
        right: Rational,
    },
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Minor(minor) => write!(f, "the minor on {} is {}", minor.rows, minor.value),
            Self::PositiveEntry(entry) => {
                write!(f, "the entry in row {}, column {} is positive", entry.rows[0] + 1, entry.cols[0] + 1)
            }
            Self::NotSymmetric { row, col } => {
                write!(f, "it is not symmetric at entries ({0},{1}) and ({1},{0})", row + 1, col + 1)
            }
            Self::Inequality { subset, pair: [i, j], .. } => {
                write!(f, "p(S+i)·p(S+j) < p(S)·p(S+i+j) for S = {subset}, i = {} and j = {}", i + 1, j + 1)
            }
        }
    }
}

/// How a class was decided, from the cheapest method to the most expensive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Proof {
    /// By inspecting entries.
    Entries,
    /// By elimination on a symmetric matrix, or on one that positive row scales make so.
    SymmetricElimination,
    /// By the leading minors of a Z-matrix, or a positive vector that it keeps positive.
    ZMatrix,
    /// A + Aᵀ is definite, or semidefinite.
    SymmetricPart,
    /// Positive column scales make the diagonal dominate each row.
    DiagonalDominance,
    /// A minor of order 3 at most fails.
    SmallMinors,
    /// A leading minor fails.
    LeadingMinors,
    /// By enumerating all minors.
    AllMinors,
}

impl Proof {
    /// A fixed name in lower case, such as `all-minors`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Entries => "entries",
            Self::SymmetricElimination => "symmetric-elimination",
            Self::ZMatrix => "z-matrix",
            Self::SymmetricPart => "symmetric-part",
            Self::DiagonalDominance => "diagonal-dominance",
            Self::SmallMinors => "small-minors",
            Self::LeadingMinors => "leading-minors",
            Self::AllMinors => "all-minors",
        }
    }
}

/// The answer to whether a matrix is in a class.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// `Undecided` if an irreducible component of order above 63 needs all its minors enumerated.
    /// With a tolerance, also if the matrix fails but another within the tolerance might not.
    pub verdict: Verdict<Witness>,
    /// The most expensive step that the answer needed.
    pub method: Proof,
    /// The matrix is symmetric only up to rounding, and the verdict is on (A + Aᵀ)/2.
    pub symmetrized: bool,
    /// The verdict is no, but would be yes with a tolerance of 10⁻¹².
    pub within_rounding: bool,
    /// The verdict is undecided because the matrix fails, but another within the tolerance might not.
    pub is_open_within_tolerance: bool,
}

/// A verdict on the signs of minors, with the subset of one that fails.
pub(super) type Finding = (Verdict<Subset>, Proof);

pub(super) fn finding(failure: Option<Subset>, proof: Proof) -> Finding {
    (failure.map_or(Verdict::Holds, Verdict::Fails), proof)
}
