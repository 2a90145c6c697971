//! A test that a minor from [threshold pivoting](super::threshold_step) is far enough from zero to have its
//! true sign.
//!
//! The computed minor on S is the determinant of B = A[S] + E, where the growth bounds ‖E‖₂ by some ε. If a
//! matrix within ε of B were singular, the least singular value of B would be at most ε. For any μ far above
//! ε, the product of the others is at most about V/μ, where V² = det(A[S]·A[S]* + μ²·I). So a minor above
//! 2·ε·V/μ has the sign of the minor of every matrix that rounds to A.
//!
//! The *volume* V only grows if the rows get more columns, and then Fischer's inequality bounds it by a
//! product with one factor for each index of S. One Cholesky factorization gives these factors for many
//! chunks.

use pm_types::Wide;

use crate::enumeration::plan::Plan;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{
    KernelFloat, LANE_BITS, LANES, LaneArithmetic, Mask, Pivotable, Simd, UNIT_ROUNDOFF, Vector, vectorized,
};

/// The factors serve all chunks that agree in the indices from this one on. A higher index would give a
/// wider bound, and a lower one more factorizations.
const SHARED_FROM: usize = 16;

/// The bound is least if μ is somewhat below the singular values. This is μ over the root mean square of
/// the entries.
const SHIFT: f64 = 0.5;

/// If more minors of a chunk fail the first test, partial pivoting of the whole chunk is cheaper.
const MAX_RETESTS: u32 = 8;

pub(super) struct VolumeBound<'a, F> {
    matrix: &'a FloatMatrix<F>,
    /// μ.
    shift: f64,
    largest_entry: f64,
    /// The indices from [`SHARED_FROM`] on that the factors below belong to, as bits.
    shared: Option<u64>,
    /// The product of the factors of those indices.
    shared_volume: f64,
    /// The factor of each lower index, and their products for each lane and each slot.
    factors: Vec<f64>,
    by_lane: [f64; LANES],
    by_slot: Vec<f64>,
}

impl<'a, F: KernelFloat> VolumeBound<'a, F> {
    pub(super) fn new(matrix: &'a FloatMatrix<F>) -> Self {
        let sizes = || matrix.scaled.by_columns().iter().map(|entry| entry.l1_norm());
        // Each row of a scaled matrix is zero or has an entry of size 1 at least.
        let squares = sizes().map(|size| size * size).sum::<f64>().max(1.0);
        Self {
            matrix,
            shift: SHIFT * squares.sqrt() / matrix.plan.n as f64,
            largest_entry: sizes().fold(1.0, f64::max),
            shared: None,
            shared_volume: 1.0,
            factors: Vec::new(),
            by_lane: [1.0; LANES],
            by_slot: Vec::new(),
        }
    }

    /// Whether every minor of a chunk passes the test. The values are still to be multiplied by 2 to the
    /// `exponent`, and `growth` is the largest sum of growths among them.
    #[inline(never)]
    pub(super) fn proves_signs<S: Simd>(
        &mut self,
        simd: S,
        chunk: u64,
        (exponent, growth): (i64, f64),
        slots: &[[F; LANES]],
    ) -> bool {
        let Some(per_volume) = self.floor_per_volume(chunk, exponent, growth) else { return false };
        let floor = per_volume * self.volume_above(chunk);
        vectorized!(simd, {
            let floors = Vector::from_array(simd, &self.by_lane) * floor;
            let mut passes = !Mask::none(simd);
            for (slot, &factor) in slots.iter().zip(&self.by_slot) {
                passes = passes & F::Lanes::load(simd, slot).l1_norm().simd_gt(floors * factor);
            }
            passes.bits() == u8::MAX
        }) || self.passes_with_own_volumes(chunk, [per_volume, floor], slots)
    }

    /// Tests again the minors that have failed, each with the volume of its own submatrix.
    fn passes_with_own_volumes(
        &self,
        chunk: u64,
        [per_volume, floor]: [f64; 2],
        slots: &[[F; LANES]],
    ) -> bool {
        let mut retests = 0;
        slots.iter().zip(&self.by_slot).enumerate().all(|(slot, (minors, factor))| {
            minors.iter().zip(&self.by_lane).enumerate().all(|(lane, (minor, lane_factor))| {
                minor.l1_norm() > lane_factor * floor * factor || {
                    retests += 1;
                    let subset =
                        self.matrix.plan.subset(self.matrix.plan.minor_index(chunk, slot * LANES + lane));
                    retests <= MAX_RETESTS
                        && minor.l1_norm()
                            > per_volume * self.factorize(&subset, subset.len()).iter().product::<f64>()
                }
            })
        })
    }

    /// 2·ε/μ for a chunk, in the scale of its values. `None` if ε is not far enough below μ.
    fn floor_per_volume(&self, chunk: u64, exponent: i64, growth: f64) -> Option<f64> {
        let order = (chunk.count_ones() as usize + self.matrix.plan.bits) as f64;
        // Each of the steps adds two real roundoffs of the largest entry, or eight complex ones, to an entry.
        // The multipliers, the last determinant of order 2 and the rounding of the input count as four steps.
        let roundoffs = (order + 4.0) * if F::IS_REAL { 2.0 } else { 8.0 };
        // Partial pivoting in the last determinant of order 3 can double the entries.
        let perturbation = order * roundoffs * UNIT_ROUNDOFF * 2.0 * (self.largest_entry + growth);
        // Only then does the factor 2 cover (1 + ε/μ) to the power of the order, and the rounding of V.
        (order * perturbation <= self.shift / 8.0)
            .then(|| Wide::new(2.0 * perturbation / self.shift, -exponent).to_float())
    }

    /// The product of the factors of the indices above a chunk.
    fn volume_above(&mut self, chunk: u64) -> f64 {
        let Plan { n, bits, .. } = self.matrix.plan;
        let shared = (chunk << bits) >> SHARED_FROM;
        if self.shared.replace(shared) != Some(shared) {
            let high = (SHARED_FROM..n).filter(|i| shared >> (i - SHARED_FROM) & 1 == 1);
            let count = shared.count_ones() as usize;
            self.factors = self.factorize(&Vec::from_iter(high.chain(0..n.min(SHARED_FROM))), count);
            self.shared_volume = self.factors.drain(..count).product();
            products_of_subsets(&self.factors[..LANE_BITS], &mut self.by_slot);
            self.by_lane.copy_from_slice(&self.by_slot);
            products_of_subsets(&self.factors[LANE_BITS..bits], &mut self.by_slot);
        }
        let between = self.factors[bits..].iter().enumerate().filter(|(bit, _)| chunk >> bit & 1 == 1);
        between.fold(self.shared_volume, |volume, (_, factor)| volume * factor)
    }

    /// Eliminates the first `count` indices from R·R* + μ²·I, where R is the submatrix on `indices`. Returns
    /// the square roots of the pivots, and of the diagonal that is left.
    fn factorize(&self, indices: &[usize], count: usize) -> Vec<f64> {
        let order = indices.len();
        // The columns serve as the rows of the transpose, which has the same minors.
        let entries = self.matrix.scaled.by_columns();
        let mut rows = Vec::with_capacity(order * order);
        for i in indices {
            rows.extend(indices.iter().map(|j| entries[i * self.matrix.plan.n + j]));
        }
        let row = |i: usize| &rows[i * order..][..order];
        let dot = |left: &[F], right: &[F]| {
            left.iter().zip(right).fold(F::zero(), |sum, (&x, y)| sum + x * y.conj())
        };
        let mut factors: Vec<f64> = Vec::with_capacity(order);
        let mut cholesky = vec![F::zero(); order * count];
        for i in 0..order {
            let (above, own) = cholesky.split_at_mut(i * count);
            for j in 0..i.min(count) {
                own[j] = (dot(row(i), row(j)) - dot(&own[..j], &above[j * count..])) * factors[j].recip();
            }
            let square = (dot(row(i), row(i)) - dot(&own[..count], own)).re();
            factors.push((square + self.shift * self.shift).sqrt());
        }
        factors
    }
}

/// The product of each subset of `factors`, in binary order.
fn products_of_subsets(factors: &[f64], products: &mut Vec<f64>) {
    products.clear();
    products.push(1.0);
    for factor in factors {
        let half = products.len();
        products.extend_from_within(..);
        products[half..].iter_mut().for_each(|product| *product *= factor);
    }
}
