//! Notes on a kernel or a covariance.

use std::fmt;

/// Something that a user of a kernel or a covariance should know.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// The matrix was symmetric only up to rounding, and its symmetric part was taken.
    Symmetrized,
    /// An eigenvalue was out of range within the tolerance, and was brought into it.
    Clipped,
    /// Some items occur together more often than sampling error explains.
    #[non_exhaustive]
    Attraction {
        /// How many such pairs there are.
        pairs: usize,
        /// The pair with the strongest evidence.
        clearest: [usize; 2],
    },
    /// The baskets are too few to determine the signs of some entries.
    #[non_exhaustive]
    DoubtfulSigns {
        /// The number of such entries above the diagonal.
        entries: usize,
    },
    /// No basket is empty.
    NoEmptyBasket,
    /// The counts show too little repulsion to improve on independent items.
    Independent,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symmetrized => {
                f.write_str("A matrix is symmetric only up to rounding, so its symmetric part was taken.")
            }
            Self::Clipped => f.write_str("An eigenvalue was out of range by rounding alone, and was clipped."),
            Self::Attraction { pairs, clearest: [i, j] } => write!(
                f,
                "Some items attract each other, which no symmetric kernel can express: {pairs} {}, most clearly at indices {} and {}.",
                if *pairs == 1 { "pair" } else { "pairs" },
                i + 1,
                j + 1
            ),
            Self::DoubtfulSigns { entries } => write!(f, "The baskets are too few to be sure of every sign: that of {entries} of the pairs is within the noise."),
            Self::NoEmptyBasket => f.write_str(
                "The data has no empty basket. If those were dropped, the items seem to repel each other more than they do.",
            ),
            Self::Independent => f.write_str("The counts gave no kernel that fits better than independent items."),
        }
    }
}
