//! The error type.

use pm_types::{Cancelled, InputError};

/// The input is invalid, or the call was cancelled.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Elimination(pm_exact::Error),
    #[error("a pattern of order {n} exceeds the limit of 10⁸ rows")]
    TooLarge { n: usize },
    #[error("expected +, - or 0 in row {}, column {}, found `{found}`", row + 1, col + 1)]
    NotASign { row: usize, col: usize, found: char },
    #[error("every matrix with this pattern is singular: its term rank is {term_rank}, and its order is {n}")]
    AlwaysSingular { term_rank: usize, n: usize },
}

impl From<pm_exact::Error> for Error {
    fn from(error: pm_exact::Error) -> Self {
        match error {
            pm_exact::Error::Input(input) => input.into(),
            pm_exact::Error::Cancelled(cancelled) => cancelled.into(),
            other => Self::Elimination(other),
        }
    }
}
