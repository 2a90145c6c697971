#![doc = include_str!("../README.md")]
//!
//! - [`Hadamard`] is a validated matrix, and [`build`] constructs one.
//! - [`possible_minors`] lists the values that a minor of order n − j can have.
//! - [`spectrum()`] counts how often each value occurs among the minors of a given matrix.
//! - [`pivots()`] runs complete pivoting once, and [`PivotSearch`] tries every way of breaking ties.
//!
//! The numbers of sections, equations and tables in this crate refer to the paper cited above.

mod constructions;
mod error;
mod explorer;
mod hadamard;
mod normal_form;
mod pivots;
mod spectrum;
mod values;

pub use constructions::{Built, Construction, build};
pub use error::Error;
pub use explorer::{Explorer, coefficients, corners, pivot_patterns, pivots, possible_minors, spectrum};
pub use hadamard::{Flaw, Hadamard, check};
pub use ndarray;
pub use pivots::{PivotPath, PivotPattern, PivotSearch};
pub use pm_types::{Cancelled, InputError, Integer, Monitor, Progress, Rational, Real, Verdict};
pub use spectrum::ValueCount;
pub use values::{Corner, CornerSolutions, Counts, Formula, PossibleMinor};
