//! The result of a search for a Gaussian with given entropies.

use std::fmt;

use ndarray::Array2;
use pm_types::{Subset, Verdict};

/// Why no Gaussian has the given entropies, even if each is off by the tolerance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Witness {
    /// Two variables would have negative mutual information, given the others in the subset.
    #[non_exhaustive]
    AboveBound {
        /// The set S.
        subset: Subset,
        /// Its members i and j.
        pair: [usize; 2],
        /// h(S).
        given: f64,
        /// h(S−i) + h(S−j) − h(S−i−j), which is less.
        bound: f64,
    },
    /// Other entropies rule out this value. Any of them may be the one at fault.
    #[non_exhaustive]
    Contradiction {
        /// Its variables.
        subset: Subset,
        /// A set whose own entropies contradict each other already.
        within: Subset,
        /// The entropy as it was given.
        given: f64,
        /// The nearest value that the others allow, if they allow a positive determinant.
        implied: Option<f64>,
    },
    /// A selection of entropies determines the matrix, and its submatrix on this subset is not positive
    /// definite.
    NotDefinite(Subset),
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AboveBound { subset, pair: [i, j], .. } => {
                write!(
                    f,
                    "the entropy of {subset} is so high that variables {} and {} would have negative mutual information",
                    i + 1,
                    j + 1
                )
            }
            Self::Contradiction { subset, within, .. } => {
                write!(f, "the entropy of {subset} contradicts those of other subsets of {within}")
            }
            Self::NotDefinite(subset) => {
                write!(f, "the matrix with these entropies is not positive definite on {subset}")
            }
        }
    }
}

/// The result of a search for a Gaussian.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Solution {
    /// `Undecided` if there is neither a covariance within the tolerance nor a proof that none exists.
    pub verdict: Verdict<Witness>,
    /// If it holds: a positive definite matrix with canonical signs, whose every given entropy was computed
    /// again.
    pub covariance: Option<Array2<f64>>,
    /// The largest error of an entropy, in nats, for that covariance or else the closest candidate.
    pub residual: Option<f64>,
    /// The subsets whose entropies a selection lacks; the first thousand, if there are more.
    pub needs: Vec<Subset>,
}

impl Solution {
    pub(super) fn new(verdict: Verdict<Witness>) -> Self {
        Self { verdict, covariance: None, residual: None, needs: Vec::new() }
    }
}
