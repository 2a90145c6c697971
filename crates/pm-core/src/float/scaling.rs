//! Scaling by powers of two, so that the units of a row decide nothing.

use ndarray::{Array2, ArrayRef2, Axis, ShapeBuilder};
use pm_types::{Float, Wide};

/// A matrix with entries near 1, and what its minors lack of the original's.
#[derive(Clone, Debug)]
pub(crate) struct Scaled<F> {
    pub(crate) entries: Array2<F>,
    /// The minor on S is that of `entries` times 2 to the sum of these over S.
    pub(crate) exponents: Vec<i64>,
}

impl<F: Float> Scaled<F> {
    /// Multiplies row i by 2^`rows[i]` and column j by 2^`cols[j]`. A nonzero entry
    /// stays nonzero, since an exact zero would claim too much.
    pub(crate) fn new(a: &ArrayRef2<Wide<F>>, rows: &[i64], cols: &[i64]) -> Self {
        let entries = Array2::from_shape_fn(a.raw_dim().f(), |(i, j)| {
            let entry = a[[i, j]];
            entry.shifted((rows[i] + cols[j]).max(-1022 - entry.exponent())).to_float()
        });
        Self { entries, exponents: rows.iter().zip(cols).map(|(row, col)| -row - col).collect() }
    }

    pub(crate) fn equilibrated(a: &ArrayRef2<Wide<F>>) -> Self {
        let [rows, cols] = equilibration(a);
        Self::new(a, &rows, &cols)
    }

    /// Whether a product of entries from `order` different rows can come near underflow.
    pub(crate) fn has_wide_range(&self, order: usize) -> bool {
        let least = self.entries.rows().into_iter().map(|row| {
            row.iter().map(|entry| entry.l1_norm()).filter(|&size| size > 0.0).fold(1.0, f64::min).log2()
        });
        let mut least: Vec<f64> = least.collect();
        least.sort_by(f64::total_cmp);
        least.iter().take(order).sum::<f64>() < -450.0
    }

    pub(crate) fn by_columns(&self) -> &[F] {
        self.entries.as_slice_memory_order().expect("`new` stores the entries by columns")
    }

    #[inline]
    pub(crate) fn exponent_of(&self, subset: &[usize]) -> i64 {
        subset.iter().map(|&i| self.exponents[i]).sum()
    }
}

/// Powers of two for the rows and for the columns that bring the largest entries of each near 1.
///
/// Least squares on the logarithms (Curtis and Reid 1972) undoes any scaling of
/// rows and columns, but is thrown off by tiny entries. A few sweeps toward equal
/// sums (Sinkhorn 1964) mend that. Each sweep visits every entry once.
///
/// ```
/// let a = ndarray::array![[1e30, 2e30], [3e-9, 1e-9]].mapv(|entry| pm_types::Wide::new(entry, 0));
/// let [rows, cols] = pm_core::assignment::equilibration(&a);
/// assert!((0.5..4.0).contains(&a[[1, 0]].shifted(rows[1] + cols[0]).to_float()));
/// ```
pub fn equilibration<F: Float>(a: &ArrayRef2<Wide<F>>) -> [Vec<i64>; 2] {
    let logs = a.mapv(|entry| if entry.is_zero() { f64::NEG_INFINITY } else { rough_log2(entry) });
    let (mut rows, mut cols) = (vec![0.0; a.nrows()], vec![0.0; a.ncols()]);
    for _ in 0..(100_000_000 / (a.len() + 1)).clamp(4, 200) {
        balance(&logs, &mut rows, &cols, mean);
        if balance(&logs.t(), &mut cols, &rows, mean) < 0.05 {
            break;
        }
    }
    balance(&logs, &mut rows, &cols, largest);
    balance(&logs.t(), &mut cols, &rows, largest);

    let mut sizes = Array2::from_shape_fn(a.dim(), |(i, j)| (logs[[i, j]] + rows[i] + cols[j]).exp2());
    let mut factors = vec![1.0; a.ncols()];
    for _ in 0..4 {
        for mut row in sizes.rows_mut() {
            let sum = row.sum().max(f64::MIN_POSITIVE);
            row.mapv_inplace(|size| size / sum);
        }
        let sums = sizes.sum_axis(Axis(0)).mapv(|sum| if sum > 0.0 { sum } else { 1.0 });
        sizes /= &sums;
        factors.iter_mut().zip(&sums).for_each(|(factor, sum)| *factor /= sum);
    }
    cols.iter_mut().zip(factors).for_each(|(col, factor)| *col = (*col + factor.log2()).round());
    balance(&logs, &mut rows, &cols, largest);
    let whole = |shifts: Vec<f64>| shifts.into_iter().map(|shift| shift.ceil() as i64).collect::<Vec<_>>();
    [whole(rows), whole(cols)]
}

/// Within 0.09 for real numbers, which is all that scaling needs.
fn rough_log2<F: Float>(entry: Wide<F>) -> f64 {
    entry.exponent() as f64 + entry.mantissa().re().abs().max(entry.mantissa().im().abs()) - 1.0
}

/// The sum, count and largest of a row's finite logarithms.
type Statistics = (f64, usize, f64);

fn mean((sum, count, _): Statistics) -> f64 {
    sum / count as f64
}

fn largest((_, _, largest): Statistics) -> f64 {
    largest
}

/// Shifts each row so that its `centre` is zero. Returns the largest change.
fn balance(logs: &ArrayRef2<f64>, rows: &mut [f64], cols: &[f64], centre: fn(Statistics) -> f64) -> f64 {
    let mut change: f64 = 0.0;
    for (shift, row) in rows.iter_mut().zip(logs.rows()) {
        let finite = row.iter().zip(cols).map(|(log, col)| log + col).filter(|log| log.is_finite());
        let statistics =
            finite.fold((0.0, 0, f64::MIN), |(sum, count, top), log| (sum + log, count + 1, top.max(log)));
        if statistics.1 > 0 {
            change = change.max((*shift + centre(statistics)).abs());
            *shift = -centre(statistics);
        }
    }
    change
}
