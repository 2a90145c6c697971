//! A heuristic search for a member of a class within a relative tolerance of each entry of a matrix.
//!
//! Rounding a singular totally nonnegative matrix turns the zeros of its reduced matrix into small entries
//! of either sign. The search perturbs the original entries to make those reduced entries zero again.

use ndarray::ArrayRef2;
use num_traits::Signed;
use pm_types::{Cancelled, Monitor, Rational};

use crate::Class;
use crate::algorithm::{CauchonCondition, Elimination};

/// For this many attempts, the limit on a perturbation is lowered only just enough to exclude the largest
/// one of the previous attempt, so the search repeats what any smaller tolerance would do. Later attempts
/// divide the limit by [`LIMIT_DIVISOR`]. With fewer, a larger tolerance would more often miss a matrix
/// that a smaller one finds.
const EXHAUSTIVE_ATTEMPTS: usize = 16;

/// The factor by which each later attempt lowers the limit. A larger one skips more candidates.
const LIMIT_DIVISOR: u8 = 10;

/// The number of attempts, each of which costs about one reduction. With fewer, more answers are undecided.
const MAX_ATTEMPTS: usize = 40;

enum Attempt {
    Found,
    Failed { largest_change: Rational },
}

/// Returns whether the search finds a member of `class` within `tolerance` of each entry of `a`. The caller
/// has checked that `a` has no zero entry that the class forbids.
///
/// It suffices to find a totally nonnegative matrix strictly within the tolerance. Every such matrix is a
/// limit of totally positive matrices. If its three central diagonals have no zero, it is also a limit of
/// oscillatory matrices with the same zeros.
pub(crate) fn has_member_nearby(
    class: Class,
    a: &ArrayRef2<Rational>,
    tolerance: &Rational,
    monitor: &Monitor,
) -> Result<bool, Cancelled> {
    let wide = if a.nrows() > a.ncols() { a.t() } else { a.view() };
    let mut limit = tolerance.clone();
    for attempts in 0..MAX_ATTEMPTS {
        let may_reach_limit = attempts == 0 && class == Class::TotallyNonnegative;
        // An unnecessary perturbation can spoil later entries, so smaller limits are tried too.
        limit = match attempt(&wide, |size| *size < limit || (may_reach_limit && *size == limit), monitor)? {
            Attempt::Found => return Ok(true),
            Attempt::Failed { largest_change } if largest_change.is_zero() => break,
            Attempt::Failed { largest_change } if attempts < EXHAUSTIVE_ATTEMPTS => largest_change,
            Attempt::Failed { largest_change } => largest_change / Rational::from(LIMIT_DIVISOR),
        };
    }
    Ok(false)
}

/// Reduces `a` from its last entry backwards. Each entry is perturbed to make its reduced entry zero, if
/// the relative size of that perturbation `is_allowed`.
///
/// Entries that are already processed are not affected, because a reduced entry equals the original entry
/// minus a function of the entries below it and to its right.
fn attempt(
    a: &ArrayRef2<Rational>,
    is_allowed: impl Fn(&Rational) -> bool,
    monitor: &Monitor,
) -> Result<Attempt, Cancelled> {
    let mut steps = Elimination::new(a.nrows(), monitor);
    let mut condition = CauchonCondition::new(a.ncols());
    let mut largest_change = Rational::ZERO;
    for i in (0..a.nrows()).rev() {
        let mut row = steps.reduce(a.row(i).to_vec())?;
        for j in (0..a.ncols()).rev() {
            let size = (!row[j].is_zero() && a[[i, j]].is_positive()).then(|| row[j].abs() / &a[[i, j]]);
            if let Some(size) = size.filter(&is_allowed) {
                largest_change = largest_change.max(size);
                let mut change = vec![Rational::ZERO; a.ncols()];
                change[j] = row[j].clone();
                row.iter_mut().zip(steps.reduce(change)?).for_each(|(entry, change)| *entry -= change);
            }
            if row[j].is_negative() {
                return Ok(Attempt::Failed { largest_change });
            }
        }
        if condition.is_violated_by(&row) {
            return Ok(Attempt::Failed { largest_change });
        }
        steps.push_reduced_row(&row);
    }
    Ok(Attempt::Found)
}
