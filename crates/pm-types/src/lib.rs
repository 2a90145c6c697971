#![doc = include_str!("../README.md")]

mod huge_pages;
mod input;
#[doc(hidden)]
pub mod least_squares;
mod logarithm;
mod lu;
mod minors;
mod monitor;
mod scalar;
mod selection;
mod shard;
mod sign;
mod sparse;
mod subset;
mod symmetry;
mod tolerance;
mod verdict;
mod wide;

pub use input::InputError;
pub use minors::{Minors, SelectedMinors};
pub use monitor::{Cancelled, Monitor, Progress};
pub use scalar::{Complex64, Integer, Rational, Real};
pub use selection::{Selection, Subsets};
pub use shard::Shard;
pub use sign::{Inertia, Sign, SignedLog};
pub use sparse::SparseMatrix;
pub use subset::Subset;
pub use tolerance::Tolerance;
pub use verdict::{Minor, Verdict};

// These items are shared among the crates of this workspace, and may change in any release.
#[doc(hidden)]
pub use {
    huge_pages::ask_for_huge_pages,
    input::{square_order, to_rationals},
    logarithm::ln_abs,
    lu::{Lu, determinant_and_adjugate},
    scalar::{Float, parse_fraction},
    symmetry::{differs_from_mirror, entry_scale, floats_differ_from_mirror},
    wide::{LazyWide, Wide},
};
