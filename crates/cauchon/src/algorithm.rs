//! The condensed Cauchon algorithm (Algorithm 2.4) and its inverse, the restoration algorithm.
//!
//! The algorithm works from the bottom row up. Once a row is reduced, each pair of consecutive nonzero
//! entries in it, in columns j < k, defines a column operation on all rows above: column j loses the
//! multiple of column k that would cancel the pair. It takes at most rows²·cols operations.
//!
//! The paper applies each operation to all rows above at once. Here the operations are recorded, and each
//! row receives all of them before the next row is touched. The result is the same, but a test can stop at
//! the first row that fails.

use ndarray::{Array2, ArrayRef2};
use pm_types::{Cancelled, Monitor};

use crate::field::Field;

/// Subtracts `ratio` times column `source` from column `target`.
struct ColumnOperation<T> {
    target: usize,
    source: usize,
    ratio: T,
}

/// The column operations that the rows reduced so far apply to each row above them.
pub(crate) struct Elimination<'a, T> {
    /// The operations of each reduced row, from the bottom up.
    steps: Vec<Vec<ColumnOperation<T>>>,
    rows: u64,
    monitor: &'a Monitor,
}

impl<'a, T: Field> Elimination<'a, T> {
    pub(crate) fn new(rows: usize, monitor: &'a Monitor) -> Self {
        Self { steps: Vec::new(), rows: rows as u64, monitor }
    }

    /// Records the column operations that a newly reduced row defines.
    pub(crate) fn push_reduced_row(&mut self, reduced: &[T]) {
        let nonzero: Vec<usize> = (0..reduced.len()).filter(|&j| !reduced[j].is_zero()).collect();
        let operations = nonzero.windows(2).map(|pair| ColumnOperation {
            target: pair[0],
            source: pair[1],
            ratio: reduced[pair[0]].clone() / &reduced[pair[1]],
        });
        self.steps.push(operations.collect());
    }

    /// Reports progress. The work so far grows with the square of the number of reduced rows.
    fn report(&self) -> Result<(), Cancelled> {
        self.monitor.report((self.steps.len() as u64).saturating_pow(2), self.rows.saturating_pow(2))
    }

    /// Applies all recorded operations to the next row.
    pub(crate) fn reduce(&self, mut row: Vec<T>) -> Result<Vec<T>, Cancelled> {
        for step in &self.steps {
            self.report()?;
            for ColumnOperation { target, source, ratio } in step {
                if !row[*source].is_zero() {
                    row[*target] =
                        std::mem::replace(&mut row[*target], T::zero()) - ratio.clone() * &row[*source];
                }
            }
        }
        Ok(row)
    }

    /// Undoes all recorded operations on the next row, in reverse order.
    fn restore(&self, mut row: Vec<T>) -> Result<Vec<T>, Cancelled> {
        for step in self.steps.iter().rev() {
            self.report()?;
            for ColumnOperation { target, source, ratio } in step.iter().rev() {
                if !row[*source].is_zero() {
                    row[*target] =
                        std::mem::replace(&mut row[*target], T::zero()) + ratio.clone() * &row[*source];
                }
            }
        }
        Ok(row)
    }
}

/// Reduces the rows of `a` from the bottom up, until `should_stop(row, reduced so far)` is true.
///
/// Returns the reduced matrix and the row at which it stopped, if any. The rows above that one are zero.
pub(crate) fn reduce_until<T: Field>(
    a: &ArrayRef2<T>,
    monitor: &Monitor,
    mut should_stop: impl FnMut(usize, &Array2<T>) -> bool,
) -> Result<(Array2<T>, Option<usize>), Cancelled> {
    let mut steps = Elimination::new(a.nrows(), monitor);
    let mut reduced = Array2::zeros(a.dim());
    for i in (0..a.nrows()).rev() {
        let row = steps.reduce(a.row(i).to_vec())?;
        steps.push_reduced_row(&row);
        reduced.row_mut(i).iter_mut().zip(row).for_each(|(entry, value)| *entry = value);
        if should_stop(i, &reduced) {
            return Ok((reduced, Some(i)));
        }
    }
    Ok((reduced, None))
}

/// Computes the unique matrix whose reduced matrix is `reduced`.
pub(crate) fn restore<T: Field>(reduced: &ArrayRef2<T>, monitor: &Monitor) -> Result<Array2<T>, Cancelled> {
    let mut steps = Elimination::new(reduced.nrows(), monitor);
    let mut a = Array2::zeros(reduced.dim());
    for i in (0..reduced.nrows()).rev() {
        let row = reduced.row(i).to_vec();
        a.row_mut(i).iter_mut().zip(steps.restore(row.clone())?).for_each(|(entry, value)| *entry = value);
        steps.push_reduced_row(&row);
    }
    Ok(a)
}

/// Tests incrementally, from the bottom row up, whether a matrix is a Cauchon matrix: one in which each
/// zero has only zeros to its left or only zeros above it (Definition 2.3).
pub(crate) struct CauchonCondition {
    /// For each column, whether it has a zero with a nonzero entry to its left. All entries above such a
    /// zero must be zero.
    must_be_zero: Vec<bool>,
}

impl CauchonCondition {
    pub(crate) fn new(cols: usize) -> Self {
        Self { must_be_zero: vec![false; cols] }
    }

    /// Adds the next row up, and returns whether it violates the condition.
    pub(crate) fn is_violated_by<'a, T: Field + 'a>(&mut self, row: impl IntoIterator<Item = &'a T>) -> bool {
        let mut has_nonzero_left = false;
        let mut is_violated = false;
        for (entry, must_be_zero) in row.into_iter().zip(&mut self.must_be_zero) {
            is_violated |= *must_be_zero && !entry.is_zero();
            *must_be_zero |= has_nonzero_left && entry.is_zero();
            has_nonzero_left |= !entry.is_zero();
        }
        is_violated
    }
}
