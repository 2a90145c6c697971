//! The result of comparing two matrices.

use pm_core::assignment::{Difference, Number};
use pm_types::Verdict;

/// A diagonal similarity: A = D·B·D⁻¹, or A = D·Bᵀ·D⁻¹.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Similarity {
    /// The diagonal of D.
    pub diagonal: Vec<Number>,
    /// Whether B is transposed.
    pub transposed: bool,
}

/// How two matrices were compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// By a diagonal similarity.
    Similarity,
    /// By comparing all minors. A difference may be found among those up to some order.
    AllMinors,
    /// By det(A + X) at random points. A difference is confirmed on its witness. In exact arithmetic, a claim
    /// of equivalence is wrong with a probability below 2⁻⁸⁰ while the minors have under 10⁸ digits. In
    /// floats, it is evidence but not a proof.
    RandomPoints,
    /// By the minor on a shortest cycle through an entry that no diagonal similarity matches.
    Cycle,
}

impl Comparison {
    /// A fixed name in lower case, such as `random-points`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Similarity => "similarity",
            Self::AllMinors => "all-minors",
            Self::Cycle => "cycle",
            Self::RandomPoints => "random-points",
        }
    }
}

/// The answer to whether two matrices have the same principal minors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equivalence {
    /// `Undecided` only in floats, if det(A + X) differs but no minor was found that does.
    pub verdict: Verdict<Difference>,
    /// If the matrices are equivalent, a diagonal similarity if there is one.
    pub similarity: Option<Similarity>,
    /// The method that decided the question.
    pub method: Comparison,
}
