#![doc = include_str!("../README.md")]
//!
//! Use an [`Eliminator`] to report progress or to cancel a call. For other number types, see [`generic`].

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

/// The error type of this crate.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrix does not meet the requirements of the call.
    #[error(transparent)]
    Input(#[from] pm_types::InputError),
    /// The monitor cancelled the call.
    #[error(transparent)]
    Cancelled(#[from] pm_types::Cancelled),
}
