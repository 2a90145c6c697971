//! The condensed Cauchon algorithm (Algorithm 2.4) and its inverse.
//!
//! Each row is taken through all its steps before the next one above it is touched. That gives
//! the paper's result, and lets a test stop at the first row that fails it.

use ndarray::{Array2, ArrayRef2};
use pm_types::{Cancelled, Monitor};

use crate::generic::Field;

/// What one finished row does to each row above it: column `j` loses `ratio` times column `next`,
/// where those are neighbouring nonzero entries of the finished row.
struct Step<T>(Vec<(usize, usize, T)>);

/// The steps of the rows that are finished, from the bottom up.
pub(crate) struct Steps<'a, T> {
    steps: Vec<Step<T>>,
    rows: u64,
    monitor: &'a Monitor,
}

impl<'a, T: Field> Steps<'a, T> {
    pub(crate) fn new(rows: usize, monitor: &'a Monitor) -> Self {
        Self { steps: Vec::new(), rows: rows as u64, monitor }
    }

    pub(crate) fn finish_row(&mut self, reduced: &[T]) {
        let nonzero: Vec<usize> = (0..reduced.len()).filter(|&j| !reduced[j].is_zero()).collect();
        let ratios =
            nonzero.windows(2).map(|pair| (pair[0], pair[1], reduced[pair[0]].clone() / &reduced[pair[1]]));
        self.steps.push(Step(ratios.collect()));
    }

    fn report(&self) -> Result<(), Cancelled> {
        self.monitor.report((self.steps.len() as u64).saturating_pow(2), self.rows.saturating_pow(2))
    }

    pub(crate) fn reduce(&self, mut row: Vec<T>) -> Result<Vec<T>, Cancelled> {
        for step in &self.steps {
            self.report()?;
            for (j, next, ratio) in &step.0 {
                if !row[*next].is_zero() {
                    row[*j] = std::mem::replace(&mut row[*j], T::zero()) - ratio.clone() * &row[*next];
                }
            }
        }
        Ok(row)
    }

    fn restore(&self, mut row: Vec<T>) -> Result<Vec<T>, Cancelled> {
        for step in self.steps.iter().rev() {
            self.report()?;
            for (j, next, ratio) in step.0.iter().rev() {
                if !row[*next].is_zero() {
                    row[*j] = std::mem::replace(&mut row[*j], T::zero()) + ratio.clone() * &row[*next];
                }
            }
        }
        Ok(row)
    }
}

/// Reduces the rows of `a` from the bottom up, until one makes `stops` true. It is told the row
/// and the matrix so far. Returns that matrix and row; the rows above are then zero.
pub(crate) fn reduce_until<T: Field>(
    a: &ArrayRef2<T>,
    monitor: &Monitor,
    mut stops: impl FnMut(usize, &Array2<T>) -> bool,
) -> Result<(Array2<T>, Option<usize>), Cancelled> {
    let (mut steps, mut reduced) = (Steps::new(a.nrows(), monitor), Array2::zeros(a.dim()));
    for i in (0..a.nrows()).rev() {
        let row = steps.reduce(a.row(i).to_vec())?;
        steps.finish_row(&row);
        reduced.row_mut(i).iter_mut().zip(row).for_each(|(entry, value)| *entry = value);
        if stops(i, &reduced) {
            return Ok((reduced, Some(i)));
        }
    }
    Ok((reduced, None))
}

pub(crate) fn restore<T: Field>(reduced: &ArrayRef2<T>, monitor: &Monitor) -> Result<Array2<T>, Cancelled> {
    let (mut steps, mut a) = (Steps::new(reduced.nrows(), monitor), Array2::zeros(reduced.dim()));
    for i in (0..reduced.nrows()).rev() {
        let row = reduced.row(i).to_vec();
        a.row_mut(i).iter_mut().zip(steps.restore(row.clone())?).for_each(|(entry, value)| *entry = value);
        steps.finish_row(&row);
    }
    Ok(a)
}

/// Tells, as reduced rows come from the bottom up, when they stop being a Cauchon matrix.
pub(crate) struct CauchonWatch {
    /// The columns that have a zero with a nonzero entry to its left, and so must be zero above it.
    closed: Vec<bool>,
}

impl CauchonWatch {
    pub(crate) fn new(cols: usize) -> Self {
        Self { closed: vec![false; cols] }
    }

    pub(crate) fn is_broken_by<'a, T: Field + 'a>(&mut self, row: impl IntoIterator<Item = &'a T>) -> bool {
        let (mut has_white, mut is_broken) = (false, false);
        for (entry, closed) in row.into_iter().zip(&mut self.closed) {
            is_broken |= *closed && !entry.is_zero();
            *closed |= has_white && entry.is_zero();
            has_white |= !entry.is_zero();
        }
        is_broken
    }
}
