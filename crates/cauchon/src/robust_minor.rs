//! The search for a minor that excludes from a class every matrix within a relative tolerance of each
//! entry.

use ndarray::{Array2, ArrayRef2, Axis};
use num_traits::Signed;
use pm_types::{Cancelled, Minor, Monitor, Rational, Subset, Wide};

use crate::positivity::entry_as_minor;
use crate::{Class, Error};

/// All minors on consecutive rows and columns are tried up to this order. A smaller value leaves more
/// matrices undecided, and a larger one costs more exact determinants.
const LARGEST_CONTIGUOUS_ORDER: usize = 5;

/// The number of power iterations spent on bounding a spectral radius. With fewer, a radius just below 1
/// may not be proved so, which leaves the matrix undecided.
const POWER_STEPS: usize = 100;

/// The computed bound on the spectral radius must be below this value. The gap to 1 covers the rounding
/// errors of the bound; without it, a witness could be wrong.
const MAX_RADIUS: f64 = 1.0 - 1e-9;

/// Finds an entry that is negative, or is zero where the class forbids that. It is a witness for every
/// relative tolerance below 1, since such a change preserves the sign of an entry.
pub(crate) fn offending_entry(class: Class, a: &ArrayRef2<Rational>) -> Option<Minor<Rational>> {
    let forbids_zero = |i, j| class.forbids_zero_entry(i, j) || (class == Class::Oscillatory && i == j);
    a.indexed_iter()
        .find(|&((i, j), value)| value.is_negative() || (value.is_zero() && forbids_zero(i, j)))
        .map(|(position, _)| entry_as_minor(a, position))
}

/// Looks for a minor of the nonnegative matrix `a` that stays negative for all entries within `tolerance`.
/// It tries the `known` witness, the most negative minor of order 2, and the small minors on consecutive
/// rows and columns.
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
        let submatrix = a.select(Axis(0), &rows).select(Axis(1), &cols);
        let value = pm_exact::determinant(&submatrix)?;
        if value.is_negative() && stays_nonsingular(&submatrix, tolerance, monitor)? {
            return Ok(Some(Minor { rows, cols, value }));
        }
    }
    Ok(None)
}

/// Finds the rows and columns of the 2×2 submatrix with the largest ratio a₁₂·a₂₁ / (a₁₁·a₂₂), if that
/// ratio exceeds 1. It takes O(rows²·cols) operations.
fn most_negative_of_order_two(
    a: &ArrayRef2<Rational>,
    monitor: &Monitor,
) -> Result<Option<[Subset; 2]>, Cancelled> {
    let logs = a.map(|entry| Wide::from(entry).ln_abs());
    let mut found = None;
    let mut largest = 0.0;
    for lower in 1..a.nrows() {
        monitor.report(lower as u64, a.nrows() as u64)?;
        for upper in 0..lower {
            // In a totally nonnegative matrix, the ratio of the lower entry to the upper one never decreases
            // from left to right. So look for its largest drop from an earlier maximum.
            let mut left = 0;
            let mut highest = f64::NEG_INFINITY;
            for right in 0..a.ncols() {
                let ratio = logs[[lower, right]] - logs[[upper, right]];
                if highest - ratio > largest {
                    found = Some([[upper, lower], [left, right]]);
                    largest = highest - ratio;
                }
                if ratio > highest {
                    left = right;
                    highest = ratio;
                }
            }
        }
    }
    Ok(found.map(|indices| indices.map(Subset::from_iter)))
}

/// Whether T·|A⁻¹|·|A| is proved to have a spectral radius below 1. Then no matrix within
/// the relative tolerance T of each entry of the nonsingular A is singular (Beeck 1975).
fn stays_nonsingular(a: &Array2<Rational>, tolerance: f64, monitor: &Monitor) -> Result<bool, Cancelled> {
    let absolute_values = |a: &Array2<Rational>| a.map(|entry| Wide::from(&entry.abs()));
    let inverse = absolute_values(&inverse(a, monitor)?);
    let a = absolute_values(a);
    let multiply = |matrix: &Array2<Wide<f64>>, vector: &[Wide<f64>]| -> Vec<Wide<f64>> {
        let products = |row: ndarray::ArrayView1<'_, Wide<f64>>| {
            row.iter().zip(vector).fold(Wide::default(), |sum, (&entry, &x)| sum + entry * x)
        };
        matrix.rows().into_iter().map(products).collect()
    };
    // For a nonnegative matrix M and any positive vector x, the spectral radius is at most the largest
    // ratio (M·x)ᵢ / xᵢ (Collatz 1942). Power iteration tightens this bound.
    let mut vector = vec![Wide::new(1.0, 0); a.nrows()];
    for _ in 0..POWER_STEPS {
        let image = multiply(&inverse, &multiply(&a, &vector));
        let is_bounded = |(image, x): (&Wide<f64>, &Wide<f64>)| {
            tolerance * image.shifted(-x.exponent()).to_float() < MAX_RADIUS * x.mantissa()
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
