//! A reduced matrix, and the ranks and minors that can be read off it (Section 3).

use std::ops::{Bound, Range, RangeBounds};

use ndarray::{Array2, ArrayRef2, ArrayView2};
use pm_types::{Cancelled, Minor, Monitor, Verdict, square_order};

use crate::algorithm::reduce_until;
use crate::generic::Field;
use crate::{Diagram, Error};

/// The rank of a matrix or of a block of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rank {
    /// The rank.
    pub rank: usize,
    /// The positions that Procedure 3.1 picks, rising. `None` if Theorem 3.4
    /// did not apply, and the rank came from elimination.
    pub sequence: Option<Vec<[usize; 2]>>,
}

/// What the Cauchon algorithm makes of a matrix A.
///
/// Its answers about A take O(rows·cols) steps each and no arithmetic, but need the reduced matrix
/// to be a Cauchon matrix. They fail with [`Error::NotCauchon`] if it is not.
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

/// The rows and columns of a block, if it lies within a matrix of this shape.
pub(crate) fn block_within(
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
        Ok(Self::of_reduced(reduce_until(a, monitor, |_, _| false)?.0))
    }

    pub(crate) fn of_reduced(matrix: Array2<T>) -> Self {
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

    /// The zeros of the reduced matrix. Its [`check`](Diagram::check) tells whether that is a Cauchon matrix.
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

    /// The rank of a block of A that reaches its last row or its last column (Theorem 3.4 and
    /// Remark 4.5). `rank(.., ..)` is that of A.
    ///
    /// # Errors
    /// If the block lies outside A or reaches neither.
    pub fn rank(&self, rows: impl RangeBounds<usize>, cols: impl RangeBounds<usize>) -> Result<Rank, Error> {
        let sequence = self.sequence(block_within(self.matrix.dim(), rows, cols)?)?;
        Ok(Rank { rank: sequence.len(), sequence: Some(sequence) })
    }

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
        self.independent(block_within(self.matrix.dim(), rows, ..)?, 0)
    }

    /// The same for columns (Corollary 3.7).
    ///
    /// # Errors
    /// If the range lies outside A.
    pub fn independent_cols(&self, cols: impl RangeBounds<usize>) -> Result<Verdict<usize>, Error> {
        self.independent(block_within(self.matrix.dim(), .., cols)?, 1)
    }

    /// Whether A is nonsingular (Corollary 3.9). The witness is a zero on the reduced diagonal.
    ///
    /// # Errors
    /// If A is not square.
    pub fn nonsingular(&self) -> Result<Verdict<usize>, Error> {
        square_order(&self.matrix)?;
        self.diagram.ensure_cauchon()?;
        Ok(self.matrix.diag().iter().rposition(T::is_zero).map_or(Verdict::Holds, Verdict::Fails))
    }
}
