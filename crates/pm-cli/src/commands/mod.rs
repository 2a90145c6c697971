//! The arguments of each command, and its call of `pm-commands`.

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

use pm_commands::Answer;

use crate::arguments::ShardChoice;
use crate::context::Context;
use crate::failure::Failure;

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

impl Command {
    pub fn shard(&self) -> Option<ShardChoice> {
        match self {
            Self::Minors(arguments) => arguments.shard.choice(),
            Self::Check(arguments) => arguments.shard.choice(),
            _ => None,
        }
    }

    /// `tool` gives the definition of all arguments, for the commands that describe them.
    pub fn run(self, context: Context, tool: fn() -> clap::Command) -> Result<Answer, Failure> {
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
            Self::Completions(arguments) => arguments.run(tool(), context),
            Self::ManPages(arguments) => arguments.run(tool(), &context),
            Self::Merge(arguments) => arguments.run(context),
        }
    }
}
