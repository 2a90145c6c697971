#![doc = include_str!("../README.md")]
//!
//! Use a [`Reducer`] to set a tolerance or a monitor. For other fields, see [`generic`].
//!
//! The numbers of definitions, theorems and equations in this crate refer to the paper cited above.

mod algorithm;
mod bidiagonal;
mod counting;
mod descending;
mod diagram;
mod error;
mod field;
pub mod generic;
mod lacunary;
mod nearby;
mod positivity;
mod reducer;
mod reduction;
mod robust_minor;

pub use bidiagonal::{Bidiagonal, Factor, FactorKind};
pub use descending::{Block, Factorization, RankViolation};
pub use diagram::Diagram;
pub use error::Error;
pub use ndarray;
pub use pm_types::{
    Cancelled, InputError, Integer, Minor, Monitor, Progress, Rational, Real, Subset, Tolerance, Verdict,
};
pub use positivity::{Class, Decision};
pub use reducer::{Reducer, check, factor, random_totally_nonnegative, rank, reduce, restore};
pub use reduction::{Rank, Reduction};
