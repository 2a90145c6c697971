//! Whether a matrix fails its class by rounding alone.

use ndarray::ArrayRef2;
use num_traits::Signed;
use pm_types::{Cancelled, Monitor, Rational, Tolerance};

use crate::Class;
use crate::algorithm::{CauchonWatch, Steps};

/// Whether a matrix of the class is found within `tolerance` of each entry of `a`.
///
/// A reduced entry is the original one less a function of those below and right of it. So from
/// the last entry back, each is moved to make its reduced entry zero, if that is within reach.
pub(crate) fn has_member_nearby(
    class: Class,
    a: &ArrayRef2<Rational>,
    tolerance: Tolerance,
    monitor: &Monitor,
) -> Result<bool, Cancelled> {
    // A totally nonnegative matrix is a limit of totally positive ones, but a zero cannot move.
    if a.indexed_iter().any(|((i, j), entry)| class.forbids_zero_entry(i, j) && entry.is_zero()) {
        return Ok(false);
    }
    let share = Rational::simplest_from_f64(tolerance.get()).unwrap_or_default();
    let (mut steps, mut watch) = (Steps::new(a.nrows(), monitor), CauchonWatch::new(a.ncols()));
    for i in (0..a.nrows()).rev() {
        let mut row = steps.reduce(a.row(i).to_vec())?;
        for j in (0..a.ncols()).rev() {
            if !row[j].is_zero() && row[j].abs() <= &share * &a[[i, j]] {
                let mut change = vec![Rational::ZERO; a.ncols()];
                change[j] = row[j].clone();
                row.iter_mut().zip(steps.reduce(change)?).for_each(|(entry, change)| *entry -= change);
            }
            if row[j].is_negative() || (class == Class::Oscillatory && i == j && row[j].is_zero()) {
                return Ok(false);
            }
        }
        if watch.is_broken_by(&row) {
            return Ok(false);
        }
        steps.finish_row(&row);
    }
    Ok(true)
}
