//! The errors of this crate.

use pm_types::{Cancelled, InputError, Subset};

/// Bad input, or a cancelled call. Minors that no symmetric matrix has are not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Minors(pm_core::Error),
    #[error("the matrices have different orders, {0} and {1}")]
    DifferentOrders(usize, usize),
    #[error("the tree holds ({},{}), which is not a nonzero entry off the diagonal", row.saturating_add(1), col.saturating_add(1))]
    NotAnEdge { row: usize, col: usize },
    #[error("the entry ({},{}) closes a cycle in the tree", row + 1, col + 1)]
    TreeHasCycle { row: usize, col: usize },
    #[error("the tree does not join {} and {}, though their entry is not zero", row + 1, col + 1)]
    TreeNotSpanning { row: usize, col: usize },
    #[error("the cycle on {subset} has no zero entry, so its sign cannot be zero")]
    ZeroCycleSign { subset: Subset },
    #[error("the entry in row {}, column {} is not a fraction, and is outside the range of floats", row + 1, col + 1)]
    EntryOutOfRange { row: usize, col: usize },
}

impl From<pm_core::Error> for Error {
    fn from(error: pm_core::Error) -> Self {
        match error {
            pm_core::Error::Input(input) => input.into(),
            pm_core::Error::Cancelled(cancelled) => cancelled.into(),
            other => Self::Minors(other),
        }
    }
}
