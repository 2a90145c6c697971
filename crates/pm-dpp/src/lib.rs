#![doc = include_str!("../README.md")]
//!
//! [`Learner`] and [`Preparer`] take options, [`Process`] gives probabilities and samples, and
//! [`entropy`] covers Gaussian entropies.

mod chunks;
mod dense;
mod eigen;
pub mod entropy;
mod error;
mod factor;
mod kernel;
mod learn;
mod note;
mod preparer;
mod process;

pub use error::Error;
pub use kernel::{LikelihoodKernel, MarginalKernel};
pub use learn::{Baskets, Learner, Learnt, LogLikelihood, learn};
pub use ndarray;
pub use note::Note;
pub use pm_core;
pub use pm_symmetric;
pub use pm_types::{
    Cancelled, InputError, Minors, Monitor, Progress, SelectedMinors, Selection, Subset, Tolerance, Verdict,
};
pub use preparer::Preparer;
pub use process::{Mode, Process, Samples, Scores};
