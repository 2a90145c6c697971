#![doc = include_str!("../README.md")]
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

#[doc(hidden)]
pub use buffer::zeros;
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
