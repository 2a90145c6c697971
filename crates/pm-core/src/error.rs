//! Why a call gave no result.

use pm_types::{Cancelled, InputError, Subset};

use crate::simd::InstructionSet;

/// Why minors could not be computed or a class not be tested.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Elimination(pm_exact::Error),
    #[error(
        "the entries span too many orders of magnitude for MAT2PM in floats, even after scaling; use the default method"
    )]
    RangeTooWide,
    #[error("a float cannot be guaranteed to the relative error {value:e}; the least tolerance is 1.2e-16")]
    ToleranceTooSmall { value: f64 },
    #[error("MAT2PM has no bound on its errors, so it cannot guarantee a tolerance; use the default method")]
    ToleranceNeedsAuto,
    #[error("the minor on {subset}, or its rounding error, is too large for a float")]
    Overflow { subset: Subset },
    #[error("the minor on {subset} is not zero, but too small for a float")]
    Underflow { subset: Subset },
    #[error("the sum of the minors of order {order} is too large for a float")]
    SumOverflow { order: usize },
    #[error("the buffer has room for {len} values, but there are {count} minors")]
    BufferLength { len: usize, count: u64 },
    #[error("the matrix has order {order}, but the minors belong to order {expected}")]
    WrongOrder { order: usize, expected: usize },
    #[error("line {line} of a partial summary is damaged")]
    DamagedSummary { line: usize },
    #[error("there is not enough memory to hold {count} values")]
    OutOfMemory { count: u64 },
    #[error("this processor has no {0} instructions")]
    Unavailable(InstructionSet),
    #[error("could not start {count} threads: {cause}")]
    Threads { count: usize, cause: String },
    #[error("principal minors alone do not tell whether a matrix is in this class")]
    NeedsMatrix,
    #[error("this class is decided for real matrices, and the entry in row {}, column {} is not real", row + 1, col + 1)]
    NeedsReal { row: usize, col: usize },
    #[error("matrix {}: {cause}", index + 1)]
    InStack { index: usize, cause: Box<Error> },
}

impl From<pm_exact::Error> for Error {
    fn from(error: pm_exact::Error) -> Self {
        match error {
            pm_exact::Error::Input(input) => input.into(),
            pm_exact::Error::Cancelled(cancelled) => cancelled.into(),
            other => Self::Elimination(other),
        }
    }
}
