//! All principal minors of a matrix, and the matrix classes they define.
//!
//! The type of the entries chooses the arithmetic: `f64` and [`Complex64`] run on
//! vector instructions, [`Integer`] and [`Rational`] are exact. No matrix needs a
//! special setting: zero diagonals, singular blocks and rows in very different
//! units all take the same call.
//!
//! ```
//! use ndarray::array;
//! use pm_core::{Integer, classes};
//!
//! let a = array![[2, 2, 5], [2, 2, -3], [7, 3, -1]];
//! let minors = pm_core::principal_minors(&a.mapv(Integer::from))?;
//! assert_eq!(minors.values(), [2, 2, 0, -1, -37, 7, -64].map(Integer::from));
//!
//! let decision = classes::check(classes::Class::P, &a)?;
//! assert!(decision.verdict.witness().is_some());
//! # Ok::<(), pm_core::Error>(())
//! ```
//!
//! [`Query`] streams, summarises, gives logarithms and takes options.

pub mod assignment;
mod buffer;
pub mod classes;
mod engine;
mod error;
mod exact;
mod float;
mod instructions;
mod irreducible;
mod paper;
mod path;
mod pivot;
mod plan;
mod query;
mod runner;
mod scalar;
mod share;
mod shorthand;
mod summary;
mod vector;

pub use error::Error;
pub use exact::fraction_free_minors;
pub use instructions::InstructionSet;
pub use ndarray;
pub use pm_types::{
    Cancelled, Complex64, InputError, Integer, Minor, Minors, Monitor, Progress, Rational, Real,
    SelectedMinors, Selection, Shard, Sign, SignedLog, Subset, Tolerance, Verdict,
};
pub use query::{Chunk, Method, Query};
pub use scalar::{Scalar, Value};
pub use shorthand::{fmat2pm, mat2pm, principal_minor, principal_minors, selected_minors};
pub use summary::{Extreme, OrderSummary, PartialSummary, SignCounts, Summary};
