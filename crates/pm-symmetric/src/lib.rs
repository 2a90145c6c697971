//! Symmetric matrices and their principal minors, by graph search (Rising, Kulesza and Taskar 2015).
//!
//! The minors of order 1 and 2 give the diagonal and each other entry up to its sign. The
//! signs on a spanning tree are free, and every other sign follows from the minor of one
//! chordless cycle. So O(n²) minors determine all 2ⁿ.
//!
//! ```
//! use pm_symmetric::{Matrix, Rational};
//!
//! let a = ndarray::array![[2, -1, 3], [-1, 0, 1], [3, 1, 5]].mapv(Rational::from);
//! let solution = pm_symmetric::solve(&pm_core::principal_minors(&a)?)?;
//! assert_eq!(solution.outcome.matrix(), Some(&Matrix::Exact(pm_symmetric::canonical(&a)?.matrix)));
//! assert_eq!(solution.solutions, Some(4.into()));
//! # Ok::<(), pm_symmetric::Error>(())
//! ```

mod canonical;
mod cycle_signs;
mod cyclic;
mod entry;
mod equivalence;
mod error;
mod exact;
mod float;
mod forest;
mod graph;
mod plan;
mod solution;
mod solver;
mod survey;
mod symmetry;
mod wide;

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
