//! The result of a search for a matrix.

use std::fmt;

use pm_core::assignment::Outcome;
use pm_types::Subset;

use crate::pm2mat::Warning;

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
    /// Some minors were so small relative to the others that they were treated as zeros with rounding noise.
    /// The [residual](pm_core::assignment#the-residual) uses only the scale factors that were fitted without
    /// them.
    IgnoredNoise,
    /// The matrix is reducible, with these irreducible components. Each may be transposed separately, and the
    /// entries above the diagonal blocks are free.
    Reducible(Vec<Subset>),
    /// The minor on this subset has a large relative error. It passes verification only because it is much
    /// smaller than the other minors.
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
    /// The warnings of PM2MAT or FPM2MAT.
    pub warnings: Vec<Warning>,
    /// Notes on a verified matrix.
    pub notes: Vec<Note>,
}
