//! Signs that the input is outside the class of matrices for which PM2MAT is guaranteed to work.

use std::collections::BTreeSet;
use std::fmt;

/// A sign that the minors are not those of an off-diagonal full (ODF) matrix (Definition 2.3), for which
/// PM2MAT is guaranteed to work. The result is verified regardless, and may still be right.
///
/// Two matrices are *dot similar* if they have the same diagonal and the same products aᵢⱼ·aⱼᵢ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// A submatrix or Schur complement has a zero off its diagonal.
    OffDiagonalZero,
    /// More than one dot similarity gives a difference of rank one.
    SeveralSolutions,
    /// No dot similarity gives a difference of rank one.
    LooksInconsistent,
}

impl Warning {
    /// A fixed name in lower case, such as `off-diagonal-zero`.
    pub fn name(self) -> &'static str {
        match self {
            Self::OffDiagonalZero => "off-diagonal-zero",
            Self::SeveralSolutions => "several-solutions",
            Self::LooksInconsistent => "looks-inconsistent",
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OffDiagonalZero => "a submatrix or Schur complement has a zero off its diagonal",
            Self::SeveralSolutions => "there was more than one way to reach a difference of rank one",
            Self::LooksInconsistent => {
                "no difference of rank one could be reached, so the minors look inconsistent"
            }
        })
    }
}

pub(crate) type Warnings = BTreeSet<Warning>;
