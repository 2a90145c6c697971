//! Equilibration by powers of two, so that results do not depend on how rows and columns were scaled.

use ndarray::{Array2, ArrayRef2, Axis, ShapeBuilder};
use pm_types::{Cancelled, Float, Monitor, Wide};

use super::matching::{MatchedScaling, magnitudes};

/// More sweeps move the scale factors of a dense matrix by less than their rounding to powers of two.
const SINKHORN_SWEEPS: usize = 4;

/// A product below 2⁻⁴⁵⁰ is within about 53 bits of [`TINY`](crate::simd::TINY), where the kernels stop
/// dividing exactly. With a lower limit, MAT2PM would accept matrices whose minors underflow, and fewer
/// uncertain signs would be tried again.
const NEAR_UNDERFLOW_BITS: f64 = -450.0;

/// Equilibration brings the largest entry of each row between 1 and 2, and a diagonal entry above this
/// counts as comparable. With a lower limit, fewer uncertain signs would be tried again.
const LARGE_ENTRY: f64 = 1.0 / 8.0;

/// A matrix with entries near 1, and the exponents that restore the minors of the original.
#[derive(Clone, Debug)]
pub(crate) struct Scaled<F> {
    pub(crate) entries: Array2<F>,
    /// The minor on S is that of `entries` times 2 to the sum of these over S.
    pub(crate) exponents: Vec<i64>,
}

impl<F: Float> Scaled<F> {
    /// Multiplies row i by 2^`rows[i]` and column j by 2^`cols[j]`. A nonzero entry is never scaled below
    /// the smallest normal float, because the kernels take a zero to be exact.
    pub(crate) fn new(a: &ArrayRef2<Wide<F>>, rows: &[i64], cols: &[i64]) -> Self {
        let entries = Array2::from_shape_fn(a.raw_dim().f(), |(i, j)| {
            let entry = a[[i, j]];
            entry.shifted((rows[i] + cols[j]).max(i64::from(f64::MIN_EXP) - 1 - entry.exponent())).to_float()
        });
        Self { entries, exponents: rows.iter().zip(cols).map(|(row, col)| -row - col).collect() }
    }

    /// Whether a product of entries from `order` different rows can come near underflow.
    pub(crate) fn has_wide_range(&self, order: usize) -> bool {
        let least = self.entries.rows().into_iter().map(|row| {
            row.iter().map(|entry| entry.l1_norm()).filter(|&size| size > 0.0).fold(1.0, f64::min).log2()
        });
        let mut least: Vec<f64> = least.collect();
        least.sort_by(f64::total_cmp);
        least.iter().take(order).sum::<f64>() < NEAR_UNDERFLOW_BITS
    }

    /// Whether the diagonal is near the largest entries, so that the scaling suits every principal submatrix.
    pub(crate) fn has_large_diagonal(&self) -> bool {
        self.entries.diag().iter().all(|entry| entry.l1_norm() > LARGE_ENTRY)
    }

    pub(crate) fn by_columns(&self) -> &[F] {
        self.entries.as_slice_memory_order().expect("`new` stores the entries by columns")
    }

    #[inline]
    pub(crate) fn exponent_of(&self, subset: &[usize]) -> i64 {
        subset.iter().map(|&i| self.exponents[i]).sum()
    }
}

/// Powers of two for the rows and for the columns of a square matrix that bring the largest
/// entries of each near 1, in O(n³) operations.
///
/// The scaling of a maximum-product matching undoes any scaling of rows and columns, and ignores
/// tiny entries. A few sweeps toward equal row and column sums (Sinkhorn 1964) then even it out.
///
/// ```
/// let a = ndarray::array![[1e30, 2e30], [3e-9, 1e-9]].mapv(|entry| pm_types::Wide::new(entry, 0));
/// let [rows, cols] = pm_core::assignment::equilibration(&a);
/// assert!((0.5..4.0).contains(&a[[1, 0]].shifted(rows[1] + cols[0]).to_float()));
/// ```
pub fn equilibration<F: Float>(a: &ArrayRef2<Wide<F>>) -> [Vec<i64>; 2] {
    Monitor::without(|monitor| equilibration_under(a, monitor))
}

/// [`equilibration`], under a monitor.
///
/// # Errors
/// If the monitor stops the call.
pub fn equilibration_under<F: Float>(
    a: &ArrayRef2<Wide<F>>,
    monitor: &Monitor,
) -> Result<[Vec<i64>; 2], Cancelled> {
    equilibration_of_magnitudes(magnitudes(a), monitor)
}

/// The part that does not depend on the type of the entries, and so is compiled once.
fn equilibration_of_magnitudes(logs: Array2<f64>, monitor: &Monitor) -> Result<[Vec<i64>; 2], Cancelled> {
    let mut scaling = MatchedScaling::new(&logs, monitor)?;
    // The matching does not fix the factors of unmatched rows and columns, or those between components.
    normalize_rows(&logs, &mut scaling.rows, &scaling.cols);
    normalize_rows(&logs.t(), &mut scaling.cols, &scaling.rows);
    scaling.join_components(&logs);
    let MatchedScaling { mut rows, mut cols, .. } = scaling;

    let mut sizes = Array2::from_shape_fn(logs.dim(), |(i, j)| (logs[[i, j]] + rows[i] + cols[j]).exp2());
    let mut factors = vec![1.0; logs.ncols()];
    for _ in 0..SINKHORN_SWEEPS {
        for mut row in sizes.rows_mut() {
            let sum = row.sum().max(f64::MIN_POSITIVE);
            row.mapv_inplace(|size| size / sum);
        }
        let sums = sizes.sum_axis(Axis(0)).mapv(|sum| if sum > 0.0 { sum } else { 1.0 });
        sizes /= &sums;
        factors.iter_mut().zip(&sums).for_each(|(factor, sum)| *factor /= sum);
    }
    cols.iter_mut().zip(factors).for_each(|(col, factor)| *col = (*col + factor.log2()).round());
    normalize_rows(&logs, &mut rows, &cols);
    Ok([rows, cols].map(|shifts| shifts.into_iter().map(|shift| shift.ceil() as i64).collect()))
}

/// Scales the largest entry of each row that is not zero to 1.
fn normalize_rows(logs: &ArrayRef2<f64>, rows: &mut [f64], cols: &[f64]) {
    for (shift, row) in rows.iter_mut().zip(logs.rows()) {
        let largest = row.iter().zip(cols).map(|(log, col)| log + col).fold(f64::NEG_INFINITY, f64::max);
        if largest.is_finite() {
            *shift = -largest;
        }
    }
}

#[test]
fn a_rescaled_matrix_of_zeros_and_ones_is_equilibrated_to_within_five_digits() {
    use rand::{RngExt, SeedableRng};

    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1964);
    for case in 0..500 {
        let n = 2 + case % 7;
        let units: Vec<i64> = (0..2 * n).map(|_| rng.random_range(-200..200)).collect();
        let draw =
            |(i, j): (usize, usize)| Wide::new(f64::from(rng.random_bool(0.35)), units[i] + units[n + j]);
        let a = Array2::from_shape_fn((n, n), draw);
        let [rows, cols] = equilibration(&a);
        let scaled = Scaled::new(&a, &rows, &cols).entries;
        assert!(scaled.iter().all(|&entry| entry == 0.0 || (1e-5..=2.0).contains(&entry)), "{scaled}");
    }
}
