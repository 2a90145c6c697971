//! `pm index`.

use pm_io::write::{Indices, Numeral};
use pm_types::{Rational, Subset};
use schemars::JsonSchema;
use serde::Serialize;

use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("index", shape::<Report>)];

/// Convert between a subset and its place in binary order
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  pm index 13\n  pm index --subset 1,3,4")]
#[group(required = true, multiple = false)]
pub struct Arguments {
    /// A place in binary order, counted from 1
    index: Option<u64>,
    /// A subset of 1 to 64, such as 1,3,4
    #[arg(long, value_name = "I,J,…", value_parser = pm_io::read::parse_subset)]
    subset: Option<Subset>,
}

#[derive(Serialize, JsonSchema)]
struct Report {
    index: Numeral,
    subset: Indices,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let subset = self.subset.or(self.index.map(Subset::from_index)).unwrap_or_default();
        let index = subset.to_index().ok_or_else(|| {
            Failure::refused("a place in binary order has 64 bits, so members may be 64 at most")
        })?;
        let report = Report { index: (&Rational::from(index)).into(), subset: (&subset).into() };
        context.report(report, &Remarks::default(), Answer::Yes)
    }
}
