//! One module for each command.

mod check;
mod equivalent;
mod index;
mod matrix;
mod minors;
mod summary;

use crate::failure::{Answer, Failure};
use crate::session::Session;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Minors(minors::Arguments),
    Matrix(matrix::Arguments),
    Equivalent(equivalent::Arguments),
    Check(check::Arguments),
    Index(index::Arguments),
}

impl Command {
    pub fn run(self, session: Session) -> Result<Answer, Failure> {
        match self {
            Self::Minors(arguments) => arguments.run(session),
            Self::Matrix(arguments) => arguments.run(session),
            Self::Equivalent(arguments) => arguments.run(session),
            Self::Check(arguments) => arguments.run(session),
            Self::Index(arguments) => arguments.run(session),
        }
    }
}
