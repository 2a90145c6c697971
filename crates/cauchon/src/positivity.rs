//! Tests for totally nonnegative, totally positive and oscillatory matrices.
//!
//! A matrix is totally nonnegative if and only if its reduced matrix is a Cauchon matrix with no negative
//! entry. It is totally positive if and only if all reduced entries are positive (Goodearl, Launois and
//! Lenagan 2011). So each test costs one reduction.

use ndarray::{Array2, ArrayRef2, Axis, s};
use pm_types::{Cancelled, Minor, Monitor, Rational, Subset, Verdict, square_order};

use crate::algorithm::{CauchonCondition, reduce_until};
use crate::field::Field;
use crate::{Error, Reduction};

/// A class of matrices that is defined by the signs of all minors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// No minor is negative.
    TotallyNonnegative,
    /// Every minor is positive.
    TotallyPositive,
    /// The matrix is square and totally nonnegative, and some power of it is totally positive. Equivalently
    /// (Gantmacher and Krein), it is totally nonnegative and nonsingular, and has no zero next to the
    /// diagonal.
    Oscillatory,
}

impl Class {
    pub(crate) fn forbids_zero_entry(self, row: usize, col: usize) -> bool {
        self == Self::TotallyPositive || (self == Self::Oscillatory && row.abs_diff(col) == 1)
    }
}

/// The result of [`check`](crate::check): whether a matrix is totally nonnegative, totally positive or
/// oscillatory, as its [`Class`] asks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// Whether the matrix is in the class. The witness of a failure is a minor that is negative, or is zero
    /// where the class forbids that. The verdict can be `Undecided` only if a
    /// [tolerance](crate::Reducer::tolerance) is set.
    pub verdict: Verdict<Minor<Rational>>,
    /// Whether the matrix fails, but would pass with a [tolerance](crate::Reducer::tolerance) of 10⁻¹².
    pub within_rounding: bool,
}

pub(crate) fn entry_as_minor<T: Clone>(a: &ArrayRef2<T>, (row, col): (usize, usize)) -> Minor<T> {
    Minor { rows: Subset::from_iter([row]), cols: Subset::from_iter([col]), value: a[[row, col]].clone() }
}

/// Finds a minor that excludes `a` from `class`, or returns `None` if `a` is in the class.
pub(crate) fn offending_minor<T: Field + Ord>(
    class: Class,
    a: &ArrayRef2<T>,
    monitor: &Monitor,
) -> Result<Option<Minor<T>>, Error> {
    if class == Class::Oscillatory {
        square_order(a)?;
    }

    let offends = |&((i, j), value): &((usize, usize), &T)| {
        *value < T::zero() || (value.is_zero() && class.forbids_zero_entry(i, j))
    };
    if let Some((position, _)) = a.indexed_iter().find(offends) {
        return Ok(Some(entry_as_minor(a, position)));
    }
    // The reduction costs rows²·cols operations, so a tall matrix is transposed.
    if a.nrows() > a.ncols() {
        let minor = offending_minor(class, &a.t(), monitor)?;
        return Ok(minor.map(|Minor { rows, cols, value }| Minor { rows: cols, cols: rows, value }));
    }
    let (reduced, stop) = reduce_while_passing(a, class == Class::TotallyPositive, monitor)?;
    let Some(row) = stop else {
        let is_singular = class == Class::Oscillatory && reduced.diag().iter().any(T::is_zero);
        return Ok(is_singular.then(|| Minor::principal((0..a.nrows()).collect(), T::zero())));
    };
    // The minor along a lacunary sequence is a product of reduced entries. If the sequence starts at the
    // last entry with a wrong sign, the other factors are positive, so the minor has that sign too.
    let has_wrong_sign =
        |value: &T| *value < T::zero() || (value.is_zero() && class == Class::TotallyPositive);
    if let Some(col) = reduced.row(row).iter().rposition(has_wrong_sign)
        && let Ok(minor) =
            Reduction::from_reduced(reduced.slice(s![row.., col..]).to_owned()).lacunary_minor([0, 0])
    {
        let shifted = |subset: &Subset, by: usize| subset.iter().map(|index| index + by).collect();
        return Ok(Some(Minor {
            rows: shifted(&minor.rows, row),
            cols: shifted(&minor.cols, col),
            value: minor.value,
        }));
    }
    negative_minor_by_deletion(a, row, monitor).map(Some)
}

/// Reduces `a` up to the first row that proves it is not totally nonnegative or, if `strictly` is set, not
/// totally positive.
fn reduce_while_passing<T: Field + Ord>(
    a: &ArrayRef2<T>,
    strictly: bool,
    monitor: &Monitor,
) -> Result<(Array2<T>, Option<usize>), Cancelled> {
    let mut condition = CauchonCondition::new(a.ncols());
    reduce_until(a, monitor, |i, reduced| {
        let row = reduced.row(i);
        row.iter().any(|value| *value < T::zero() || (strictly && value.is_zero()))
            || condition.is_violated_by(row)
    })
}

/// Finds a negative minor in the rows from `first_row` on, which are known not to be totally nonnegative.
///
/// Rows and columns are deleted as long as the rest still fails the test. What remains is square, and its
/// determinant is its only negative minor. This takes O(n) reductions.
fn negative_minor_by_deletion<T: Field + Ord>(
    a: &ArrayRef2<T>,
    first_row: usize,
    monitor: &Monitor,
) -> Result<Minor<T>, Error> {
    // One subset holds both kinds of index: row i as i, and column j as `a.nrows() + j`.
    let split = |kept: &Subset| {
        let (rows, cols) = kept.split_at(kept.partition_point(|&index| index < a.nrows()));
        (
            Subset::from_iter(rows.iter().copied()),
            cols.iter().map(|index| index - a.nrows()).collect::<Subset>(),
        )
    };
    let submatrix = |(rows, cols): &(Subset, Subset)| a.select(Axis(0), rows).select(Axis(1), cols);
    let fails = |kept: &Subset| {
        reduce_while_passing(&submatrix(&split(kept)), false, monitor).map(|(_, stop)| stop.is_some())
    };
    let kept = split(&Subset::from_iter(first_row..a.nrows() + a.ncols()).shrink(fails)?);
    Ok(Minor { value: pm_exact::generic::determinant(&submatrix(&kept))?, rows: kept.0, cols: kept.1 })
}
