//! The descending rank conditions, and the bidiagonal factorization that exists if and only if they hold
//! (Section 4).
//!
//! The conditions (Definition 4.3) concern submatrices on consecutive rows and the leading columns: moving
//! such a submatrix down by one row must not increase its rank. The same must hold for the transpose. Both
//! the conditions and the factors are read off G, the reduced matrix of A reflected in its antidiagonal, in
//! O(n³) operations.

use std::ops::Range;

use ndarray::{Array2, ArrayRef2, s};
use pm_types::{Monitor, square_order};

use crate::algorithm::reduce_until;
use crate::field::Field;
use crate::{Bidiagonal, Diagram, Error};

/// A submatrix on consecutive rows and columns, with its rank.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// Its rows.
    pub rows: Range<usize>,
    /// Its columns.
    pub cols: Range<usize>,
    /// Its rank.
    pub rank: usize,
}

/// An inequality of Definition 4.3 that fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RankViolation {
    /// A submatrix on the leading columns, or on the leading rows.
    pub earlier: Block,
    /// The same submatrix moved down by one row, or right by one column. Its rank is larger.
    pub later: Block,
}

/// The bidiagonal factorization of a matrix, or the proof that none exists (Theorem 4.8).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub enum Factorization<T> {
    /// The matrix meets the descending rank conditions, and these are its factors.
    Exists(Bidiagonal<T>),
    /// The matrix violates this condition, so it has no such factorization.
    Fails(RankViolation),
}

/// The position of a zero of G next to a nonzero entry, in an arrangement that Theorem 4.4 forbids.
#[derive(Clone, Copy)]
enum ForbiddenZero {
    /// The zero is on or below the diagonal, and the entry to its left is nonzero.
    NonzeroLeft([usize; 2]),
    /// The zero is on or above the diagonal, and the entry above it is nonzero.
    NonzeroAbove([usize; 2]),
}

/// Finds the last forbidden zero whose nonzero neighbour is in row `i`.
fn last_forbidden_zero<T: Field>(g: &Array2<T>, i: usize) -> Option<ForbiddenZero> {
    (0..g.ncols()).rev().filter(|&j| !g[[i, j]].is_zero()).find_map(|j| match j.cmp(&i) {
        std::cmp::Ordering::Less => g[[i, j + 1]].is_zero().then_some(ForbiddenZero::NonzeroLeft([i, j + 1])),
        std::cmp::Ordering::Greater => {
            g[[i + 1, j]].is_zero().then_some(ForbiddenZero::NonzeroAbove([i + 1, j]))
        }
        std::cmp::Ordering::Equal => None,
    })
}

/// Turns the last forbidden zero of G into a pair of submatrices of A that violate a rank condition.
///
/// Below and to the right of that zero, G is still a Cauchon matrix, so Remark 4.5 gives the ranks of
/// submatrices there. By the proof of Theorem 4.4, the two ranks differ for some width.
fn violation(diagram: &Diagram, zero: ForbiddenZero) -> RankViolation {
    let n = diagram.black.nrows();
    // The ranges refer to G, and are reflected back to A.
    let block = |rows: Range<usize>, cols: Range<usize>| Block {
        rank: diagram.rank_sequence(rows.clone(), cols.clone()).len(),
        rows: n - cols.end..n - cols.start,
        cols: n - rows.end..n - rows.start,
    };
    let at_width = |width: usize| match zero {
        ForbiddenZero::NonzeroLeft([i, j]) => {
            RankViolation { earlier: block(i..n, j..j + width), later: block(i..n, j - 1..j - 1 + width) }
        }
        ForbiddenZero::NonzeroAbove([i, j]) => {
            RankViolation { earlier: block(i..i + width, j..n), later: block(i - 1..i - 1 + width, j..n) }
        }
    };
    let (ForbiddenZero::NonzeroLeft([i, j]) | ForbiddenZero::NonzeroAbove([i, j])) = zero;
    let widest = n - i.max(j);
    (1..widest)
        .map(at_width)
        .find(|found| found.later.rank > found.earlier.rank)
        .unwrap_or_else(|| at_width(widest))
}

pub(crate) fn factor<T: Field>(a: &ArrayRef2<T>, monitor: &Monitor) -> Result<Factorization<T>, Error> {
    let n = square_order(a)?;
    let reflected = a.slice(s![..;-1, ..;-1]).reversed_axes();
    let (g, stop) = reduce_until(&reflected, monitor, |i, g| last_forbidden_zero(g, i).is_some())?;
    if let Some(zero) = stop.and_then(|i| last_forbidden_zero(&g, i)) {
        return Ok(Factorization::Fails(violation(&Diagram::of_zeros(&g), zero)));
    }
    // These are the formulas of Theorem 4.7, with corrected indices and the convention 0/0 = 0.
    let bd = Array2::from_shape_fn((n, n), |(row, col)| {
        let (i, j) = (n - 1 - col, n - 1 - row);
        match &g[[i, j]] {
            entry if entry.is_zero() || row == col => entry.clone(),
            entry if row > col => entry.clone() / &g[[i, j + 1]],
            entry => entry.clone() / &g[[i + 1, j]],
        }
    });
    Ok(Factorization::Exists(Bidiagonal { bd }))
}
