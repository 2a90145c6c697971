//! Lacunary sequences (Definition 2.5) and Procedure 3.1.

use std::ops::Range;

use crate::{Diagram, Error};

impl Diagram {
    /// A lacunary sequence that starts at this square, in O(rows·cols) steps for each member.
    /// If this is the diagram of a reduced matrix, the original's minor on the rows and
    /// columns of the sequence is the product of the reduced entries along it.
    ///
    /// # Errors
    /// If this is not a Cauchon diagram, or the square lies outside it.
    ///
    /// ```
    /// let diagram = cauchon::Diagram::of_zeros(&ndarray::array![[1, 0, 1], [1, 0, 1]]);
    /// assert_eq!(diagram.lacunary_sequence([0, 0])?, [[0, 0], [1, 2]]);
    /// # Ok::<(), cauchon::Error>(())
    /// ```
    pub fn lacunary_sequence(&self, start: [usize; 2]) -> Result<Vec<[usize; 2]>, Error> {
        let ((rows, cols), [row, col]) = (self.black.dim(), start);
        if row >= rows || col >= cols {
            return Err(Error::PositionOutOfRange { row, col, rows, cols });
        }
        self.ensure_cauchon()?;
        Ok(std::iter::successors(Some(start), |&at| self.next_member(at, col)).collect())
    }

    /// Of the white squares below and right of `[i, j]`, one that meets condition 3. It is
    /// enough to try those with no other above and left of them.
    fn next_member(&self, [i, j]: [usize; 2], first_col: usize) -> Option<[usize; 2]> {
        let ((rows, cols), mut end) = (self.black.dim(), self.black.ncols());
        let (mut rows_are_black, leftmost) =
            (true, (j + 1..cols).find(|&col| !self.is_black_on(i + 1..rows, col..col + 1))?);
        let mut corners = (i + 1..rows).filter_map(|row| {
            end = (j + 1..end).find(|&col| !self.black[[row, col]])?;
            Some([row, end])
        });
        corners.find(|&[row, col]| {
            (std::mem::take(&mut rows_are_black) || self.is_black_on(i + 1..row, first_col..j + 1))
                && (col == leftmost || self.is_black_on(0..i + 1, j + 1..col))
        })
    }

    /// Procedure 3.1 on a block, with its result in rising order.
    pub(crate) fn rank_sequence(&self, rows: Range<usize>, mut cols: Range<usize>) -> Vec<[usize; 2]> {
        let last_white = |row: usize| {
            cols.end = cols.clone().rfind(|&col| !self.black[[row, col]])?;
            Some([row, cols.end])
        };
        let mut sequence: Vec<[usize; 2]> = rows.rev().filter_map(last_white).collect();
        sequence.reverse();
        sequence
    }
}
