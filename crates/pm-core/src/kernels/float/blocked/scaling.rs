//! An equilibration in O(k²) operations for order k. A maximum-product matching would cost more than the
//! factorization, and where this scaling is poor, the error bound shows it.

use ndarray::ArrayRef2;
use pm_types::{Float, Wide};

use super::matrix::Matrix;
use crate::numbers::normal_power_of_two;
use crate::simd::LANES;

/// Sweeps toward equal row and column sums (Sinkhorn 1964). With none, a single small entry in the largest
/// column would leave its row far larger than the others, and the error bound would be too wide more often.
const SWEEPS: usize = 2;

/// An entry that is so many bits below the largest of its row and column becomes zero. The error bound
/// ignores that, so even after the sweeps it must be far below the square of a roundoff.
const NEGLIGIBLE_BITS: i64 = 400;

/// A principal submatrix, scaled by powers of two and bordered with an identity matrix to whole slots.
pub(super) struct Equilibrated<'a, F> {
    pub(super) entries: Matrix<F>,
    subset: &'a [usize],
    rows: Vec<i64>,
    cols: Vec<i64>,
}

impl<'a, F: Float> Equilibrated<'a, F> {
    /// `None` if a row or a column is zero.
    pub(super) fn new(a: &ArrayRef2<Wide<F>>, subset: &'a [usize]) -> Option<Self> {
        const OF_ZERO: i64 = i64::MIN / 4;
        let order = subset.len().next_multiple_of(LANES);
        let mut rows = Vec::with_capacity(subset.len());
        let mut cols = vec![-OF_ZERO; subset.len()];
        let mut exponents = vec![0; subset.len()];
        for &i in subset {
            let row = a.row(i);
            for (exponent, &j) in exponents.iter_mut().zip(subset) {
                *exponent = if row[j].is_zero() { OF_ZERO } else { row[j].exponent() };
            }
            let largest = exponents.iter().copied().max().filter(|&largest| largest > OF_ZERO)?;
            cols.iter_mut().zip(&exponents).for_each(|(col, exponent)| *col = (largest - exponent).min(*col));
            rows.push(-largest);
        }
        if cols.iter().any(|&col| col > -OF_ZERO / 2) {
            return None;
        }
        let mut entries = Matrix::zeros(order, order);
        for (position, &i) in subset.iter().enumerate() {
            let row = a.row(i);
            let targets = entries.row_mut(position).as_flattened_mut();
            for ((target, &j), col) in targets.iter_mut().zip(subset).zip(&cols) {
                *target = scaled(row[j], rows[position] + col);
            }
        }
        (subset.len()..order).for_each(|i| entries.row_mut(i).as_flattened_mut()[i] = F::one());
        let mut equilibrated = Self { entries, subset, rows, cols };
        equilibrated.even_out();
        Some(equilibrated)
    }

    /// The minor is the determinant of `entries` times 2 to this power.
    pub(super) fn exponent(&self) -> i64 {
        -self.rows.iter().chain(&self.cols).sum::<i64>()
    }

    /// Adds row `i` of the same submatrix of `other`, in the same scaling, to `target`.
    pub(super) fn add_row_of(&self, other: &ArrayRef2<Wide<F>>, i: usize, target: &mut [F]) {
        if let Some(&index) = self.subset.get(i) {
            for ((target, &j), col) in target.iter_mut().zip(self.subset).zip(&self.cols) {
                *target = *target + scaled(other[[index, j]], self.rows[i] + col);
            }
        }
    }

    fn even_out(&mut self) {
        let width = self.entries.rows() / LANES;
        let mut row_factors = vec![1.0; self.rows.len()];
        let mut col_factors = vec![[1.0; LANES]; width];
        let mut col_sums = vec![[0.0; LANES]; width];
        for _ in 0..SWEEPS {
            col_sums.fill([0.0; LANES]);
            for (i, factor) in row_factors.iter_mut().enumerate() {
                let row = self.entries.row(i);
                let mut sums = [0.0; LANES];
                for (slot, factors) in row.iter().zip(&col_factors) {
                    (0..LANES).for_each(|lane| sums[lane] += slot[lane].l1_norm() * factors[lane]);
                }
                *factor = sums.iter().sum::<f64>().recip();
                for (sum, entry) in col_sums.as_flattened_mut().iter_mut().zip(row.as_flattened()) {
                    *sum += entry.l1_norm() * *factor;
                }
            }
            let factors = col_factors.as_flattened_mut().iter_mut().take(self.cols.len());
            factors.zip(col_sums.as_flattened()).for_each(|(factor, sum)| *factor = sum.recip());
        }
        let round = |factors: &mut [f64], shifts: &mut [i64]| {
            for (factor, shift) in factors.iter_mut().zip(shifts) {
                let exponent = Wide::new(*factor * std::f64::consts::SQRT_2, 0).exponent();
                *factor = normal_power_of_two(exponent);
                *shift += exponent;
            }
        };
        round(&mut row_factors, &mut self.rows);
        round(col_factors.as_flattened_mut(), &mut self.cols);
        for (i, row_factor) in row_factors.into_iter().enumerate() {
            let row = self.entries.row_mut(i).as_flattened_mut();
            row.iter_mut()
                .zip(col_factors.as_flattened())
                .for_each(|(entry, factor)| *entry = *entry * (row_factor * factor));
        }
    }
}

/// The entry times 2^`shift`, which must not overflow.
#[inline(always)]
fn scaled<F: Float>(entry: Wide<F>, shift: i64) -> F {
    let exponent = entry.exponent() + shift;
    if entry.is_zero() || exponent < -NEGLIGIBLE_BITS {
        F::zero()
    } else {
        entry.mantissa() * normal_power_of_two(exponent)
    }
}
