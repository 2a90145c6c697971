#![doc = include_str!("../README.md")]
//!
//! [`Decider`] takes options. For the inertia of actual values, see [`numeric()`].

mod admissible;
mod assumed;
mod certificates;
mod circulation;
mod cover;
mod decider;
mod decision;
mod equisignum;
mod error;
mod graph;
mod matching;
mod numeric;
mod paper;
mod pattern;
mod search;
mod signing;
mod terms;
mod witness;

pub use assumed::{Assumed, Method, assume_nonsingular};
pub use decider::{Decider, decide, equisignum, sign_nonsingular};
pub use decision::{Decision, Reason, Singularity, Witness, ZeroBlock};
pub use equisignum::{Term, TermConflict};
pub use error::Error;
pub use ndarray;
pub use numeric::{numeric, symmetric_part};
pub use pattern::SignPattern;
pub use pm_types::{
    Cancelled, Inertia, InputError, Monitor, Progress, Rational, Real, Sign, SparseMatrix, Subset, Verdict,
};
