//! A determinant in double-double arithmetic, with an a posteriori error bound that stays tight at any
//! order.
//!
//! LU factorization with partial pivoting gives L·U = P·A + E with ‖E‖ ≤ γ·‖L‖·‖U‖ in the Frobenius
//! norm, where γ is the order times the rounding error of one operation. So det(P·A) is det(L·U) times
//! det(I − (L·U)⁻¹·E), and the last factor is within exp(‖(L·U)⁻¹‖·‖E‖) − 1 of 1. The inverse Z is
//! computed too. With η = γ·‖L‖·‖U‖·‖Z‖, its residual is at most 2·η, so for a small η its norm
//! stands for that of the true inverse. The cost is k³ updates for order k.

use ndarray::{Array2, ArrayRef2, Axis};
use pm_types::{Cancelled, Monitor, Wide};

use super::elimination::Product;
use crate::buffer::{mapped, repeated, tabulate};
use crate::simd::{
    DoubleDouble, KernelFloat, LANES, LaneArithmetic, Pivotable, ROUNDING, Simd, Token, UNIT_ROUNDOFF,
    Uncertainty, rounding, vectorized, with_simd,
};

/// Up to this η, the relative error of the determinant, including that of the product of the pivots, is at
/// most 3·η. For a larger η the factor 3 would not suffice.
const LARGEST_ETA: f64 = 1.0 / 16.0;

/// Smaller entries are skipped, which spares sparse and banded matrices most of the work. The error bound
/// ignores them, so this must stay far below the rounding errors of entries near 1.
const NEGLIGIBLE: f64 = 1e-60;

/// A matrix stays regular under a perturbation E if ‖E‖·‖A⁻¹‖ < 1. The margin below 1 covers the
/// error of the computed inverse.
const MAX_PERTURBATION_NORM: f64 = 0.75;

pub(super) struct Determinant<F> {
    pub(super) value: Wide<F>,
    /// A bound on the error, relative to the true determinant.
    pub(super) relative_error: f64,
    /// Σ|aᵢⱼ·cofactorᵢⱼ| relative to the determinant, from the computed inverse.
    pub(super) condition: f64,
    /// No matrix whose entries round to the given ones is singular.
    pub(super) has_proved_sign: bool,
}

type Numbers<S, F> = DoubleDouble<<F as KernelFloat>::Lanes<S>>;

/// A square matrix of double-doubles by rows, each padded to whole vectors.
struct Rows<F> {
    width: usize,
    slots: Vec<DoubleDouble<[F; LANES]>>,
}

impl<F: KernelFloat> Rows<F> {
    fn zeros(order: usize) -> Self {
        let width = order.div_ceil(LANES);
        let zeros = DoubleDouble { high: [F::zero(); LANES], low: [F::zero(); LANES] };
        Self { width, slots: repeated(&zeros, order * width) }
    }

    #[inline(always)]
    fn get(&self, i: usize, j: usize) -> DoubleDouble<F> {
        let slot = &self.slots[i * self.width + j / LANES];
        DoubleDouble { high: slot.high[j % LANES], low: slot.low[j % LANES] }
    }

    #[inline(always)]
    fn set(&mut self, i: usize, j: usize, high: F, low: F) {
        let slot = &mut self.slots[i * self.width + j / LANES];
        slot.high[j % LANES] = high;
        slot.low[j % LANES] = low;
    }

    #[inline(always)]
    fn size(&self, i: usize, j: usize) -> f64 {
        self.get(i, j).high.l1_norm()
    }

    /// The entry, in every lane.
    #[inline(always)]
    fn splat<S: Simd>(&self, simd: S, i: usize, j: usize) -> Numbers<S, F> {
        let entry = self.get(i, j);
        DoubleDouble::load_corrected(simd, &[entry.high; LANES], &[entry.low; LANES])
    }

    fn swap_rows(&mut self, upper: usize, lower: usize) {
        let (above, below) = self.slots.split_at_mut(lower * self.width);
        above[upper * self.width..][..self.width].swap_with_slice(&mut below[..self.width]);
    }

    /// Subtracts a multiple of the row `source` from the row `target`, in the vectors that hold `columns`.
    fn subtract<S: Simd>(
        &mut self,
        simd: S,
        [target, source]: [usize; 2],
        multiplier: &Numbers<S, F>,
        columns: std::ops::Range<usize>,
    ) {
        let (first, end) = (columns.start / LANES, columns.end.div_ceil(LANES));
        let rows = [target, source].map(|row| row * self.width + first..row * self.width + end);
        let [target, source] = self.slots.get_disjoint_mut(rows).expect("two different rows");
        vectorized!(simd, {
            for (target, source) in target.iter_mut().zip(source) {
                let above = DoubleDouble::load_corrected(simd, &source.high, &source.low);
                let entries = Numbers::<S, F>::load_corrected(simd, &target.high, &target.low);
                entries.minus_product(*multiplier, above).store(target);
            }
        });
    }
}

/// P·A = L·U, as far as the error bound needs it.
struct Factors<F> {
    /// U. The entries below the diagonal are left over from the elimination.
    upper: Rows<F>,
    /// The inverse of L·U. During the elimination it is the inverse of L.
    inverse: Rows<F>,
    /// The row of A at each row of P·A.
    rows: Vec<usize>,
    /// The squared Frobenius norms of L and U.
    lower_squares: f64,
    upper_squares: f64,
    /// The determinant is this number times 2^`exponent`.
    determinant: DoubleDouble<F>,
    exponent: i64,
}

impl<F: KernelFloat> Factors<F> {
    /// η, given the squared Frobenius norm of the inverse.
    fn eta(&self, inverse_squares: f64) -> f64 {
        let gamma = (self.rows.len() + 4) as f64 * rounding(!F::IS_REAL);
        gamma * (self.lower_squares * self.upper_squares * inverse_squares).sqrt()
    }

    /// Moves the largest entry of column `step` to the diagonal, and returns whether that exchanged
    /// two rows. `None` if the entry is negligible.
    #[inline(never)]
    fn choose_pivot(&mut self, step: usize) -> Option<bool> {
        let order = self.rows.len();
        let size = |row: usize| self.upper.size(row, step);
        let found = (step + 1..order).fold(step, |best, row| if size(row) > size(best) { row } else { best });
        if size(found).is_nan() || size(found) <= NEGLIGIBLE {
            return None;
        }
        if found != step {
            self.upper.swap_rows(step, found);
            self.inverse.swap_rows(step, found);
            self.rows.swap(step, found);
        }
        self.inverse.set(step, step, F::one(), F::zero());
        self.upper_squares += (step..order).map(|j| self.upper.size(step, j).powi(2)).sum::<f64>();
        Some(found != step)
    }

    /// Factorizes the matrix in `upper`. Returns false if a pivot is negligible.
    #[inline(always)]
    fn eliminate<S: Simd>(&mut self, simd: S, monitor: &Monitor) -> Result<bool, Cancelled> {
        let order = self.rows.len();
        let mut determinant = Product { lanes: Numbers::<S, F>::one(simd), exponent: 0 };
        let mut reciprocal_pivots = Vec::with_capacity(order);
        for step in 0..order {
            monitor.report(step as u64, 2 * order as u64)?;
            let Some(has_exchanged) = self.choose_pivot(step) else { return Ok(false) };
            let pivot = self.upper.splat(simd, step, step);
            let pivot_size = self.upper.size(step, step);
            determinant = determinant.times(if has_exchanged { pivot.negated() } else { pivot });
            let reciprocal = pivot.reciprocal();
            reciprocal_pivots.push(reciprocal);
            for row in step + 1..order {
                let size = self.upper.size(row, step);
                if size > NEGLIGIBLE {
                    // For complex numbers, a quotient of sizes can be half the size of the quotient.
                    self.lower_squares += (size / pivot_size * if F::IS_REAL { 1.0 } else { 2.0 }).powi(2);
                    let multiplier = self.upper.splat(simd, row, step).times(reciprocal);
                    self.upper.subtract(simd, [row, step], &multiplier, step + 1..order);
                    self.inverse.subtract(simd, [row, step], &multiplier, 0..step + 1);
                }
            }
        }
        let mut lanes = DoubleDouble { high: [F::zero(); LANES], low: [F::zero(); LANES] };
        determinant.lanes.store(&mut lanes);
        self.determinant = DoubleDouble { high: lanes.high[0], low: lanes.low[0] };
        self.exponent = determinant.exponent;
        self.finish_inverse(simd, &reciprocal_pivots, monitor)?;
        Ok(true)
    }

    /// Turns the inverse of L into that of L·U, by back substitution.
    #[inline(always)]
    fn finish_inverse<S: Simd>(
        &mut self,
        simd: S,
        reciprocal_pivots: &[Numbers<S, F>],
        monitor: &Monitor,
    ) -> Result<(), Cancelled> {
        let order = self.rows.len();
        let width = self.inverse.width;
        for i in (0..order).rev() {
            monitor.report((2 * order - i) as u64, 2 * order as u64)?;
            for j in i + 1..order {
                if self.upper.size(i, j) > NEGLIGIBLE {
                    self.inverse.subtract(simd, [i, j], &self.upper.splat(simd, i, j), 0..order);
                }
            }
            for slot in &mut self.inverse.slots[i * width..][..width] {
                let entries = Numbers::<S, F>::load_corrected(simd, &slot.high, &slot.low);
                entries.times(reciprocal_pivots[i]).store(slot);
            }
        }
        Ok(())
    }
}

/// The factors of the sum of `a` and its `corrections`, or `None` if a pivot is negligible.
fn factorize<F: KernelFloat>(
    token: Token,
    a: &ArrayRef2<F>,
    corrections: Option<&ArrayRef2<F>>,
    monitor: &Monitor,
) -> Result<Option<Factors<F>>, Cancelled> {
    let order = a.nrows();
    let mut rows = Rows::zeros(order);
    for ((i, j), &entry) in a.indexed_iter().filter(|(_, entry)| entry.l1_norm() > NEGLIGIBLE) {
        rows.set(i, j, entry, corrections.map_or(F::zero(), |corrections| corrections[[i, j]]));
    }
    let mut factors = Factors {
        upper: rows,
        inverse: Rows::zeros(order),
        rows: (0..order).collect(),
        lower_squares: order as f64,
        upper_squares: 0.0,
        determinant: DoubleDouble { high: F::one(), low: F::zero() },
        exponent: 0,
    };
    let is_regular = with_simd!(token, simd => vectorized!(simd, factors.eliminate(simd, monitor)))?;
    Ok(is_regular.then_some(factors))
}

/// The moduli of the determinant and of the entries of the inverse.
pub(super) struct AbsoluteValues {
    pub(super) determinant: Wide<f64>,
    pub(super) inverse: Array2<f64>,
}

/// For the sum of `a` and its `corrections`, unless a pivot is negligible.
pub(super) fn absolute_values<F: KernelFloat>(
    token: Token,
    a: &ArrayRef2<F>,
    corrections: &ArrayRef2<F>,
    monitor: &Monitor,
) -> Result<Option<AbsoluteValues>, Cancelled> {
    let Some(factors) = factorize(token, a, Some(corrections), monitor)? else { return Ok(None) };
    let mut inverse = Array2::zeros(a.dim());
    for (i, &row) in factors.rows.iter().enumerate() {
        (0..a.nrows()).for_each(|j| inverse[[j, row]] = factors.inverse.get(j, i).high.abs());
    }
    let determinant = Wide::new(factors.determinant.high.abs(), factors.exponent);
    Ok(Some(AbsoluteValues { determinant, inverse }))
}

/// An inverse and a determinant in double-doubles.
pub(super) struct Inverse<F> {
    pub(super) entries: Array2<DoubleDouble<F>>,
    /// The Frobenius norm of their sizes.
    pub(super) norm: f64,
    /// The determinant is this number times 2^`exponent`.
    pub(super) determinant: DoubleDouble<F>,
    pub(super) exponent: i64,
    /// The radii are infinite if a matrix whose entries round to the given ones might be singular.
    pub(super) of_entries: Uncertainty,
    pub(super) of_determinant: Uncertainty,
}

/// The inverse of the sum of `a` and its `corrections`, on the terms of [`determinant`].
pub(super) fn inverse<F: KernelFloat>(
    token: Token,
    a: &ArrayRef2<F>,
    corrections: Option<&ArrayRef2<F>>,
    monitor: &Monitor,
) -> Result<Option<Inverse<F>>, Cancelled> {
    let order = a.nrows();
    let Some(factors) = factorize(token, a, corrections, monitor)? else { return Ok(None) };
    let mut positions = vec![0; order];
    factors.rows.iter().enumerate().for_each(|(position, &row)| positions[row] = position);
    let entries = tabulate(a.dim(), &|i, j| factors.inverse.get(i, positions[j]));
    let squares = mapped(&entries, |entry| entry.high.l1_norm().powi(2));
    let norm = squares.sum().sqrt();
    let eta = factors.eta(norm * norm);
    let error = if F::IS_REAL { 3.0 } else { 4.5 } * eta;
    // A perturbation E with t = ‖E‖·‖A⁻¹‖ ≤ 1/4 changes the determinant by at most t/(1 − t) of itself. It
    // changes an entry of the inverse by at most ‖E‖/(1 − t) times the norms of that entry's row and column.
    let perturbation = UNIT_ROUNDOFF * a.iter().map(|entry| entry.l1_norm().powi(2)).sum::<f64>().sqrt();
    let margin = if F::IS_REAL { 2.0 } else { 3.0 };
    let spread = if perturbation * norm <= 0.25 { margin * perturbation } else { f64::INFINITY };
    let [row_norm, column_norm] = [Axis(1), Axis(0)].map(|axis| {
        squares.sum_axis(axis).iter().fold(0.0, |largest, sum| sum.sqrt().max(largest)) + error * norm
    });
    let size = factors.determinant.high.l1_norm();
    Ok((eta <= LARGEST_ETA).then(|| Inverse {
        entries,
        norm,
        determinant: factors.determinant,
        exponent: factors.exponent,
        of_entries: Uncertainty {
            error: error * norm,
            radius: error * norm + spread * row_norm * column_norm,
        },
        of_determinant: Uncertainty { error, radius: error + spread * norm }.times(size),
    }))
}

/// The determinant of the sum of `a` and its `corrections`, or `None` if the matrix is too near a
/// singular one for this precision. The largest entries of `a` must be near 1.
pub(super) fn determinant<F: KernelFloat>(
    token: Token,
    a: &ArrayRef2<F>,
    corrections: Option<&ArrayRef2<F>>,
    monitor: &Monitor,
) -> Result<Option<Determinant<F>>, Cancelled> {
    let order = a.nrows();
    let Some(factors) = factorize(token, a, corrections, monitor)? else { return Ok(None) };
    let DoubleDouble { high, low } = factors.determinant;
    let (mut entry_squares, mut inverse_squares, mut condition) = (0.0, 0.0, 0.0);
    for (i, &row) in factors.rows.iter().enumerate() {
        for j in 0..order {
            let (entry, inverse) = (a[[row, j]].l1_norm(), factors.inverse.size(j, i));
            entry_squares += entry * entry;
            inverse_squares += inverse * inverse;
            condition += entry * inverse;
        }
    }
    let eta = factors.eta(inverse_squares);
    Ok((eta <= LARGEST_ETA).then(|| Determinant {
        value: Wide::new(high, factors.exponent),
        relative_error: 3.0 * eta + low.abs() / high.abs() * (1.0 + 3.0 * eta + ROUNDING),
        condition: if F::IS_REAL { condition } else { condition / 2.0 },
        has_proved_sign: ROUNDING * (entry_squares * inverse_squares).sqrt() < MAX_PERTURBATION_NORM,
    }))
}
