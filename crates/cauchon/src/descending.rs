//! The descending rank conditions, and the factorization that exists just when they hold (Section 4).

use std::ops::Range;

use ndarray::{Array2, ArrayRef2, s};
use pm_types::{Monitor, square_order};

use crate::algorithm::reduce_until;
use crate::generic::Field;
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
    /// A block on the first columns, or on the first rows.
    pub earlier: Block,
    /// The block one row below it, or one column to its right. Its rank is larger.
    pub later: Block,
}

/// Whether a matrix meets the descending rank conditions (Theorem 4.8).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub enum Factorization<T> {
    /// It does, and these are its factors.
    Exists(Bidiagonal<T>),
    /// It does not, and has no such factors.
    Fails(RankViolation),
}

/// A nonzero reduced entry beside a zero that forbids it (Theorem 4.4).
#[derive(Clone, Copy)]
enum Breach {
    /// On or below the diagonal, this zero has a nonzero entry to its left.
    Left([usize; 2]),
    /// On or above it, this zero has one above it.
    Above([usize; 2]),
}

/// The last breach whose nonzero entry is in row `i`.
fn breach<T: Field>(g: &Array2<T>, i: usize) -> Option<Breach> {
    (0..g.ncols()).rev().filter(|&j| !g[[i, j]].is_zero()).find_map(|j| match j.cmp(&i) {
        std::cmp::Ordering::Less => g[[i, j + 1]].is_zero().then_some(Breach::Left([i, j + 1])),
        std::cmp::Ordering::Greater => g[[i + 1, j]].is_zero().then_some(Breach::Above([i + 1, j])),
        std::cmp::Ordering::Equal => None,
    })
}

/// Below and right of the last breach the reduced matrix is still a Cauchon matrix, so Remark 4.5
/// gives the ranks there. By the proof of Theorem 4.4, they differ for some width.
fn violation(diagram: &Diagram, breach: Breach) -> RankViolation {
    let n = diagram.black.nrows();
    let block = |rows: Range<usize>, cols: Range<usize>| Block {
        rank: diagram.rank_sequence(rows.clone(), cols.clone()).len(),
        rows: n - cols.end..n - cols.start,
        cols: n - rows.end..n - rows.start,
    };
    let at_width = |width: usize| match breach {
        Breach::Left([i, j]) => {
            RankViolation { earlier: block(i..n, j..j + width), later: block(i..n, j - 1..j - 1 + width) }
        }
        Breach::Above([i, j]) => {
            RankViolation { earlier: block(i..i + width, j..n), later: block(i - 1..i - 1 + width, j..n) }
        }
    };
    let (Breach::Left([i, j]) | Breach::Above([i, j])) = breach;
    let widest = n - i.max(j);
    (1..widest)
        .map(at_width)
        .find(|found| found.later.rank > found.earlier.rank)
        .unwrap_or_else(|| at_width(widest))
}

pub(crate) fn factor<T: Field>(a: &ArrayRef2<T>, monitor: &Monitor) -> Result<Factorization<T>, Error> {
    let n = square_order(a)?;
    let mirrored = a.slice(s![..;-1, ..;-1]).reversed_axes();
    let (g, stop) = reduce_until(&mirrored, monitor, |i, g| breach(g, i).is_some())?;
    if let Some(breach) = stop.and_then(|i| breach(&g, i)) {
        return Ok(Factorization::Fails(violation(&Diagram::of_zeros(&g), breach)));
    }
    // Theorem 4.7, with its indices corrected and 0/0 = 0.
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
