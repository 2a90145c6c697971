//! The inertia of a symmetric matrix from the signs of its entries alone (Kakimura and Iwata 2004),
//! with a proof either way.
//!
//! ```
//! use sign_inertia::{Decision, Inertia, SignPattern};
//!
//! let saddle: SignPattern = "+ 0 + \n 0 + + \n + + 0".parse()?;
//! let Decision::Determined { inertia, .. } = sign_inertia::decide(&saddle) else { panic!() };
//! assert_eq!(inertia, Inertia { positive: 2, negative: 1, zero: 0 });
//!
//! let Decision::NotDetermined { witnesses, .. } = sign_inertia::decide(&"++ \n ++".parse()?) else { panic!() };
//! assert_ne!(witnesses[0].inertia, witnesses[1].inertia);
//! # Ok::<(), sign_inertia::Error>(())
//! ```
//!
//! For the inertia of actual values, see [`numeric()`].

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
