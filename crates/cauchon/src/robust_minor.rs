//! Minors that exclude from a class every matrix within a relative tolerance of each entry.

use ndarray::{Array2, ArrayRef2, Axis};
use num_traits::Signed;
use pm_types::{Cancelled, Minor, Monitor, Rational, Subset, Wide};

use crate::positivity::entry;
use crate::{Class, Error};

/// Up to this order, all minors on consecutive rows and columns are tried.
const LARGEST_CONTIGUOUS_ORDER: usize = 5;

/// The steps of the power method that look for a bound on a spectral radius.
const POWER_STEPS: usize = 100;

/// Covers the rounding errors of such a bound.
const MARGIN: f64 = 1.0 - 1e-9;

/// An entry that is negative, or zero where the class has none. No relative change below 1 alters a sign.
pub(crate) fn offending_entry(class: Class, a: &ArrayRef2<Rational>) -> Option<Minor<Rational>> {
    let forbids_zero = |i, j| class.forbids_zero_entry(i, j) || (class == Class::Oscillatory && i == j);
    a.indexed_iter()
        .find(|&((i, j), value)| value.is_negative() || (value.is_zero() && forbids_zero(i, j)))
        .map(|(position, _)| entry(a, position))
}

/// A minor of the nonnegative `a` that is negative for all entries within `tolerance`, if one is found.
/// The search tries the `known` witness, the minors of order 2, and the small contiguous ones.
pub(crate) fn robust_negative_minor(
    a: &ArrayRef2<Rational>,
    known: Minor<Rational>,
    tolerance: f64,
    monitor: &Monitor,
) -> Result<Option<Minor<Rational>>, Error> {
    let contiguous = (3..=LARGEST_CONTIGUOUS_ORDER).flat_map(|order| {
        let corners = ndarray::indices([a.nrows(), a.ncols()].map(|len| (len + 1).saturating_sub(order)));
        corners.into_iter().map(move |(i, j)| [i, j].map(|start| Subset::from_iter(start..start + order)))
    });
    let first = [Some([known.rows, known.cols]), most_negative_of_order_two(a, monitor)?];
    for (done, [rows, cols]) in (0..).zip(first.into_iter().flatten().chain(contiguous)) {
        monitor.report(done, (LARGEST_CONTIGUOUS_ORDER * a.len()) as u64)?;
        let part = a.select(Axis(0), &rows).select(Axis(1), &cols);
        let value = pm_exact::determinant(&part)?;
        if value.is_negative() && stays_nonsingular(&part, tolerance, monitor)? {
            return Ok(Some(Minor { rows, cols, value }));
        }
    }
    Ok(None)
}

/// The rows and columns with the largest ratio of the two products, in O(rows²·cols) operations.
fn most_negative_of_order_two(
    a: &ArrayRef2<Rational>,
    monitor: &Monitor,
) -> Result<Option<[Subset; 2]>, Cancelled> {
    let logs = a.map(|entry| Wide::from(entry).ln_abs());
    let (mut found, mut largest) = (None, 0.0);
    for lower in 1..a.nrows() {
        monitor.report(lower as u64, a.nrows() as u64)?;
        for upper in 0..lower {
            // In a totally nonnegative matrix, the ratio of the lower entry to the upper never falls along the rows.
            let (mut left, mut highest) = (0, f64::NEG_INFINITY);
            for right in 0..a.ncols() {
                let ratio = logs[[lower, right]] - logs[[upper, right]];
                if highest - ratio > largest {
                    (found, largest) = (Some([[upper, lower], [left, right]]), highest - ratio);
                }
                if ratio > highest {
                    (left, highest) = (right, ratio);
                }
            }
        }
    }
    Ok(found.map(|lines| lines.map(Subset::from_iter)))
}

/// Whether T·|A⁻¹|·|A| is proved to have a spectral radius below 1. Then no matrix within
/// the relative tolerance T of each entry of the nonsingular A is singular (Beeck 1975).
fn stays_nonsingular(a: &Array2<Rational>, tolerance: f64, monitor: &Monitor) -> Result<bool, Cancelled> {
    let moduli = |a: &Array2<Rational>| a.map(|entry| Wide::from(&entry.abs()));
    let (inverse, a) = (moduli(&inverse(a, monitor)?), moduli(a));
    let times = |matrix: &Array2<Wide<f64>>, vector: &[Wide<f64>]| -> Vec<Wide<f64>> {
        let products = |row: ndarray::ArrayView1<'_, Wide<f64>>| {
            row.iter().zip(vector).fold(Wide::default(), |sum, (&entry, &x)| sum + entry * x)
        };
        matrix.rows().into_iter().map(products).collect()
    };
    // For any positive vector, the largest ratio of its image to itself bounds the radius (Collatz 1942).
    let mut vector = vec![Wide::new(1.0, 0); a.nrows()];
    for _ in 0..POWER_STEPS {
        let image = times(&inverse, &times(&a, &vector));
        let is_bounded = |(image, x): (&Wide<f64>, &Wide<f64>)| {
            tolerance * image.shifted(-x.exponent()).to_float() < MARGIN * x.mantissa()
        };
        if image.iter().zip(&vector).all(is_bounded) {
            return Ok(true);
        }
        vector = image;
    }
    Ok(false)
}

/// The inverse of a nonsingular matrix, by Gauss–Jordan elimination.
fn inverse(a: &Array2<Rational>, monitor: &Monitor) -> Result<Array2<Rational>, Cancelled> {
    let n = a.nrows();
    let beside_identity = |i: usize| {
        a.row(i).into_iter().cloned().chain((0..n).map(|j| Rational::from(u8::from(i == j)))).collect()
    };
    let mut rows: Vec<Vec<Rational>> = (0..n).map(beside_identity).collect();
    for step in 0..n {
        let found = (step..n).find(|&i| !rows[i][step].is_zero()).expect("the matrix is nonsingular");
        rows.swap(step, found);
        let pivot_row: Vec<Rational> = rows[step].iter().map(|entry| entry / &rows[step][step]).collect();
        for row in rows.iter_mut().filter(|row| !row[step].is_zero()) {
            monitor.report(step as u64, n as u64)?;
            let factor = row[step].clone();
            row.iter_mut().zip(&pivot_row).for_each(|(entry, above)| *entry -= &factor * above);
        }
        rows[step] = pivot_row;
    }
    Ok(Array2::from_shape_fn((n, n), |(i, j)| std::mem::take(&mut rows[i][n + j])))
}
