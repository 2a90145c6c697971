//! A matrix from its principal minors: the principal minor assignment problem
//! (Griffin and Tsatsomeros 2006).
//!
//! A matrix is only ever returned as a solution after all the given minors have been
//! computed from it again and found to agree. Integers and fractions give an exact
//! matrix where there is one.
//!
//! ```
//! use pm_inverse::Matrix;
//!
//! let minors = pm_inverse::Minors::new(vec![2.0, 2.0, 0.0, -1.0, -37.0, 7.0, -64.0])?;
//! let solution = pm_inverse::solve(&minors)?;
//! let Some(Matrix::Real(a)) = solution.outcome.matrix() else { panic!("no real matrix") };
//! assert_eq!(a.diag().to_vec(), [2.0, 2.0, -1.0]);
//! # Ok::<(), pm_inverse::Error>(())
//! ```

mod asking;
mod equivalence;
mod error;
mod field;
mod general;
mod pm2mat;
mod readable;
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
