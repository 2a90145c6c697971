//! Counts, sums and extremes of many minors.
//!
//! Each task fills an [`Accumulator`] in the numbers of its kernel. Those of one shard are merged
//! into a [`PartialSummary`], which is exact. Only the final [`Summary`] is rounded.

mod accumulator;
mod partial;
mod results;
mod summable;
mod text;

pub(crate) use accumulator::{Accumulator, Extremum};
pub use partial::PartialSummary;
pub(crate) use partial::{Candidate, ExactSummary};
pub use results::{Extreme, OrderSummary, SignCounts, Summary};
pub(crate) use summable::Summable;
