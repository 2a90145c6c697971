//! The record in a shard file that says which part of which job it is.

use std::io::{self, Write};

use pm_types::Shard;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::npy::SHARD_MARK;

const FORMAT: &str = "pm-shard";
const VERSION: u64 = 1;

/// Which part of which job a shard is.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
pub struct Stamp {
    format: String,
    version: u64,
    pub(super) part: u32,
    pub(super) parts: u32,
    pub(super) digest: String,
    /// How many values the file lists.
    pub(super) values: u64,
    pub(super) job: Value,
}

impl Stamp {
    /// The stamp of a shard that lists this many `values`. The `job`, which is all that a merge needs to
    /// know, is stored in full. The `input` enters only the SHA-256 digest.
    ///
    /// # Errors
    /// If `job` or `input` cannot be serialized as JSON.
    pub fn new(shard: Shard, values: u64, job: &impl Serialize, input: &impl Serialize) -> io::Result<Self> {
        // The release is hashed too, since another one may split the same job at other positions.
        let identity = serde_json::to_vec(&(env!("CARGO_PKG_VERSION"), job, input))?;
        Ok(Self::from_parts(shard, values, serde_json::to_value(job)?, &identity))
    }

    fn from_parts(shard: Shard, values: u64, job: Value, identity: &[u8]) -> Self {
        let digest = Sha256::digest(identity).iter().map(|byte| format!("{byte:02x}")).collect();
        Self {
            format: FORMAT.into(),
            version: VERSION,
            part: shard.part(),
            parts: shard.parts(),
            digest,
            values,
            job,
        }
    }

    /// Checks the format and the version first, since another version may have other keys.
    pub(super) fn from_json(value: Value) -> io::Result<Self> {
        if value["format"] != FORMAT {
            return Err(io::Error::other("it is not a shard"));
        }
        let version = &value["version"];
        if *version != VERSION {
            return Err(io::Error::other(format!(
                "its format has version {version}, and this pm reads {VERSION}"
            )));
        }
        Ok(serde_json::from_value(value)?)
    }

    /// Writes the trailer that follows the values of an NPY shard.
    ///
    /// # Errors
    /// If writing fails.
    pub fn end_npy(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.npy_trailer()?)
    }

    fn npy_trailer(&self) -> io::Result<Vec<u8>> {
        let text = serde_json::to_vec(self)?;
        Ok([&text, &(text.len() as u64).to_le_bytes()[..], SHARD_MARK].concat())
    }
}
