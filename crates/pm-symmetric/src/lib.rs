#![doc = include_str!("../README.md")]
//!
//! [`Solver`] takes options and oracles, and [`equivalent`] compares two matrices. The numbers of algorithms,
//! lemmas and theorems in this crate are those of Rising, Kulesza and Taskar (2015).

mod canonical;
mod cycle_basis;
mod cycle_signs;
mod cyclic;
mod entry;
mod equivalence;
mod error;
mod exact;
mod float;
mod forest;
mod graph;
mod queries;
mod solution;
mod solver;
mod symmetry;

pub use canonical::{Canonical, canonical, canonical_for_tree, equivalent_matrices};
pub use cycle_signs::{determinant_from_cycle_signs, matrix_from_cycle_signs};
pub use entry::Entry;
pub use equivalence::{Comparer, Equivalence, equivalent};
pub use error::Error;
pub use ndarray;
pub use pm_core;
pub use pm_core::assignment::{Difference, Given, Matrix, Number, Outcome, oracle};
pub use pm_types::{
    Cancelled, Complex64, InputError, Integer, Minors, Monitor, Progress, Rational, SelectedMinors, Sign,
    Subset, Tolerance, Verdict,
};
pub use solution::{Method, Note, Solution};
pub use solver::{Solver, solve};
