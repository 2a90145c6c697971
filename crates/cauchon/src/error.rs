//! The error type, and the size limit that it reports.

use pm_types::{Cancelled, InputError};

/// The largest number of entries of a matrix or diagram that is allocated from its dimensions alone.
/// It turns an absurd request into an error instead of exhausting the memory. The message of
/// [`Error::TooManySquares`] quotes it.
pub(crate) const MAX_ENTRIES: usize = 100_000_000;

/// The input is invalid, a theorem does not apply to it, or the call was cancelled.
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
        "this is not a Cauchon diagram: square ({},{}) is black, but has a white one both above it and to its left",
        row + 1, col + 1
    )]
    NotCauchon { row: usize, col: usize },
    #[error("position ({},{}) lies outside the {rows}×{cols} matrix", row.saturating_add(1), col.saturating_add(1))]
    PositionOutOfRange { row: usize, col: usize, rows: usize, cols: usize },
    #[error("rows {}-{end} are not a range within the {len} rows of the matrix", start.saturating_add(1))]
    RowsOutOfRange { start: usize, end: usize, len: usize },
    #[error("columns {}-{end} are not a range within the {len} columns of the matrix", start.saturating_add(1))]
    ColsOutOfRange { start: usize, end: usize, len: usize },
    #[error(
        "the reduced matrix gives the rank of a submatrix only if it includes the last row or the last column"
    )]
    InnerBlock,
    #[error("factor {} has the index {}, which is out of range for a factor of its kind and of order {n}", position + 1, index.saturating_add(1))]
    FactorOutOfRange { position: usize, index: usize, n: usize },
    #[error("the entries are not from a field: 1/2 times 2 is not 1")]
    NotAField,
    #[error("a {rows}×{cols} diagram exceeds the limit of 10⁸ squares")]
    TooManySquares { rows: usize, cols: usize },
    #[error(
        "counting {rows}×{cols} diagrams exceeds the limit of 2,000 on the shorter side and 100,000 digits"
    )]
    CountTooLarge { rows: usize, cols: usize },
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
