#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod checkpoint;
mod labels;
#[doc(hidden)]
pub mod message;
pub mod read;
#[doc(hidden)]
pub mod shard;
pub mod write;

pub use ndarray;
pub use pm_types;
