//! `pm inertia`.

use std::path::PathBuf;

use pm_commands::Answer;
use pm_commands::inertia::{Method, Options, inertia};

use crate::arguments::{Source, named};
use crate::context::Context;
use crate::failure::Failure;

/// Decide whether the signs of a symmetric matrix determine its inertia
#[derive(Debug, clap::Args)]
#[command(after_help = "The search ends undecided after 60 seconds, unless --time-limit says otherwise.

Examples:
  printf '+0+\\n0++\\n++0\\n' | pm inertia
  pm inertia kkt.mtx --numeric")]
pub struct Arguments {
    /// Skip the test; the result is wrong for some matrices unless the pattern is sign-nonsingular
    #[arg(long)]
    assume_nonsingular: bool,
    /// How to read the inertia off the signs
    #[arg(long, value_parser = named::<Method>(), default_value = "matching")]
    method: Method,
    /// Give the exact inertia of the actual values instead
    #[arg(long, conflicts_with_all = ["assume_nonsingular", "method"])]
    numeric: bool,
    /// Draw the pattern, with a maximum matching marked
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        context.prepare_picture(self.svg.as_deref())?;
        let options = Options {
            numeric: self.numeric,
            assume_nonsingular: self.assume_nonsingular,
            method: self.method,
            time_limit: context.time_limit(),
        };
        let report = inertia(self.source.open()?, &options, context.monitor())?;
        context.draw(self.svg.as_deref(), &report)?;
        context.report(&report)
    }
}
