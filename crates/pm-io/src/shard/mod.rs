//! Shard files. A job can be split into parts that run separately, and each part writes one such file.
//!
//! A JSON shard has its [`Stamp`] under the key `shard`. An NPY shard is an ordinary NPY file followed by a
//! trailer: the stamp as JSON, the length of that as a little-endian `u64`, and the eight bytes `PM-SHARD`.

mod error;
mod file;
mod set;
mod stamp;

pub use error::Error;
pub use file::ShardFile;
pub use set::ShardSet;
pub use stamp::Stamp;
