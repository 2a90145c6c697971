#![doc = include_str!("../README.md")]
//!
//! Use a [`Decider`] to set a time limit or a monitor. For the inertia of a matrix with given values, see
//! [`numeric()`].
//!
//! The numbers of theorems, lemmas and figures in this crate refer to the paper cited above. In statements
//! of cost, n is the order of the matrix and m is the number of its nonzero entries.

mod admissible;
mod analysis;
mod assumed;
mod circulation;
mod cover;
mod decider;
mod decision;
mod equisignum;
mod error;
mod graph;
mod kakimura_iwata;
mod matching;
mod numeric;
mod pattern;
mod rematching;
mod sat;
mod search;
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
