#![doc = include_str!("../README.md")]
//!
//! - [`Hadamard`] is a checked matrix, and [`build`] makes one.
//! - [`possible_minors`] gives the values that minors of order n − j can have.
//! - [`spectrum()`] counts those that a given matrix has.
//! - [`pivots()`] runs complete pivoting once, and [`PivotSearch`] breaks every tie every way.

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
