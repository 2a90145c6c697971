//! The determinant from the factors, their residual and their inverse, and the bound on its error.
//!
//! Write B = L·U and R = P·A − B, and ‖·‖ for the Frobenius norm. Then det(P·A) = det B · det(I + B⁻¹·R).
//! The singular values of B⁻¹·R sum to at most g = ‖B⁻¹‖·‖R‖, so for g ≤ 1 the last determinant is within
//! g² of 1 + trace(B⁻¹·R).
//!
//! The trace is taken with a computed inverse X. Substitution is backward stable (Higham 2002, theorem 8.5),
//! so ‖B·X − I‖ ≤ η = 2·γ·‖|L|·|U|‖·‖X‖, where γ bounds the rounding errors of one sum. Hence ‖B⁻¹ − X‖ is
//! at most η·‖B⁻¹‖.

use pm_types::{Complex64, Monitor, Wide};

use super::lu::Factors;
use super::matrix::{Matrix, Storage, load, splat, squared_moduli, total};
use super::product::{BLOCK, Multiplier};
use super::residual::{Residual, Splitting};
use super::scaling::Scaling;
use crate::error::Error;
use crate::kernels::float::elimination::Product;
use crate::kernels::float::verified_lu::Determinant;
use crate::prepare::entries::Entries;
use crate::simd::{
    DoubleDouble, FloatVector, KernelFloat, LANES, LaneArithmetic, Pivotable, ROUNDING, Simd, Token,
    UNIT_ROUNDOFF, Vector, vectorized, with_simd,
};

/// The limit on η and on g. With a larger one, [`MARGIN`] would not suffice.
const LARGEST_PERTURBATION: f64 = 1.0 / 16.0;

/// Covers the factors 1/(1 − η) and 1/(1 − g − g²), which the bounds leave out, and the rounding of the norms.
/// With less, a bound could be below the error.
const MARGIN: f64 = 1.25;

/// Apart from the long sums, a term meets fewer roundings than this in a substitution or in the residual:
/// six in the levels of the recursion within a block, and ten in its last eight rows.
const SHORT_ROUNDINGS: usize = 20;

/// The minor on `subset`, or `None` if its submatrix is too near a singular one for this method.
pub(in crate::kernels::float) fn determinant<F: KernelFloat>(
    token: Token,
    entries: &Entries<F>,
    subset: &[usize],
    monitor: &Monitor,
) -> Result<Option<Determinant<F>>, Error> {
    let order = subset.len().next_multiple_of(LANES);
    let side = order.min(BLOCK);
    let square = [order, order];
    let mut storage =
        Storage::new([square, square, [order, side], [side, order], [side, order], [side, side]])?;
    let [a, factors, inverse, exact, inexact, lower] = storage.matrices();
    let mut scaling = Scaling::of_rows(&entries.nearest, subset, a);
    let residual = Residual { exact, inexact, lower };
    // The factorization is a sixth of the work.
    let report = |done: usize| monitor.report(done as u64, 6 * order as u64);
    with_simd!(token, simd => {
        if !scaling.balance(simd, a, factors) {
            return Ok(None);
        }
        let multiplier = &mut Multiplier::new(simd, order);
        let Some(factors) = Factors::new(multiplier, factors, &report)? else { return Ok(None) };
        let mut sums = Sums::new(order, Splitting::new(simd, &factors));
        for first in (0..order).step_by(BLOCK) {
            report(order + 5 * first)?;
            let range = first..order.min(first + BLOCK);
            let inverse = inverse.part(0..order, 0..range.len());
            factors.invert(multiplier, first, inverse);
            let residual = residual.rows(multiplier, a, &factors, &sums.splitting, range.clone());
            let rows = &factors.rows[range];
            if let Some(corrections) = &entries.corrections {
                rows.iter().enumerate().for_each(|(i, &row)| scaling.add_row_of(corrections, row, residual.row(i)));
            }
            vectorized!(simd, sums.add(simd, a, rows, residual, inverse));
            if !sums.has_accurate_inverse() {
                return Ok(None);
            }
        }
        let value = product_of_pivots(simd, &factors, sums.trace).shifted(scaling.exponent());
        Ok(sums.bounded(value, subset.len()))
    })
}

/// Sums over the entries of P·A, of R and of the transpose of X, and the bounds that follow from them.
struct Sums<F> {
    order: usize,
    splitting: Splitting,
    /// The squared norms of A, R and X.
    squares: [f64; 3],
    /// Σ rᵢⱼ·xⱼᵢ.
    trace: F,
    /// Σ |aᵢⱼ|·|xⱼᵢ|, where |z| stands for |re| + |im|.
    condition: f64,
}

impl<F: KernelFloat> Sums<F> {
    fn new(order: usize, splitting: Splitting) -> Self {
        Self { order, splitting, squares: [0.0; 3], trace: F::zero(), condition: 0.0 }
    }

    /// Adds these rows of A, given their residuals and the matching columns of the inverse.
    #[inline(always)]
    fn add<S: Simd>(
        &mut self,
        simd: S,
        a: Matrix<'_, F>,
        rows: &[usize],
        residual: Matrix<'_, F>,
        inverse: Matrix<'_, F>,
    ) {
        let zero = Vector::splat(simd, 0.0);
        let mut squares = [zero; 3];
        let mut trace = F::Lanes::from_real(zero);
        let mut condition = zero;
        for slot in 0..a.width() {
            let mut inverse_rows = [&[][..]; LANES];
            for (j, row) in inverse_rows.iter_mut().enumerate() {
                *row = &inverse.row(slot * LANES + j)[..rows.len()];
            }
            for (i, &row) in rows.iter().enumerate() {
                let mut column = [F::zero(); LANES];
                for (entry, row) in column.iter_mut().zip(inverse_rows) {
                    *entry = row[i].get();
                }
                let entries = load(simd, &a.slots(row)[slot]);
                let residual = load(simd, &residual.slots(i)[slot]);
                let inverse = F::Lanes::load(simd, &column);
                for (sum, values) in squares.iter_mut().zip([entries, residual, inverse]) {
                    *sum += squared_moduli(values);
                }
                trace = trace.plus(residual.times(inverse));
                condition += entries.l1_norm() * inverse.l1_norm();
            }
        }
        self.squares.iter_mut().zip(squares).for_each(|(sum, lanes)| *sum += total(lanes));
        let [re, im] = trace.parts();
        self.trace = self.trace + F::from_complex(Complex64::new(total(re), total(im)));
        self.condition += total(condition);
    }

    /// A term meets one sum within a matrix product, and then up to two subtractions for each block. A complex
    /// operation rounds twice in each part.
    fn gamma(&self) -> f64 {
        let roundings = self.order.min(BLOCK) + 2 * (self.order / BLOCK) + SHORT_ROUNDINGS;
        roundings as f64 * if F::IS_REAL { UNIT_ROUNDOFF } else { ROUNDING }
    }

    fn eta(&self) -> f64 {
        2.0 * self.gamma() * self.splitting.product_norm * self.squares[2].sqrt()
    }

    /// False for a NaN, which an overflow leaves behind.
    fn has_accurate_inverse(&self) -> bool {
        self.eta() <= LARGEST_PERTURBATION
    }

    /// The value with its error bound, for a matrix of order `unbordered` and its border.
    fn bounded(&self, value: Wide<F>, unbordered: usize) -> Option<Determinant<F>> {
        let order = self.order;
        let [entries, residual, inverse] = self.squares.map(f64::sqrt);
        let eta = self.eta();
        // The last term is for corrections, which are below one roundoff of the entries.
        let residual_error =
            self.gamma() * (self.splitting.inexact_norm + residual + UNIT_ROUNDOFF * entries);
        let g = MARGIN * inverse * (residual + residual_error);
        let trace_rounding = ROUNDING * (order * order) as f64;
        let error = g * g + (eta + trace_rounding) * g + MARGIN * inverse * residual_error;

        // For complex numbers, a product of sizes can be twice the product of the moduli. Each row adds at
        // least 1 to the true condition, and each row of the border adds just that.
        let computed = self.condition * if F::IS_REAL { 1.0 } else { 0.5 };
        let condition = computed - (order - unbordered) as f64 - MARGIN * (eta + g) * entries * inverse;
        (g <= LARGEST_PERTURBATION).then_some(Determinant {
            value,
            relative_error: MARGIN * (error + 2.0 * UNIT_ROUNDOFF),
            condition: condition.max(unbordered as f64),
            // One roundoff in the entries is a far smaller perturbation than the one that η allows for.
            has_proved_sign: true,
        })
    }
}

/// det(P⁻¹·L·U)·(1 + `trace`), rounded once.
fn product_of_pivots<S: Simd, F: KernelFloat>(simd: S, factors: &Factors<'_, F>, trace: F) -> Wide<F> {
    vectorized!(simd, {
        let zero = F::Lanes::from_real(Vector::splat(simd, 0.0));
        let one = DoubleDouble::<F::Lanes<S>>::one(simd);
        let corrected = one.minus_product(one, DoubleDouble { high: splat(simd, -trace), low: zero });
        let mut product =
            Product { lanes: if factors.is_odd { corrected.negated() } else { corrected }, exponent: 0 };
        for i in 0..factors.rows.len() {
            let pivot = factors.entries.row(i)[i].get();
            product = product.times(DoubleDouble { high: splat(simd, pivot), low: zero });
        }
        let mut lanes = [F::zero(); LANES];
        product.lanes.high.store(&mut lanes);
        Wide::new(lanes[0], product.exponent)
    })
}
