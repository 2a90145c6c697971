//! The general solver, which aims to find a matrix whenever there is one.
//!
//! 1. `cycle_sums` reads the sums of short cycles off the small minors.
//! 2. `beam_search` builds a matrix from those sums, which works where enough of them are nonzero.
//! 3. Otherwise, `shifted_inverse` does the same for the inverse of A plus a random diagonal matrix.
//! 4. `refinement` improves a candidate in floats by `gauss_newton`, and verifies it.
//! 5. If that fails, `inconsistency` looks for a proof that no matrix exists.
//!
//! `search` repeats these steps with the settings in `strategy`. Floats are *scaled* as [`Target`] does it,
//! so that typical minors and entries are near 1.
//!
//! [`Target`]: pm_core::assignment::Target

mod beam_search;
mod coordinate_descent;
mod cycle_sums;
mod enclosure;
mod gauss_newton;
mod inconsistency;
mod refinement;
mod search;
mod shifted_inverse;
mod strategy;

pub(crate) use coordinate_descent::fit_given_triangles;
pub(crate) use refinement::{copy_diagonal, loose_minor};
pub(crate) use search::{ROUNDOFF, Search};
