//! `pm dpp probabilities` and `pm dpp mode`, which go through all subsets.

use pm_dpp::{Error, Selection, Subset};
use pm_io::write::{Format, Indices, Listing, Numeral};
use pm_types::InputError;
use schemars::JsonSchema;
use serde::Serialize;

use super::kernel::KernelFlags;
use crate::arguments::Source;
use crate::commands::schema::{Shape, shape};
use crate::context::Context;
use crate::failure::{Answer, Failure};
use crate::listing;

pub const SHAPES: &[Shape] = &[("dpp probabilities", shape::<Chances>), ("dpp mode", shape::<ModeReport>)];

/// The chance of exactly each subset, in binary order.
#[derive(JsonSchema)]
#[expect(dead_code, reason = "it only describes what is streamed")]
struct Chances {
    #[serde(flatten)]
    head: Head,
    #[serde(skip_serializing_if = "Option::is_none")]
    probabilities: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    log_probabilities: Option<Vec<Numeral>>,
}

/// Give the chance of exactly each subset, in binary order
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  echo '[[2,1],[1,2]]' | pm dpp probabilities --kernel likelihood")]
pub struct ProbabilitiesArguments {
    /// Give natural logarithms, which cannot underflow
    #[arg(long)]
    log: bool,
    /// Write more than 2^26 values as JSON, text or CSV, or 2^33 as NPY
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    kernel: KernelFlags,
    #[command(flatten)]
    source: Source,
}

#[derive(Serialize, JsonSchema)]
struct Head {
    n: usize,
    #[serde(flatten)]
    empty: Empty,
}

#[derive(Serialize, JsonSchema)]
enum Empty {
    #[serde(rename = "empty")]
    Plain(Numeral),
    #[serde(rename = "log_empty")]
    Logarithm(Numeral),
}

impl ProbabilitiesArguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        let (process, mut remarks) = self.kernel.process(&self.source.open()?, &context)?;
        let (n, all, instead) = (process.n(), Selection::all(), "`pm dpp score` or `pm dpp mode`");
        let count = all.count(n).map_err(|_| {
            Failure::refused(format!("{n} items are past the limit of 63 for all subsets; use {instead}"))
        })?;
        listing::check_size(count, context.format, self.force, instead)?;
        let log_empty = process.log_probability(&Subset::default())?;
        let (value, empty, key, column): (_, fn(Numeral) -> Empty, _, _) = match self.log {
            true => (log_empty, Empty::Logarithm, "log_probabilities", "log_probability"),
            false => (log_empty.exp(), Empty::Plain, "probabilities", "probability"),
        };
        if matches!(context.format, Format::Csv | Format::Npy) {
            remarks.notes.push(format!(
                "The list leaves out the empty set, whose {} is {value:?}.",
                column.replace('_', "-")
            ));
        }
        let listing = Listing::new(context.format, n, &all)?.named(key, column);
        listing::write_stream(
            context,
            &listing,
            Head { n, empty: empty((&value).into()) },
            &remarks,
            |consume| {
                let past_empty = |index: u64, values: &[f64]| {
                    consume(index.saturating_sub(1), &values[usize::from(index == 0)..])
                };
                Ok(if self.log {
                    process.stream_log_probabilities(past_empty)
                } else {
                    process.stream_probabilities(past_empty)
                }?)
            },
        )
    }
}

/// Find the most likely subset, by going through all of them
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  pm dpp learn baskets.csv | pm dpp mode --size 3")]
pub struct ModeArguments {
    /// Look only at subsets of this size
    #[arg(long, visible_alias = "order", value_name = "K")]
    size: Option<usize>,
    #[command(flatten)]
    kernel: KernelFlags,
    #[command(flatten)]
    source: Source,
}

#[derive(Serialize, JsonSchema)]
struct ModeReport {
    subset: Indices,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Vec<String>>,
    probability: f64,
    log_probability: Numeral,
}

impl ModeArguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let (process, remarks) = self.kernel.process(&self.source.open()?, &context)?;
        let mode = match self.size.map_or_else(|| process.mode(), |size| process.mode_of_size(size)) {
            Err(Error::Input(InputError::TooManyMinors)) => {
                return Err(Failure::refused(
                    "there are 2⁶³ subsets or more to go through; pass a small --size",
                ));
            }
            found => found?,
        };
        let report = ModeReport {
            subset: (&mode.subset).into(),
            names: remarks.names(&mode.subset),
            probability: mode.log_probability.exp(),
            log_probability: (&mode.log_probability).into(),
        };
        context.report(report, &remarks, Answer::Yes)
    }
}
