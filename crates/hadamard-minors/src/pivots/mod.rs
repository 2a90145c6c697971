//! Gaussian elimination with complete pivoting.

mod complement;
mod search;

use num_traits::Signed;
use pm_types::{Cancelled, Integer, Monitor, Rational};
use rayon::prelude::*;
pub use search::PivotSearch;

use crate::Hadamard;

/// The first pivots of one run of complete pivoting.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PivotPath {
    /// Which matrix of a search it is on.
    pub matrix: usize,
    /// The row of each pivot.
    pub rows: Vec<usize>,
    /// Its column.
    pub cols: Vec<usize>,
}

/// The pivots of a whole run of complete pivoting.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct PivotPattern {
    /// Their absolute values.
    pub pivots: Vec<Rational>,
    /// Their places. With its rows and columns in this order, the matrix needs no exchange.
    pub path: PivotPath,
}

impl PivotPattern {
    /// The largest entry that elimination meets, which under complete pivoting is a pivot.
    pub fn growth(&self) -> Rational {
        self.pivots.iter().max().cloned().unwrap_or_default()
    }
}

/// A rough time on one core: n³/3 steps on numbers of about n·log₂(n)/4 bits.
pub(crate) fn seconds(n: usize) -> f64 {
    let words = 1.0 + n as f64 * (n as f64).log2() / 256.0;
    (n as f64).powi(3) / 3.0 * (1e-7 + 3e-9 * words * words)
}

/// Fraction-free elimination that follows `start`, and then takes the first largest entry, row by row.
/// Each pivot is the ratio of two leading minors (Equation (1)).
pub(crate) fn run(h: &Hadamard, start: &PivotPath, monitor: &Monitor) -> Result<PivotPattern, Cancelled> {
    let n = h.n();
    let mut a: Vec<Vec<Integer>> =
        h.0.rows().into_iter().map(|row| row.iter().map(|&sign| sign.into()).collect()).collect();
    let (mut rows, mut cols): (Vec<usize>, Vec<usize>) = ((0..n).collect(), (0..n).collect());
    let (mut pivots, mut previous) = (Vec::new(), Integer::ONE);
    for k in 0..n {
        let place_of =
            |order: &[usize], given: &[usize]| order.iter().position(|index| Some(index) == given.get(k));
        let first_largest = || {
            let places = (k..n).flat_map(|i| (k..n).map(move |j| (i, j)));
            places.min_by_key(|&(i, j)| std::cmp::Reverse(a[i][j].abs())).unwrap_or((k, k))
        };
        let (i, j) =
            place_of(&rows, &start.rows).zip(place_of(&cols, &start.cols)).unwrap_or_else(first_largest);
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
