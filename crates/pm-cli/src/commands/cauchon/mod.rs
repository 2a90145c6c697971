//! `pm cauchon`.

mod diagrams;
mod factors;
mod reduction;

use super::schema::Shape;
use crate::arguments::Source;
use crate::context::Context;
use crate::failure::{Answer, Failure};

pub const SHAPES: &[&[Shape]] = &[reduction::SHAPES, factors::SHAPES, diagrams::SHAPES];

/// The Cauchon algorithm, exactly: diagrams, rank and bidiagonal factors
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  echo '[[2,2,2,1],[2,2,2,1],[1,1,1,1]]' | pm cauchon reduce")]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Run the Cauchon algorithm on a matrix
    #[command(after_help = "Example:\n  echo '[[3,1],[2,1]]' | pm cauchon reduce")]
    Reduce(Source),
    /// Give the matrix that reduces to this one
    #[command(after_help = "Example:\n  pm cauchon reduce a.csv | pm cauchon restore")]
    Restore(Source),
    Diagram(reduction::DiagramArguments),
    Rank(reduction::RankArguments),
    /// Test the descending rank conditions, and give the elementary bidiagonal factors
    #[command(after_help = "Example:\n  echo '[[1,1],[1,2]]' | pm cauchon factor")]
    Factor(Source),
    /// Multiply bidiagonal factors, from `bd` or from `factors`
    #[command(after_help = "Example:\n  pm cauchon factor a.csv | pm cauchon expand")]
    Expand(Source),
    Count(diagrams::CountArguments),
    Random(diagrams::RandomArguments),
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        let reducer = cauchon::Reducer::new().monitor(context.monitor());
        match self.command {
            Command::Reduce(source) => reduction::reduce(&source, &reducer, context),
            Command::Restore(source) => reduction::restore(&source, &reducer, context),
            Command::Diagram(arguments) => arguments.run(&reducer, context),
            Command::Rank(arguments) => arguments.run(&reducer, context),
            Command::Factor(source) => factors::factor(&source, &reducer, context),
            Command::Expand(source) => factors::expand(&source, &reducer, context),
            Command::Count(arguments) => arguments.run(context),
            Command::Random(arguments) => arguments.run(&reducer, context),
        }
    }
}
