//! The errors of this crate.

use pm_types::{Cancelled, InputError};

/// Bad input, or a cancelled call. Minors that no matrix has are not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A minor or an entry is NaN or infinite, or a matrix is not square.
    #[error(transparent)]
    Input(#[from] InputError),
    /// Two matrices to compare have different orders.
    #[error("the matrices have different orders, {0} and {1}")]
    DifferentOrders(usize, usize),
    /// The monitor stopped the call.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The minors of a candidate could not be computed.
    #[error(transparent)]
    Minors(pm_core::Error),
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

impl From<pm_exact::Error> for Error {
    fn from(error: pm_exact::Error) -> Self {
        pm_core::Error::from(error).into()
    }
}
