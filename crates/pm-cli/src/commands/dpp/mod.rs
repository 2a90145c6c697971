//! `pm dpp`.

mod kernel;
mod learn;
mod sample;
mod score;
mod subsets;

use super::schema::Shape;
use crate::context::Context;
use crate::failure::{Answer, Failure};

pub const SHAPES: &[&[Shape]] =
    &[learn::SHAPES, score::SHAPES, kernel::SHAPES, sample::SHAPES, subsets::SHAPES];

/// Determinantal point processes: learn one from baskets, draw from it, and rate subsets
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  pm dpp learn baskets.csv --refine | pm dpp sample --count 5")]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Learn(learn::Arguments),
    Score(score::Arguments),
    Convert(kernel::ConvertArguments),
    Sample(sample::Arguments),
    Probabilities(subsets::ProbabilitiesArguments),
    Mode(subsets::ModeArguments),
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        match self.command {
            Command::Learn(arguments) => arguments.run(context),
            Command::Score(arguments) => arguments.run(context),
            Command::Convert(arguments) => arguments.run(context),
            Command::Sample(arguments) => arguments.run(context),
            Command::Probabilities(arguments) => arguments.run(context),
            Command::Mode(arguments) => arguments.run(context),
        }
    }
}
