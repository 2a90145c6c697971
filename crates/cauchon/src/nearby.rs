//! The search for a member of a class within a relative tolerance of each entry of a matrix.

use ndarray::ArrayRef2;
use num_traits::Signed;
use pm_types::{Cancelled, Monitor, Rational};

use crate::Class;
use crate::algorithm::{CauchonWatch, Steps};

/// Up to this many attempts, the search tries every outcome that a smaller tolerance would have.
/// After that, each attempt allows a tenth of the largest move of the one before.
const EXHAUSTIVE_ATTEMPTS: usize = 16;

/// Bounds the cost at this many reductions.
const MOST_ATTEMPTS: usize = 40;

enum Attempt {
    Found,
    Failed { largest_move: Rational },
}

/// Whether a matrix of the class is found within `tolerance` of each entry of `a`, which has no forbidden zero.
///
/// It is enough to find a totally nonnegative one strictly within it. Each is a limit of totally positive
/// matrices, or of oscillatory ones with the same zeros if its three central diagonals have none.
pub(crate) fn has_member_nearby(
    class: Class,
    a: &ArrayRef2<Rational>,
    tolerance: &Rational,
    monitor: &Monitor,
) -> Result<bool, Cancelled> {
    let wide = if a.nrows() > a.ncols() { a.t() } else { a.view() };
    let mut limit = tolerance.clone();
    for done in 0..MOST_ATTEMPTS {
        let may_reach_limit = done == 0 && class == Class::TotallyNonnegative;
        // A move that was not needed can spoil the entries that follow, so smaller limits are tried too.
        limit = match attempt(&wide, |size| *size < limit || (may_reach_limit && *size == limit), monitor)? {
            Attempt::Found => return Ok(true),
            Attempt::Failed { largest_move } if largest_move.is_zero() => break,
            Attempt::Failed { largest_move } if done < EXHAUSTIVE_ATTEMPTS => largest_move,
            Attempt::Failed { largest_move } => largest_move / Rational::from(10),
        };
    }
    Ok(false)
}

/// A reduced entry is the original one less a function of those below and right of it. So from the
/// last entry back, each is moved to make its reduced entry zero, if that relative move `is_allowed`.
fn attempt(
    a: &ArrayRef2<Rational>,
    is_allowed: impl Fn(&Rational) -> bool,
    monitor: &Monitor,
) -> Result<Attempt, Cancelled> {
    let (mut steps, mut watch) = (Steps::new(a.nrows(), monitor), CauchonWatch::new(a.ncols()));
    let mut largest_move = Rational::ZERO;
    for i in (0..a.nrows()).rev() {
        let mut row = steps.reduce(a.row(i).to_vec())?;
        for j in (0..a.ncols()).rev() {
            let size = (!row[j].is_zero() && a[[i, j]].is_positive()).then(|| row[j].abs() / &a[[i, j]]);
            if let Some(size) = size.filter(&is_allowed) {
                largest_move = largest_move.max(size);
                let mut change = vec![Rational::ZERO; a.ncols()];
                change[j] = row[j].clone();
                row.iter_mut().zip(steps.reduce(change)?).for_each(|(entry, change)| *entry -= change);
            }
            if row[j].is_negative() {
                return Ok(Attempt::Failed { largest_move });
            }
        }
        if watch.is_broken_by(&row) {
            return Ok(Attempt::Failed { largest_move });
        }
        steps.finish_row(&row);
    }
    Ok(Attempt::Found)
}
