//! Gaussian elimination with complete pivoting, in which each pivot is an entry of largest absolute value
//! in the remaining submatrix.

mod complement;
mod search;

use num_traits::Signed;
use pm_types::{Cancelled, Integer, Monitor, Rational};
use rayon::prelude::*;
pub use search::PivotSearch;

use crate::Hadamard;

/// The positions of the first pivots of one run of complete pivoting.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PivotPath {
    /// The index of the matrix among those of a search.
    pub matrix: usize,
    /// The row of each pivot.
    pub rows: Vec<usize>,
    /// The column of each pivot.
    pub cols: Vec<usize>,
}

/// The pivots of a complete run of elimination with complete pivoting.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct PivotPattern {
    /// The absolute values of the pivots.
    pub pivots: Vec<Rational>,
    /// The positions of the pivots. With its rows and columns in this order, the matrix needs no exchange.
    pub path: PivotPath,
}

impl PivotPattern {
    /// The growth factor: the largest absolute value of an entry during elimination. Under complete
    /// pivoting it is the largest pivot.
    pub fn growth(&self) -> Rational {
        self.pivots.iter().max().cloned().unwrap_or_default()
    }
}

/// Estimates the time of one run on one core, from n³/3 operations on numbers of about n·log₂(n)/4 bits.
/// The estimate only decides whether a request is refused as too long.
pub(crate) fn estimated_seconds(n: usize) -> f64 {
    let words = 1.0 + n as f64 * (n as f64).log2() / 256.0;
    let seconds_per_operation = 1e-7 + 3e-9 * words * words;
    (n as f64).powi(3) / 3.0 * seconds_per_operation
}

/// Runs fraction-free elimination. It takes the pivots of `start`, and after that the first largest entry
/// in row-major order. Each pivot is the ratio of two consecutive leading minors (Equation (1)).
pub(crate) fn run(h: &Hadamard, start: &PivotPath, monitor: &Monitor) -> Result<PivotPattern, Cancelled> {
    let n = h.n();
    let mut a: Vec<Vec<Integer>> =
        h.0.rows().into_iter().map(|row| row.iter().map(|&sign| sign.into()).collect()).collect();
    let mut rows: Vec<usize> = (0..n).collect();
    let mut cols = rows.clone();
    let mut pivots = Vec::new();
    let mut previous = Integer::ONE;
    for k in 0..n {
        let position_of =
            |order: &[usize], given: &[usize]| order.iter().position(|index| Some(index) == given.get(k));
        let first_largest = || {
            let positions = (k..n).flat_map(|i| (k..n).map(move |j| (i, j)));
            positions.min_by_key(|&(i, j)| std::cmp::Reverse(a[i][j].abs())).unwrap_or((k, k))
        };
        let (i, j) = position_of(&rows, &start.rows)
            .zip(position_of(&cols, &start.cols))
            .unwrap_or_else(first_largest);
        a.swap(k, i);
        rows.swap(k, i);
        a.iter_mut().for_each(|row| row.swap(k, j));
        cols.swap(k, j);
        let (done, below) = a.split_at_mut(k + 1);
        let pivot_row = &done[k];
        below.par_iter_mut().with_min_len(32).try_for_each(|row| {
            (k + 1..n).for_each(|j| row[j] = (&pivot_row[k] * &row[j] - &row[k] * &pivot_row[j]) / &previous);
            monitor.report(k as u64, n as u64)
        })?;
        pivots.push(Rational::from_parts_signed(pivot_row[k].abs(), previous.abs()));
        previous = pivot_row[k].clone();
    }
    Ok(PivotPattern { pivots, path: PivotPath { matrix: start.matrix, rows, cols } })
}
