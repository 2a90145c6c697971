//! One module for each command.

mod canonical;
mod cauchon;
mod check;
mod dpp;
mod entropy;
mod equivalent;
mod hadamard;
mod index;
mod inertia;
mod manual;
mod matrix;
mod merge;
mod minors;
mod schema;

use crate::context::Context;
use crate::failure::{Answer, Failure};
use crate::shard::ShardChoice;

/// A result that is a matrix and no more.
#[derive(serde::Serialize, schemars::JsonSchema)]
struct MatrixReport {
    matrix: pm_io::write::Rows,
}

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Minors(minors::Arguments),
    Matrix(matrix::Arguments),
    Equivalent(equivalent::Arguments),
    Canonical(canonical::Arguments),
    Check(check::Arguments),
    Index(index::Arguments),
    Cauchon(cauchon::Arguments),
    Inertia(inertia::Arguments),
    Hadamard(hadamard::Arguments),
    Dpp(dpp::Arguments),
    Entropy(entropy::Arguments),
    Merge(merge::Arguments),
    Schema(schema::Arguments),
    Completions(manual::CompletionsArguments),
    ManPages(manual::ManPagesArguments),
}

fn shapes() -> impl Iterator<Item = &'static schema::Shape> {
    let single = [
        minors::shapes::SHAPES,
        matrix::SHAPES,
        equivalent::SHAPES,
        canonical::SHAPES,
        check::SHAPES,
        index::SHAPES,
        inertia::SHAPES,
        entropy::SHAPES,
    ];
    [&single[..], cauchon::SHAPES, hadamard::SHAPES, dpp::SHAPES].concat().into_iter().flatten()
}

impl Command {
    pub fn shard(&self) -> Option<ShardChoice> {
        match self {
            Self::Minors(arguments) => arguments.shard.choice(),
            Self::Check(arguments) => arguments.shard.choice(),
            _ => None,
        }
    }

    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        match self {
            Self::Minors(arguments) => arguments.run(context),
            Self::Matrix(arguments) => arguments.run(context),
            Self::Equivalent(arguments) => arguments.run(context),
            Self::Canonical(arguments) => arguments.run(context),
            Self::Cauchon(arguments) => arguments.run(context),
            Self::Inertia(arguments) => arguments.run(context),
            Self::Hadamard(arguments) => arguments.run(context),
            Self::Check(arguments) => arguments.run(context),
            Self::Index(arguments) => arguments.run(context),
            Self::Dpp(arguments) => arguments.run(context),
            Self::Entropy(arguments) => arguments.run(context),
            Self::Schema(arguments) => arguments.run(context),
            Self::Completions(arguments) => arguments.run(context),
            Self::ManPages(arguments) => arguments.run(&context),
            Self::Merge(arguments) => arguments.run(context),
        }
    }
}
