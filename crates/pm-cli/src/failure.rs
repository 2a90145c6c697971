//! Why a command gave no result, and the exit codes.

use std::io;

use pm_commands::Answer;

/// The exit code for bad input, and for any other failure that has none of its own.
pub const REFUSED: u8 = 2;

/// The exit code of a command that gave a result.
pub fn exit_code(answer: Answer) -> u8 {
    match answer {
        Answer::Yes => 0,
        Answer::No => 1,
        Answer::Undecided => 3,
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Refused(String),
    #[error("cannot write {name}: {cause}")]
    Write { name: String, cause: io::Error },
    #[error("the time limit was reached")]
    TimeLimit,
}

impl Failure {
    pub fn refused(message: impl ToString) -> Self {
        Self::Refused(message.to_string())
    }

    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Write { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Self::TimeLimit => exit_code(Answer::Undecided),
            _ if self.is_closed_pipe() => exit_code(Answer::Yes),
            _ => REFUSED,
        }
    }
}

/// The tool's monitor cancels a command for no other reason than the time limit.
impl<E: Into<pm_commands::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        match error.into() {
            pm_commands::Error::Refused(message) => Self::refused(message),
            pm_commands::Error::Cancelled(_) => Self::TimeLimit,
        }
    }
}
