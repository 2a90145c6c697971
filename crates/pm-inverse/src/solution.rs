//! What a search for a matrix returns.

use std::fmt;

use pm_core::assignment::Outcome;
use pm_types::Subset;

use crate::Warning;

/// An algorithm that looks for a matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The general solver, which aims to find a matrix whenever there is one.
    #[default]
    Auto,
    /// PM2MAT (Griffin and Tsatsomeros 2006, Section 3), from all minors.
    Pm2mat,
    /// FPM2MAT (their Section 5), from the minors of order 3 at most.
    Fpm2mat,
}

impl Method {
    /// A fixed name in lower case, such as `pm2mat`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Pm2mat => "pm2mat",
            Self::Fpm2mat => "fpm2mat",
        }
    }
}

/// Something that a user of a solution should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// Some minors were so small beside the others that they were taken for rounding
    /// noise at zeros. The residual is under the second set of units alone.
    IgnoredNoise,
    /// The matrix splits into these blocks. Each may be transposed alone, and the
    /// entries on one side of them are free.
    Reducible(Vec<Subset>),
    /// The minor on this subset is so small beside the larger ones that the residual
    /// lets it pass, though it is off by a good share of itself.
    LooseMinor(Subset),
    /// Only a selection was given, and a matrix with other minors may fit it too.
    SelectionOnly,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::IgnoredNoise => {
                f.write_str("Minors below 1e-11 of their scale were taken for rounding noise at zeros.")
            }
            Self::Reducible(blocks) => write!(
                f,
                "The matrix is reducible, with the blocks {}. The minors leave more freedom than diagonal similarity \
                 and transposition: each block may be transposed alone, and the entries above the blocks are free.",
                blocks.iter().map(Subset::to_string).collect::<Vec<_>>().join(" ")
            ),
            Self::LooseMinor(subset) => write!(
                f,
                "The minor on {subset} agrees only relative to the far larger minors, not to its own size."
            ),
            Self::SelectionOnly => {
                f.write_str("Only the given minors were checked; they need not determine the others.")
            }
        }
    }
}

/// The result of a search for a matrix.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Solution {
    /// What was found.
    pub outcome: Outcome,
    /// The method that ran.
    pub method: Method,
    /// What the paper's algorithms met on their way.
    pub warnings: Vec<Warning>,
    /// Remarks on a verified matrix.
    pub notes: Vec<Note>,
}
