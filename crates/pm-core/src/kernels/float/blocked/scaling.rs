//! An equilibration in O(k²) operations for order k. A maximum-product matching would cost more than the
//! factorization, and where this scaling is poor, the error bound shows it.

use std::cell::Cell;

use ndarray::ArrayRef2;
use pm_types::{Float, Wide};

use super::matrix::{Matrix, flushed, load, store, total};
use crate::buffer::repeated;
use crate::numbers::normal_power_of_two;
use crate::simd::{KernelFloat, LANES, LaneArithmetic, Pivotable, Simd, Vector, vectorized};

/// Sweeps toward equal row and column sums (Sinkhorn 1964). With one, a small entry in the largest column
/// would leave its row far larger than the others, and the error bound would more often be too wide.
const SWEEPS: usize = 3;

/// An entry that is so many bits below the largest of its row becomes zero. It must be a normal float.
const UNDERFLOW_BITS: i64 = 1000;

/// The limit on the product of a row's and a column's factor in the sweeps. With a much larger one, an
/// entry that has become zero could matter.
const LARGEST_FACTOR: f64 = normal_power_of_two(UNDERFLOW_BITS - 300);

/// Smaller entries become zero, here and in the factors and the inverse, because products that underflow are
/// slow. The error bound ignores that, so this must stay far below the square of a roundoff.
pub(super) const NEGLIGIBLE: f64 = 1e-60;

/// The powers of two by which the rows and the columns of a principal submatrix are multiplied.
pub(super) struct Scaling<'a> {
    subset: &'a [usize],
    rows: Vec<i64>,
    cols: Vec<i64>,
}

impl<'a> Scaling<'a> {
    /// Copies the submatrix to `target`, which is zero, with the largest entry of each row near 1. The rest
    /// of `target` becomes a *border*, which is an identity matrix.
    pub(super) fn of_rows<F: KernelFloat>(
        a: &ArrayRef2<Wide<F>>,
        subset: &'a [usize],
        target: Matrix<'_, F>,
    ) -> Self {
        let mut entries = Vec::with_capacity(subset.len());
        let mut rows = Vec::with_capacity(subset.len());
        for (position, &i) in subset.iter().enumerate() {
            let row = a.row(i);
            entries.clear();
            entries.extend(subset.iter().map(|&j| row[j]));
            let exponents =
                entries.iter().map(|entry| if entry.is_zero() { i64::MIN } else { entry.exponent() });
            let shift = exponents.max().and_then(i64::checked_neg).unwrap_or(0);
            target
                .row(position)
                .iter()
                .zip(&entries)
                .for_each(|(target, &entry)| target.set(scaled(entry, shift)));
            rows.push(shift);
        }
        (subset.len()..target.rows).for_each(|i| target.row(i)[i].set(F::one()));
        Self { subset, rows, cols: vec![0; subset.len()] }
    }

    /// Goes on to balance the rows and columns of `a`, and copies the result to `copy`. Returns false if a row
    /// or a column is zero, or if the columns differ too much for floats.
    pub(super) fn balance<S: Simd, F: KernelFloat>(
        &mut self,
        simd: S,
        a: Matrix<'_, F>,
        copy: Matrix<'_, F>,
    ) -> bool {
        let mut row_factors = repeated(&1.0, a.rows);
        let mut col_factors = repeated(&[1.0; LANES], a.width());
        let mut col_sums = col_factors.clone();
        for _ in 0..SWEEPS {
            col_sums.fill([0.0; LANES]);
            vectorized!(simd, {
                for (i, row_factor) in row_factors.iter_mut().enumerate() {
                    let mut sum = Vector::splat(simd, 0.0);
                    for (slot, factors) in a.slots(i).iter().zip(&col_factors) {
                        sum += load(simd, slot).l1_norm() * Vector::from_array(simd, factors);
                    }
                    *row_factor = total(sum).recip();
                    for (slot, sums) in a.slots(i).iter().zip(&mut col_sums) {
                        *sums = load(simd, slot)
                            .l1_norm()
                            .mul_add(*row_factor, Vector::from_array(simd, sums))
                            .to_array();
                    }
                }
            });
            let factors = col_factors.as_flattened_mut().iter_mut();
            factors.zip(col_sums.as_flattened()).for_each(|(factor, sum)| *factor = sum.recip());
        }
        let largest =
            round(&mut row_factors, &mut self.rows) * round(col_factors.as_flattened_mut(), &mut self.cols);
        if largest > LARGEST_FACTOR {
            return false;
        }
        vectorized!(simd, {
            for (i, &row_factor) in row_factors.iter().enumerate() {
                for ((slot, copy), factors) in a.slots(i).iter().zip(copy.slots(i)).zip(&col_factors) {
                    let entries = flushed(
                        load(simd, slot).scaled(Vector::from_array(simd, factors) * row_factor),
                        NEGLIGIBLE,
                    );
                    store(entries, slot);
                    store(entries, copy);
                }
            }
        });
        true
    }

    /// The minor is the determinant of the scaled submatrix times 2 to this power.
    pub(super) fn exponent(&self) -> i64 {
        -self.rows.iter().chain(&self.cols).sum::<i64>()
    }

    /// Adds row `i` of the same submatrix of `other`, scaled alike, to `target`.
    pub(super) fn add_row_of<F: Float>(&self, other: &ArrayRef2<Wide<F>>, i: usize, target: &[Cell<F>]) {
        if let Some(&index) = self.subset.get(i) {
            for ((target, &j), col) in target.iter().zip(self.subset).zip(&self.cols) {
                target.set(target.get() + scaled(other[[index, j]], self.rows[i] + col));
            }
        }
    }
}

/// Rounds factors to powers of two and adds their exponents to `shifts`. Those of the border stay 1. Returns
/// the largest, or infinity if one is out of range.
fn round(factors: &mut [f64], shifts: &mut [i64]) -> f64 {
    let mut largest = 1.0_f64;
    for (factor, shift) in factors.iter_mut().zip(shifts) {
        if !(LARGEST_FACTOR.recip()..=LARGEST_FACTOR).contains(factor) {
            return f64::INFINITY;
        }
        let exponent = Wide::new(*factor * std::f64::consts::SQRT_2, 0).exponent();
        *factor = normal_power_of_two(exponent);
        *shift += exponent;
        largest = largest.max(*factor);
    }
    largest
}

/// The entry times 2^`shift`, which must not overflow.
#[inline(always)]
fn scaled<F: Float>(entry: Wide<F>, shift: i64) -> F {
    // The exponent of a zero is arbitrary, and the clamp keeps its factor finite.
    let exponent = (entry.exponent() + shift).min(UNDERFLOW_BITS);
    if exponent < -UNDERFLOW_BITS { F::zero() } else { entry.mantissa() * normal_power_of_two(exponent) }
}
