//! Shard files: each holds one part of a result, and says which part of which job.
//!
//! A JSON shard has its [`Stamp`] under the key `shard`. An NPY shard is an ordinary NPY file, then
//! the stamp as JSON, its length in 8 bytes with the lowest first, and the letters `PM-SHARD`.

mod file;
mod set;

use std::io::{self, Write};

pub use file::ShardFile;
use pm_types::Shard;
use serde::{Deserialize, Serialize};
use serde_json::Value;
pub use set::{Error, ShardSet};
use sha2::{Digest, Sha256};

pub(crate) const NPY_MARK: &[u8] = b"PM-SHARD";
const FORMAT: &str = "pm-shard";
const VERSION: u64 = 1;

/// What a shard says about itself.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
pub struct Stamp {
    format: String,
    version: u64,
    part: u32,
    parts: u32,
    digest: String,
    /// How many values the file lists.
    values: u64,
    job: Value,
}

impl Stamp {
    /// For a shard that lists this many `values`. The `job` is all that a merge needs to
    /// know; of the `input`, only a digest is kept.
    ///
    /// # Errors
    /// If either does not serialize as JSON.
    pub fn new(shard: Shard, values: u64, job: &impl Serialize, input: &impl Serialize) -> io::Result<Self> {
        // Another release may cut the same job at other places.
        let hashed = serde_json::to_vec(&(env!("CARGO_PKG_VERSION"), job, input))?;
        Ok(Self {
            format: FORMAT.into(),
            version: VERSION,
            part: shard.part(),
            parts: shard.parts(),
            digest: Sha256::digest(hashed).iter().map(|byte| format!("{byte:02x}")).collect(),
            values,
            job: serde_json::to_value(job)?,
        })
    }

    /// Writes what follows the values of an NPY shard.
    ///
    /// # Errors
    /// If writing fails.
    pub fn end_npy(&self, out: &mut impl Write) -> io::Result<()> {
        let text = serde_json::to_vec(self)?;
        out.write_all(&[&text, &(text.len() as u64).to_le_bytes()[..], NPY_MARK].concat())
    }
}
