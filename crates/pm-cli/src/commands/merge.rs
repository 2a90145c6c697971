//! `pm merge`.

use std::path::PathBuf;

use pm_io::shard::{ShardSet, Stamp};
use pm_types::Shard;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check;
use super::minors::MinorsJob;
use crate::context::Context;
use crate::failure::{Answer, Failure};

/// Join the shards of a job into the result of the whole
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  for k in 1 2 3; do pm minors a.csv --summary --shard $k/3 -o 'part-{shard}.json'; done
  pm merge part-*.json")]
pub struct Arguments {
    /// What `pm minors` or `pm check` wrote with --shard, in any sequence
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write more than 2^26 values as JSON, text or CSV, or 2^33 as NPY
    #[arg(long)]
    force: bool,
}

/// What a shard is a part of.
#[derive(Deserialize, Serialize)]
#[serde(tag = "command", rename_all = "kebab-case")]
pub enum Job {
    Minors(MinorsJob),
    Check,
}

/// A part of a result, under its stamp.
#[derive(Serialize, JsonSchema)]
pub struct Stamped<'a, P> {
    pub shard: &'a Stamp,
    #[serde(flatten)]
    pub part: P,
}

impl Job {
    pub fn stamp(&self, shard: Shard, values: u64, input: &impl Serialize) -> Result<Stamp, Failure> {
        Stamp::new(shard, values, self, input).map_err(Failure::refused)
    }
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        if let Some(file) = self.files.iter().find(|file| context.writes_to(file)) {
            return Err(Failure::refused(format!(
                "{} is among the shards; give -o another name",
                file.display()
            )));
        }
        let shards = ShardSet::open(&self.files)?;
        match shards.job()? {
            Job::Minors(job) => job.merge(&shards, self.force, context),
            Job::Check => check::merge(&shards, context),
        }
    }
}
