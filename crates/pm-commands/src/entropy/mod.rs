//! `entropy`: the entropy of each subset of Gaussian variables, and a Gaussian with given entropies.
//!
//! [`list`] and [`summary`] take a [`Covariance`], which a front end reads first and may draw.

mod covariance;
mod inverse;
mod subsets;

pub use covariance::Covariance;
pub use inverse::{EntropyWitness, InverseResult, inverse};
pub use subsets::{ExtremeReport, Head, OrderReport, SummaryResult, list, summary};
