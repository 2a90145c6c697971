//! Why a command gave no result, and the exit codes.

use std::io;

use pm_types::Verdict;

/// The exit code for bad input, and for any other failure that has none of its own.
pub const REFUSED: u8 = 2;

/// How a command that gave a result ends; the value is the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes = 0,
    No = 1,
    Undecided = 3,
}

impl Answer {
    pub fn holds(self) -> Option<bool> {
        (self != Self::Undecided).then_some(self == Self::Yes)
    }
}

impl<W> From<&Verdict<W>> for Answer {
    fn from(verdict: &Verdict<W>) -> Self {
        match verdict {
            Verdict::Holds => Self::Yes,
            Verdict::Fails(_) => Self::No,
            _ => Self::Undecided,
        }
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

    /// For a kind of result that a library has gained and `pm` has not.
    pub fn unknown(result: impl std::fmt::Debug) -> Self {
        Self::Refused(format!("this pm cannot show the result {result:?}"))
    }

    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Write { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Self::TimeLimit => Answer::Undecided as u8,
            _ if self.is_closed_pipe() => Answer::Yes as u8,
            _ => REFUSED,
        }
    }
}

impl From<pm_types::Cancelled> for Failure {
    fn from(_: pm_types::Cancelled) -> Self {
        Self::TimeLimit
    }
}

impl From<pm_io::read::Error> for Failure {
    fn from(error: pm_io::read::Error) -> Self {
        Self::refused(error)
    }
}

impl From<pm_io::shard::Error> for Failure {
    fn from(error: pm_io::shard::Error) -> Self {
        Self::refused(error)
    }
}

impl From<pm_types::InputError> for Failure {
    fn from(error: pm_types::InputError) -> Self {
        match error {
            pm_types::InputError::TooManyMinors => {
                Self::refused(format!("{error}; choose fewer with --max-order, --order or --subset"))
            }
            _ => Self::refused(error),
        }
    }
}

impl From<pm_core::Error> for Failure {
    fn from(error: pm_core::Error) -> Self {
        use pm_core::Error::{Cancelled, Input, Overflow, SumOverflow, ToleranceTooSmall, Underflow};
        match error {
            Input(input) => input.into(),
            Cancelled(_) => Self::TimeLimit,
            Overflow { .. } | Underflow { .. } | SumOverflow { .. } => {
                Self::refused(format!("{error}; pass --log for signs and logarithms, or --exact"))
            }
            ToleranceTooSmall { .. } => {
                Self::refused(format!("{error}; --exact gives all digits of a real minor"))
            }
            _ => Self::refused(error),
        }
    }
}

impl From<pm_inverse::Error> for Failure {
    fn from(error: pm_inverse::Error) -> Self {
        match error {
            pm_inverse::Error::Cancelled(_) => Self::TimeLimit,
            _ => Self::refused(error),
        }
    }
}

impl From<pm_symmetric::Error> for Failure {
    fn from(error: pm_symmetric::Error) -> Self {
        match error {
            pm_symmetric::Error::Cancelled(_) => Self::TimeLimit,
            _ => Self::refused(error),
        }
    }
}

impl From<cauchon::Error> for Failure {
    fn from(error: cauchon::Error) -> Self {
        match error {
            cauchon::Error::Cancelled(_) => Self::TimeLimit,
            _ => Self::refused(error),
        }
    }
}

impl From<sign_inertia::Error> for Failure {
    fn from(error: sign_inertia::Error) -> Self {
        match error {
            sign_inertia::Error::Cancelled(_) => Self::TimeLimit,
            _ => Self::refused(error),
        }
    }
}

impl From<hadamard_minors::Error> for Failure {
    fn from(error: hadamard_minors::Error) -> Self {
        match error {
            hadamard_minors::Error::Cancelled(_) => Self::TimeLimit,
            hadamard_minors::Error::TooLong => {
                Self::refused(format!("{error}; ask for less, set a --time-limit, or pass --force"))
            }
            _ => Self::refused(error),
        }
    }
}

impl From<pm_dpp::Error> for Failure {
    fn from(error: pm_dpp::Error) -> Self {
        match error {
            pm_dpp::Error::Cancelled(_) => Self::TimeLimit,
            pm_dpp::Error::Input(input) => input.into(),
            _ => Self::refused(error),
        }
    }
}
