#![doc = include_str!("../README.md")]
//!
//! [`Solver`] takes options and oracles, and [`equivalent`] compares two matrices.

mod equivalence;
mod error;
mod forest;
mod from_oracle;
mod general;
mod normal_form;
mod pm2mat;
mod scalar;
mod solution;
mod solver;

pub use equivalence::{Comparer, Comparison, Equivalence, Similarity, equivalent};
pub use error::Error;
pub use ndarray;
pub use pm_core;
pub use pm_core::assignment::{Difference, Given, Matrix, Number, Outcome, oracle};
pub use pm_types::{
    Cancelled, Complex64, InputError, Integer, Minors, Monitor, Progress, Rational, SelectedMinors, Subset,
    Tolerance, Verdict,
};
pub use pm2mat::Warning;
pub use solution::{Method, Note, Solution};
pub use solver::{Solver, fpm2mat, pm2mat, solve};
