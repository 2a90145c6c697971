#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod checkpoint;
mod labels;
#[doc(hidden)]
pub mod message;
mod npy;
pub mod read;
#[doc(hidden)]
pub mod shard;
mod temporary;
pub mod write;

pub use ndarray;
pub use pm_types;
