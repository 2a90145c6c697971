//! Totally nonnegative, totally positive and oscillatory matrices.
//!
//! A matrix is totally nonnegative exactly when its reduced matrix is a Cauchon matrix with no
//! negative entry, and totally positive exactly when that is positive (Goodearl, Launois and Lenagan 2011).

use ndarray::{Array2, ArrayRef2, Axis, s};
use pm_types::{Cancelled, Minor, Monitor, Rational, Subset, Verdict, square_order};

use crate::algorithm::{CauchonWatch, reduce_until};
use crate::generic::Field;
use crate::{Error, Reduction};

/// A class of matrices that the signs of all minors define.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// No minor is negative.
    TotallyNonnegative,
    /// Every minor is positive.
    TotallyPositive,
    /// Square and totally nonnegative, with a totally positive power. Equally (Gantmacher and
    /// Krein): totally nonnegative, nonsingular, and with no zero next to the diagonal.
    Oscillatory,
}

impl Class {
    pub(crate) fn forbids_zero_entry(self, row: usize, col: usize) -> bool {
        self == Self::TotallyPositive || (self == Self::Oscillatory && row.abs_diff(col) == 1)
    }
}

/// Whether a matrix is in a [`Class`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// The witness is a minor that is negative, or is zero where the class forbids that.
    /// `Undecided` only with a [tolerance](crate::Reducer::tolerance).
    pub verdict: Verdict<Minor<Rational>>,
    /// Whether the matrix fails, but would pass with a [tolerance](crate::Reducer::tolerance) of 10⁻¹².
    pub within_rounding: bool,
}

pub(crate) fn entry<T: Clone>(a: &ArrayRef2<T>, (row, col): (usize, usize)) -> Minor<T> {
    Minor { rows: Subset::from_iter([row]), cols: Subset::from_iter([col]), value: a[[row, col]].clone() }
}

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
    if let Some((place, _)) = a.indexed_iter().find(offends) {
        return Ok(Some(entry(a, place)));
    }
    // The cost is rows²·cols.
    if a.nrows() > a.ncols() {
        let minor = offending_minor(class, &a.t(), monitor)?;
        return Ok(minor.map(|Minor { rows, cols, value }| Minor { rows: cols, cols: rows, value }));
    }
    let (reduced, stop) = reduce_while_passing(a, class == Class::TotallyPositive, monitor)?;
    let Some(row) = stop else {
        let is_singular = class == Class::Oscillatory && reduced.diag().iter().any(T::is_zero);
        return Ok(is_singular.then(|| Minor::principal((0..a.nrows()).collect(), T::zero())));
    };
    // The reduced entries after the last one at fault are positive, so its lacunary minor has its sign.
    let is_at_fault = |value: &T| *value < T::zero() || (value.is_zero() && class == Class::TotallyPositive);
    if let Some(col) = reduced.row(row).iter().rposition(is_at_fault)
        && let Ok(minor) =
            Reduction::of_reduced(reduced.slice(s![row.., col..]).to_owned()).lacunary_minor([0, 0])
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

/// Stops at the first row that shows `a` not to be totally nonnegative, or if `strictly`, not totally positive.
fn reduce_while_passing<T: Field + Ord>(
    a: &ArrayRef2<T>,
    strictly: bool,
    monitor: &Monitor,
) -> Result<(Array2<T>, Option<usize>), Cancelled> {
    let mut watch = CauchonWatch::new(a.ncols());
    reduce_until(a, monitor, |i, reduced| {
        let row = reduced.row(i);
        row.iter().any(|value| *value < T::zero() || (strictly && value.is_zero())) || watch.is_broken_by(row)
    })
}

/// Deletes rows and columns while the rest still fails. What is left is square, and no other minor of it is negative.
fn negative_minor_by_deletion<T: Field + Ord>(
    a: &ArrayRef2<T>,
    first_row: usize,
    monitor: &Monitor,
) -> Result<Minor<T>, Error> {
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
