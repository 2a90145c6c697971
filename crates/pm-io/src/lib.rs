#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod checkpoint;
mod labels;
pub mod read;
#[doc(hidden)]
pub mod shard;
pub mod write;

pub use ndarray;
pub use pm_types;
