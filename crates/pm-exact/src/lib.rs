#![doc = include_str!("../README.md")]
//!
//! [`Eliminator`] takes options. For number types of your own, see [`generic`].

mod eliminator;
pub mod generic;
mod integers;
pub mod modular;
mod multimodular;
mod sparse;
mod symmetric;

pub use eliminator::{Eliminator, determinant, inertia, rank};
#[doc(hidden)]
pub use integers::{IntegerRows, exact_sqrt};
pub use ndarray;
pub use pm_types::{
    Cancelled, Inertia, InputError, Integer, Monitor, Progress, Rational, Real, SparseMatrix, Subset,
};

/// Why an elimination gave no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrix is not of the kind that the call needs.
    #[error(transparent)]
    Input(#[from] pm_types::InputError),
    /// The monitor stopped the call.
    #[error(transparent)]
    Cancelled(#[from] pm_types::Cancelled),
}
