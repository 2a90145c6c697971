//! Exact elimination: determinants, leading minors, rank and inertia.
//!
//! Entries are any [`Real`](pm_types::Real): machine integers, big integers,
//! fractions, or floats taken at their binary value. Nothing is rounded and
//! nothing overflows. For number types of your own, see [`generic`].
//!
//! ```
//! use ndarray::array;
//!
//! let a = array![[0, 2, 1], [2, 0, 1], [1, 1, 1]];
//! assert_eq!(pm_exact::determinant(&a)?, 0.into());
//! assert_eq!(pm_exact::rank(&a)?, 2);
//! assert_eq!(pm_exact::inertia(&a)?.negative, 1);
//! # Ok::<(), pm_exact::Error>(())
//! ```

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
