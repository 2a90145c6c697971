#![doc = include_str!("../README.md")]
//!
//! [`Query`] streams, summarises, gives logarithms and takes options. [`Stack`] takes many matrices at once,
//! and [`Enumerator`] takes small ones in a loop.

// The modules in the order of the data. Each folder's `mod.rs` defines its terms.
//
//   request      what the caller asks for
//   prepare      splitting and scaling the matrix, and the choice of a kernel
//   enumeration  cutting the minors into chunks, and the chunks among threads and shards
//   dispatch     running the chosen kernel on a chunk, and slower ones where it falls short
//   kernels      the algorithms
//   simd         the vector arithmetic that the kernels are written in
//   consumers    lists and summaries, made from finished chunks
//
// `classes` and `assignment` are clients of these.

pub mod assignment;
mod buffer;
pub mod classes;
mod consumers;
mod dispatch;
mod enumeration;
mod error;
mod kernels;
mod numbers;
mod prepare;
mod request;
mod settings;
mod simd;

#[doc(hidden)]
pub use buffer::zeros;
pub use consumers::list::Chunk;
pub use consumers::summary::{Extreme, OrderSummary, PartialSummary, SignCounts, Summary};
pub use consumers::value::Value;
pub use error::Error;
pub use kernels::exact::fraction_free::fraction_free_minors;
pub use ndarray;
pub use pm_types::{
    Cancelled, Complex64, InputError, Integer, Minor, Minors, Monitor, Progress, Rational, Real,
    SelectedMinors, Selection, Shard, Sign, SignedLog, Subset, Tolerance, Verdict,
};
#[doc(hidden)]
pub use prepare::range_estimate::is_near_float_limits;
pub use request::enumerator::Enumerator;
pub use request::query::Query;
pub use request::scalar::Scalar;
pub use request::shorthand::{fmat2pm, mat2pm, principal_minor, principal_minors, selected_minors};
pub use request::stack::Stack;
#[doc(hidden)]
pub use request::stack::StackSource;
pub use settings::Method;
pub use simd::InstructionSet;
