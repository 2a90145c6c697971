//! What is made of finished chunks: lists and summaries.
//!
//! An [`engine`] hides the arithmetic and the kernel behind one trait, for each form of [`value`]
//! that a caller can ask for. [`list`] stores and streams its minors, and [`summary`] has the types
//! in which they are counted, summed and ranked.

pub(crate) mod engine;
pub(crate) mod exact_engine;
mod exact_lane_summary;
mod exact_summary;
pub(crate) mod float_engine;
mod float_summary;
pub(crate) mod list;
mod output;
pub(crate) mod summary;
pub(crate) mod value;
mod vector_summary;
