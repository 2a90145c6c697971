//! Lacunary sequences (Definition 2.5), and the sequence of Procedure 3.1 whose length is the rank.
//!
//! A lacunary sequence is a chain of squares of a Cauchon diagram, each strictly below and to the right of
//! the one before. All but the first are white, everything below and to the right of the last is black, and
//! certain strips between consecutive members are black (condition 3 of the definition).

use std::ops::Range;

use crate::{Diagram, Error};

impl Diagram {
    /// Finds a lacunary sequence (Definition 2.5) that starts at this square, in O(rows·cols) steps for
    /// each member.
    ///
    /// If this is the diagram of the reduced matrix of A, then the minor of A on the rows and columns of
    /// the sequence is the product of the reduced entries along it.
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
        let (rows, cols) = self.black.dim();
        let [row, col] = start;
        if row >= rows || col >= cols {
            return Err(Error::PositionOutOfRange { row, col, rows, cols });
        }
        self.ensure_cauchon()?;
        Ok(std::iter::successors(Some(start), |&at| self.next_member(at, col)).collect())
    }

    /// Finds a white square below and to the right of `[i, j]` that meets condition 3 of Definition 2.5. It
    /// suffices to try the corners: the white squares of that region with no other above and to the left of
    /// them.
    fn next_member(&self, [i, j]: [usize; 2], first_col: usize) -> Option<[usize; 2]> {
        let (rows, cols) = self.black.dim();
        let leftmost = (j + 1..cols).find(|&col| !self.is_black_on(i + 1..rows, col..col + 1))?;
        let mut previous_corner_col = cols;
        for row in i + 1..rows {
            let Some(col) = (j + 1..previous_corner_col).find(|&col| !self.black[[row, col]]) else {
                continue;
            };
            let is_topmost = previous_corner_col == cols;
            if (is_topmost || self.is_black_on(i + 1..row, first_col..j + 1))
                && (col == leftmost || self.is_black_on(0..i + 1, j + 1..col))
            {
                return Some([row, col]);
            }
            previous_corner_col = col;
        }
        None
    }

    /// Runs Procedure 3.1 on a submatrix. From the bottom row up, it picks the last white square that lies
    /// to the left of the previous pick. The positions are returned in ascending order.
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
