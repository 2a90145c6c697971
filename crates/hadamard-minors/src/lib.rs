//! The minors and pivots of Hadamard matrices, exactly (Kravvaritis and Mitrouli 2008).
//!
//! - [`Hadamard`] is a checked matrix, and [`build`] makes one.
//! - [`possible_minors`] gives the values that minors of order n − j can have.
//! - [`spectrum()`] counts those that a given matrix has.
//! - [`pivots()`] runs complete pivoting once, and [`PivotSearch`] breaks every tie every way.
//!
//! ```
//! use hadamard_minors::{Hadamard, Rational};
//!
//! let h = Hadamard::paley_one(11)?;
//! assert_eq!(hadamard_minors::spectrum(&h, 11)?[0].value, 248_832.into());
//! let patterns = hadamard_minors::pivot_patterns(&[h])?;
//! assert!(patterns.len() == 1 && patterns[0].growth() == Rational::from(12));
//! # Ok::<(), hadamard_minors::Error>(())
//! ```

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
pub use values::{Corner, Counts, Formula, PossibleMinor};
