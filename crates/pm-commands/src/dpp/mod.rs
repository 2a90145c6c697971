//! `dpp`: determinantal point processes.
//!
//! Every command but [`learn`] takes a [`Kernel`], which a front end reads first and may draw.

mod baskets;
mod kernel;
mod sample;
mod subsets;

pub use baskets::{Fit, Fits, LearnOptions, LearnResult, Mean, ScoreResult, learn, score};
pub use kernel::{Kernel, KernelOptions, KernelResult, convert};
pub use sample::{SampleOptions, Samples, sample};
pub use subsets::{EmptySet, ModeResult, ProbabilitiesHead, mode, probabilities};
