//! A reduced matrix, and the ranks and minors that can be read off it (Section 3).

use std::ops::{Bound, Range, RangeBounds};

use ndarray::{Array2, ArrayRef2, ArrayView2};
use pm_types::{Cancelled, Minor, Monitor, Verdict, square_order};

use crate::algorithm::reduce_until;
use crate::field::Field;
use crate::{Diagram, Error};

/// The rank of a matrix or of a submatrix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rank {
    /// The rank.
    pub rank: usize,
    /// The positions that Procedure 3.1 picks, in ascending order. It is `None` if Theorem 3.4 did not
    /// apply and the rank was computed by Gaussian elimination.
    pub sequence: Option<Vec<[usize; 2]>>,
}

/// The reduced matrix that the Cauchon algorithm computes from a matrix A, with its diagram of zeros.
///
/// The queries about rank and independence take O(rows·cols) steps each and no arithmetic. They require the
/// reduced matrix to be a Cauchon matrix (see [`Diagram`]), and fail with [`Error::NotCauchon`] otherwise.
///
/// ```
/// let reduction = cauchon::reduce(&ndarray::array![[2, 2, 2, 1], [2, 2, 2, 1], [1, 1, 1, 1]])?;
/// assert_eq!(reduction.rank(.., ..)?.rank, 2);
/// assert_eq!(reduction.independent_rows(1..3)?, cauchon::Verdict::Holds);
/// assert_eq!(reduction.independent_rows(0..2)?.witness(), Some(&0));
/// # Ok::<(), cauchon::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reduction<T> {
    matrix: Array2<T>,
    diagram: Diagram,
}

/// Resolves the ranges of a submatrix, and checks that they lie within a matrix of this shape.
pub(crate) fn resolve_ranges(
    (height, width): (usize, usize),
    rows: impl RangeBounds<usize>,
    cols: impl RangeBounds<usize>,
) -> Result<[Range<usize>; 2], Error> {
    fn ends(range: impl RangeBounds<usize>, len: usize) -> Result<Range<usize>, [usize; 3]> {
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => len,
        };
        if start <= end && end <= len { Ok(start..end) } else { Err([start, end, len]) }
    }
    Ok([
        ends(rows, height).map_err(|[start, end, len]| Error::RowsOutOfRange { start, end, len })?,
        ends(cols, width).map_err(|[start, end, len]| Error::ColsOutOfRange { start, end, len })?,
    ])
}

impl<T: Field> Reduction<T> {
    pub(crate) fn new(a: &ArrayRef2<T>, monitor: &Monitor) -> Result<Self, Cancelled> {
        Ok(Self::from_reduced(reduce_until(a, monitor, |_, _| false)?.0))
    }

    pub(crate) fn from_reduced(matrix: Array2<T>) -> Self {
        Self { diagram: Diagram::of_zeros(&matrix), matrix }
    }

    /// The reduced matrix.
    pub fn matrix(&self) -> ArrayView2<'_, T> {
        self.matrix.view()
    }

    /// The reduced matrix, without a copy.
    pub fn into_matrix(self) -> Array2<T> {
        self.matrix
    }

    /// The diagram of the zeros of the reduced matrix. Its [`check`](Diagram::check) tells whether the
    /// reduced matrix is a Cauchon matrix.
    pub fn diagram(&self) -> &Diagram {
        &self.diagram
    }

    /// The minor of A along the [lacunary sequence](Diagram::lacunary_sequence) from `start`,
    /// as a product of reduced entries (Corollary 3.3).
    ///
    /// # Errors
    /// As [`Diagram::lacunary_sequence`].
    pub fn lacunary_minor(&self, start: [usize; 2]) -> Result<Minor<T>, Error> {
        let sequence = self.diagram.lacunary_sequence(start)?;
        let [rows, cols] = [0, 1].map(|axis| sequence.iter().map(|position| position[axis]).collect());
        Ok(Minor {
            rows,
            cols,
            value: sequence.iter().fold(T::one(), |product, &position| product * &self.matrix[position]),
        })
    }

    fn sequence(&self, [rows, cols]: [Range<usize>; 2]) -> Result<Vec<[usize; 2]>, Error> {
        self.diagram.ensure_cauchon()?;
        if rows.end < self.matrix.nrows() && cols.end < self.matrix.ncols() {
            return Err(Error::InnerBlock);
        }
        Ok(self.diagram.rank_sequence(rows, cols))
    }

    /// The rank of a submatrix of A that includes its last row or its last column (Theorem 3.4 and
    /// Remark 4.5). `rank(.., ..)` is the rank of A.
    ///
    /// # Errors
    /// If the submatrix lies outside A, or includes neither the last row nor the last column.
    pub fn rank(&self, rows: impl RangeBounds<usize>, cols: impl RangeBounds<usize>) -> Result<Rank, Error> {
        let sequence = self.sequence(resolve_ranges(self.matrix.dim(), rows, cols)?)?;
        Ok(Rank { rank: sequence.len(), sequence: Some(sequence) })
    }

    /// Finds the last row (`axis` 0) or column (`axis` 1) of the submatrix that Procedure 3.1 skips.
    fn independent(&self, block: [Range<usize>; 2], axis: usize) -> Result<Verdict<usize>, Error> {
        let mut picked = self.sequence(block.clone())?.into_iter().rev().map(|position| position[axis]);
        Ok(block[axis]
            .clone()
            .rfind(|&index| picked.next() != Some(index))
            .map_or(Verdict::Holds, Verdict::Fails))
    }

    /// Whether these rows of A are linearly independent (Theorem 3.5). The witness
    /// is a row that is a combination of those after it in the range.
    ///
    /// # Errors
    /// If the range lies outside A.
    pub fn independent_rows(&self, rows: impl RangeBounds<usize>) -> Result<Verdict<usize>, Error> {
        self.independent(resolve_ranges(self.matrix.dim(), rows, ..)?, 0)
    }

    /// Whether these columns of A are linearly independent (Corollary 3.7). The witness is a column that is
    /// a combination of those after it in the range.
    ///
    /// # Errors
    /// If the range lies outside A.
    pub fn independent_cols(&self, cols: impl RangeBounds<usize>) -> Result<Verdict<usize>, Error> {
        self.independent(resolve_ranges(self.matrix.dim(), .., cols)?, 1)
    }

    /// Whether A is nonsingular (Corollary 3.9). The witness is the index of a zero on the reduced diagonal.
    ///
    /// # Errors
    /// If A is not square.
    pub fn nonsingular(&self) -> Result<Verdict<usize>, Error> {
        square_order(&self.matrix)?;
        self.diagram.ensure_cauchon()?;
        Ok(self.matrix.diag().iter().rposition(T::is_zero).map_or(Verdict::Holds, Verdict::Fails))
    }
}
