//! Grids of black and white squares (Definitions 2.2 and 2.3).

use std::fmt;
use std::ops::Range;

use ndarray::{Array2, ArrayRef2, ArrayView2};
use num_traits::Zero;
use pm_types::Verdict;

use crate::Error;
use crate::error::MAX_ENTRIES;

/// A grid of black and white squares. It is a *Cauchon diagram* if each black square has only black squares
/// to its left, or only black squares above it. A *Cauchon matrix* is a matrix whose zeros are the black
/// squares of a Cauchon diagram.
///
/// ```
/// let diagram = cauchon::Diagram::of_zeros(&ndarray::array![[1, 1], [1, 0]]);
/// assert_eq!(diagram.to_string(), "..\n.#");
/// assert_eq!(diagram.check().witness(), Some(&[1, 1]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagram {
    pub(crate) black: Array2<bool>,
}

impl Diagram {
    /// The grid that is black where `black` is true.
    pub fn new(black: &ArrayRef2<bool>) -> Self {
        Self { black: black.as_standard_layout().into_owned() }
    }

    /// The grid that is black at the zeros of `a`.
    pub fn of_zeros<T: Zero>(a: &ArrayRef2<T>) -> Self {
        Self::new(&a.map(T::is_zero))
    }

    /// The grid with no black square, which is the diagram of a totally positive matrix.
    ///
    /// # Errors
    /// If it would have more than 10⁸ squares.
    pub fn white(rows: usize, cols: usize) -> Result<Self, Error> {
        if rows.max(1).saturating_mul(cols.max(1)) > MAX_ENTRIES {
            return Err(Error::TooManySquares { rows, cols });
        }
        Ok(Self { black: Array2::from_elem((rows, cols), false) })
    }

    /// Which squares are black.
    pub fn black(&self) -> ArrayView2<'_, bool> {
        self.black.view()
    }

    /// Whether this is a Cauchon diagram. The witness is the first black square
    /// with a white one both to its left and above it.
    pub fn check(&self) -> Verdict<[usize; 2]> {
        let mut white_above = vec![false; self.black.ncols()];
        for (row, squares) in self.black.rows().into_iter().enumerate() {
            let mut white_left = false;
            for (col, &is_black) in squares.iter().enumerate() {
                if is_black && white_left && white_above[col] {
                    return Verdict::Fails([row, col]);
                }
                white_left |= !is_black;
                white_above[col] |= !is_black;
            }
        }
        Verdict::Holds
    }

    pub(crate) fn ensure_cauchon(&self) -> Result<(), Error> {
        match self.check() {
            Verdict::Fails([row, col]) => Err(Error::NotCauchon { row, col }),
            _ => Ok(()),
        }
    }

    /// Whether every square of this rectangle is black.
    pub(crate) fn is_black_on(&self, rows: Range<usize>, cols: Range<usize>) -> bool {
        cols.is_empty() || rows.into_iter().all(|i| cols.clone().all(|j| self.black[[i, j]]))
    }

    /// Each row as text, with `#` for black and `.` for white.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.black
            .rows()
            .into_iter()
            .map(|row| row.iter().map(|&is_black| if is_black { '#' } else { '.' }).collect())
    }
}

/// Writes the [`lines`](Diagram::lines), with no newline after the last.
impl fmt::Display for Diagram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines().collect::<Vec<_>>().join("\n"))
    }
}
