//! Matrix classes that the signs of principal minors define, decided exactly.
//!
//! Tests that take polynomial time come first: a split into irreducible components, symmetry, Z-matrices, a
//! definite symmetric part, diagonal dominance, and small and leading minors. Only if none of them decides
//! are all 2ⁿ minors enumerated, in floats with proved error bounds, and exactly where those leave a sign
//! uncertain.
//!
//! ```
//! use pm_core::classes::{Class, Witness, check};
//!
//! // Its leading minors are all zero, yet it is not semidefinite.
//! let a = ndarray::array![[0, 0, 0], [0, 1, 2], [0, 2, 1]];
//! let decision = check(Class::PositiveSemidefinite, &a)?;
//! let Some(Witness::Minor(minor)) = decision.verdict.witness() else { unreachable!() };
//! assert_eq!((minor.rows.to_string(), minor.value.to_string()), ("{2,3}".into(), "-3".into()));
//! # Ok::<(), pm_core::Error>(())
//! ```

mod checker;
mod decide;
mod decision;
mod elimination;
mod from_minors;
mod gkk;
mod hermitian;
mod positivity;
mod signs;
mod structure;

pub use checker::{Checker, check, check_minors};
pub use decision::{Class, Decision, Proof, Witness};
