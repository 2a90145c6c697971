//! The determinant from the factors, their residual and their inverse, and the bound on its error.
//!
//! Write B = L·U and R = P·A − B, and ‖·‖ for the Frobenius norm. Then det(P·A) = det B · det(I + B⁻¹·R).
//! The singular values of B⁻¹·R sum to at most g = ‖B⁻¹‖·‖R‖, so for g ≤ 1 the last determinant is within
//! g² of 1 + trace(B⁻¹·R).
//!
//! The trace is taken with a computed inverse X. Substitution is backward stable (Higham 2002, theorem 8.5),
//! so ‖B·X − I‖ ≤ η = 2·γ·‖|L|·|U|‖·‖X‖, where γ bounds the rounding errors of one sum. Hence ‖B⁻¹ − X‖ is
//! at most η·‖B⁻¹‖.

use pm_types::{Cancelled, Monitor, Wide};

use super::lu::Factors;
use super::matrix::{Matrix, Squares, splat};
use super::product::{BLOCK, Multiplier};
use super::residual::{Residual, Splitting};
use super::scaling::Equilibrated;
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
) -> Result<Option<Determinant<F>>, Cancelled> {
    let Some(a) = Equilibrated::new(&entries.nearest, subset) else { return Ok(None) };
    let found = with_simd!(token, simd => corrected(simd, &a, entries, subset.len(), monitor))?;
    Ok(found.map(|found| Determinant { value: found.value.shifted(a.exponent()), ..found }))
}

/// The determinant of `a`, which has `unbordered` rows of its own.
fn corrected<S: Simd, F: KernelFloat>(
    simd: S,
    a: &Equilibrated<'_, F>,
    entries: &Entries<F>,
    unbordered: usize,
    monitor: &Monitor,
) -> Result<Option<Determinant<F>>, Cancelled> {
    let order = a.entries.rows();
    let report = |done: usize| monitor.report(done as u64, 6 * order as u64);
    let multiplier = &mut Multiplier::new(simd, order);
    let Some(mut factors) = Factors::new(multiplier, a.entries.clone(), &report)? else { return Ok(None) };
    let splitting = Splitting::new(&factors);
    let mut residual = Residual::new(order);
    let mut inverse = Matrix::zeros(order, order.min(BLOCK));
    let mut sums = Sums::default();
    for first in (0..order).step_by(BLOCK) {
        report(order + 5 * first)?;
        let rows = first..order.min(first + BLOCK);
        inverse.clear();
        rows.clone().for_each(|i| inverse.row_mut(i).as_flattened_mut()[i - first] = F::one());
        factors.solve(multiplier, inverse.view().part(0..order, 0..rows.len()), first);
        let residual = residual.rows(multiplier, &a.entries, &factors, &splitting, rows.clone());
        let rows = &factors.rows[rows];
        if let Some(corrections) = &entries.corrections {
            for (i, &row) in rows.iter().enumerate() {
                a.add_row_of(corrections, row, residual.row_mut(i).as_flattened_mut());
            }
        }
        vectorized!(simd, sums.add(&a.entries, rows, residual, &inverse));
        if !sums.has_accurate_inverse(order, &splitting) {
            return Ok(None);
        }
    }
    let value =
        product_of_pivots(simd, &factors, sums.trace.into_iter().fold(F::zero(), |sum, lane| sum + lane));
    Ok(sums.bounded(value, &splitting, order, unbordered))
}

/// Sums over the entries of P·A, of R and of the transpose of X.
#[derive(Default)]
struct Sums<F> {
    entries: Squares,
    residual: Squares,
    inverse: Squares,
    /// Σ rᵢⱼ·xⱼᵢ and Σ |aᵢⱼ·xⱼᵢ|, in each lane.
    trace: [F; LANES],
    condition: [f64; LANES],
}

impl<F: KernelFloat> Sums<F> {
    /// Adds these rows of A, given their residuals and the matching columns of the inverse.
    #[inline(always)]
    fn add(&mut self, a: &Matrix<F>, rows: &[usize], residual: &Matrix<F>, inverse: &Matrix<F>) {
        for (group, rows) in rows.chunks_exact(LANES).enumerate() {
            for slot in 0..a.rows() / LANES {
                let mut transposed = [[F::zero(); LANES]; LANES];
                for j in 0..LANES {
                    for (row, &entry) in transposed.iter_mut().zip(&inverse.row(slot * LANES + j)[group]) {
                        row[j] = entry;
                    }
                }
                for (i, (&row, inverse)) in (group * LANES..).zip(rows.iter().zip(&transposed)) {
                    let (entries, residual) = (&a.row(row)[slot], &residual.row(i)[slot]);
                    self.entries.add(entries);
                    self.residual.add(residual);
                    self.inverse.add(inverse);
                    for lane in 0..LANES {
                        self.trace[lane] = self.trace[lane] + residual[lane] * inverse[lane];
                        self.condition[lane] += entries[lane].l1_norm() * inverse[lane].l1_norm();
                    }
                }
            }
        }
    }

    /// A term meets one sum within a matrix product, and then up to two subtractions for each block. A complex
    /// operation rounds twice in each part.
    fn gamma(order: usize) -> f64 {
        let roundings = order.min(BLOCK) + 2 * (order / BLOCK) + SHORT_ROUNDINGS;
        roundings as f64 * if F::IS_REAL { UNIT_ROUNDOFF } else { ROUNDING }
    }

    fn eta(&self, order: usize, splitting: &Splitting) -> f64 {
        2.0 * Self::gamma(order) * splitting.product_norm * self.inverse.norm()
    }

    /// False for a NaN, which an overflow leaves behind.
    fn has_accurate_inverse(&self, order: usize, splitting: &Splitting) -> bool {
        self.eta(order, splitting) <= LARGEST_PERTURBATION
    }

    fn bounded(
        &self,
        value: Wide<F>,
        splitting: &Splitting,
        order: usize,
        unbordered: usize,
    ) -> Option<Determinant<F>> {
        let [entries, residual, inverse] = [self.entries, self.residual, self.inverse].map(Squares::norm);
        let eta = self.eta(order, splitting);
        // The last term is for corrections, which are below one roundoff of the entries.
        let residual_error =
            Self::gamma(order) * (splitting.inexact_norm + residual + UNIT_ROUNDOFF * entries);
        let g = MARGIN * inverse * (residual + residual_error);
        let trace_rounding = ROUNDING * (order * order) as f64;
        let error = g * g + (eta + trace_rounding) * g + MARGIN * inverse * residual_error;

        // For complex numbers, a product of sizes can be twice the product of the moduli. Each row adds at
        // least 1 to the true condition, and each row of the border adds just that.
        let computed = self.condition.iter().sum::<f64>() * if F::IS_REAL { 1.0 } else { 0.5 };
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
fn product_of_pivots<S: Simd, F: KernelFloat>(simd: S, factors: &Factors<F>, trace: F) -> Wide<F> {
    vectorized!(simd, {
        let zero = F::Lanes::from_real(Vector::splat(simd, 0.0));
        let one = DoubleDouble::<F::Lanes<S>>::one(simd);
        let corrected = one.minus_product(one, DoubleDouble { high: splat(simd, -trace), low: zero });
        let mut product =
            Product { lanes: if factors.is_odd { corrected.negated() } else { corrected }, exponent: 0 };
        for i in 0..factors.rows.len() {
            let pivot = factors.entries.row(i).as_flattened()[i];
            product = product.times(DoubleDouble { high: splat(simd, pivot), low: zero });
        }
        let mut lanes = [F::zero(); LANES];
        product.lanes.high.store(&mut lanes);
        Wide::new(lanes[0], product.exponent)
    })
}
