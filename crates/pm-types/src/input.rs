//! Errors in arguments, and the checks that every crate makes.

use ndarray::{Array2, ArrayRef2};

use crate::{Rational, Real, Subset};

/// An error in a matrix, a list of minors or an option.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its fields")]
pub enum InputError {
    #[error("the matrix must be square, but it is {rows}×{cols}")]
    NotSquare { rows: usize, cols: usize },
    #[error("the entry in row {}, column {} is NaN or infinite", row + 1, col + 1)]
    NotFinite { row: usize, col: usize },
    #[error("the matrix must be symmetric, but entries ({0},{1}) and ({1},{0}) differ", row + 1, col + 1)]
    NotSymmetric { row: usize, col: usize },
    #[error("entry ({},{}) lies outside the {rows}×{cols} matrix", row.saturating_add(1), col.saturating_add(1))]
    EntryOutOfRange { row: usize, col: usize, rows: usize, cols: usize },
    #[error("entry ({},{}) is given twice", row + 1, col + 1)]
    RepeatedEntry { row: usize, col: usize },
    #[error("the minor on {subset} is NaN or infinite")]
    MinorNotFinite { subset: Subset },
    #[error(
        "a matrix of order n has 2ⁿ−1 principal minors, but there are {len} values \
         (the nearest such counts are {} and {})",
        (1_usize << (len + 1).ilog2()) - 1,
        (2_usize << (len + 1).ilog2()) - 1
    )]
    WrongLength { len: usize },
    #[error("index {} occurs twice in one subset", index + 1)]
    RepeatedIndex { index: usize },
    #[error("the subset {subset} occurs twice")]
    RepeatedSubset { subset: Subset },
    #[error("a subset is empty")]
    EmptySubset,
    #[error("the subset {subset} lies outside a matrix of order {n}")]
    SubsetOutOfRange { subset: Subset, n: usize },
    #[error("a matrix of order {n} has no principal minor of order {order}")]
    OrderOutOfRange { order: usize, n: usize },
    #[error("the request covers 2⁶³ minors or more; all minors need a matrix of order 63 at most")]
    TooManyMinors,
    #[error("a tolerance must be at least 0 and less than 1, not {value}")]
    InvalidTolerance { value: f64 },
}

/// The order of a square matrix.
///
/// # Errors
/// [`InputError::NotSquare`].
///
/// ```
/// assert_eq!(pm_types::square_order(&ndarray::array![[1, 2], [3, 4]]), Ok(2));
/// ```
pub fn square_order<T>(a: &ArrayRef2<T>) -> Result<usize, InputError> {
    match a.dim() {
        (rows, cols) if rows == cols => Ok(rows),
        (rows, cols) => Err(InputError::NotSquare { rows, cols }),
    }
}

/// The exact value of each entry.
///
/// # Errors
/// [`InputError::NotFinite`].
///
/// ```
/// let exact = pm_types::to_rationals(&ndarray::array![[0.25]])?;
/// assert_eq!(exact[[0, 0]].to_string(), "1/4");
/// # Ok::<(), pm_types::InputError>(())
/// ```
pub fn to_rationals<T: Real>(a: &ArrayRef2<T>) -> Result<Array2<Rational>, InputError> {
    let mut exact = Array2::default(a.dim());
    for ((row, col), entry) in a.indexed_iter() {
        exact[[row, col]] = entry.to_rational().ok_or(InputError::NotFinite { row, col })?;
    }
    Ok(exact)
}
