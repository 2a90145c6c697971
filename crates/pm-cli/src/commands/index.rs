//! `pm index`.

use pm_commands::Answer;
use pm_commands::index::index;
use pm_types::Subset;

use crate::context::Context;
use crate::failure::Failure;

/// Convert between a subset and its position in binary order
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  pm index 13\n  pm index --subset 1,3,4")]
#[group(required = true, multiple = false)]
pub struct Arguments {
    /// A position in binary order, counted from 1
    index: Option<u64>,
    /// A subset of 1 to 64, such as 1,3,4
    #[arg(long, value_name = "I,J,…", value_parser = pm_io::read::parse_subset)]
    subset: Option<Subset>,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let subset = self.subset.or(self.index.map(Subset::from_index)).unwrap_or_default();
        context.report(&index(&subset)?)
    }
}
