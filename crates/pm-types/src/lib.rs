#![doc = include_str!("../README.md")]

mod input;
mod logarithm;
mod minors;
mod mirror;
mod monitor;
mod scalar;
mod selection;
mod shard;
mod sign;
mod sparse;
mod subset;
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

// What the crates of this workspace share among themselves. It may change in any release.
#[doc(hidden)]
pub use {
    input::{square_order, to_rationals},
    logarithm::ln_abs,
    mirror::differs_from_mirror,
    scalar::{Float, parse_fraction},
    wide::Wide,
};
