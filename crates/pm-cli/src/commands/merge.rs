//! `pm merge`.

use std::path::PathBuf;

use pm_commands::Answer;
use pm_commands::merge::{Merged, merge};
use pm_io::shard::ShardSet;

use crate::context::Context;
use crate::failure::Failure;
use crate::listing;

/// Join the shards of a job into the result of the whole
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  for k in 1 2 3; do pm minors a.csv --summary --shard $k/3 -o 'part-{shard}.json'; done
  pm merge part-*.json")]
pub struct Arguments {
    /// What `pm minors` or `pm check` wrote with --shard, in any order
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write more than 2^26 values as JSON, text or CSV, or 2^33 as NPY
    #[arg(long)]
    force: bool,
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
        match merge(&shards)? {
            Merged::List(outline) => listing::write_merged(outline, &shards, self.force, context),
            Merged::Summary(report) => context.require_text_format().and_then(|()| context.report(&report)),
            Merged::Check(report) => context.require_text_format().and_then(|()| context.report(&report)),
        }
    }
}
