//! The test of minors and their error bounds against the contract, for any kernel that has such bounds.

use super::chunk::{FloatChunk, Need, Referrals};
use crate::enumeration::plan::CHUNK_LEVELS;
use crate::prepare::contract::Contract;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{
    Enclosures, FloatVector, KernelFloat, LANE_BITS, LaneArithmetic, Simd, UNIT_ROUNDOFF, Vector, vectorized,
};

/// An uncertain sign is tried again in the submatrix's own scaling, unless one roundoff in the entries is
/// known to move the minor by this fraction of itself: then it is likely to stay uncertain in any scaling.
/// A lower limit would leave more signs uncertain.
const HOPELESS_SENSITIVITY: f64 = 1e-8;

/// A kernel with wide bounds may leave a sign uncertain only if the minor is known to be below this multiple of
/// r(S). Tighter bounds would seldom prove it. A higher limit would leave more signs uncertain.
const NEAR_ZERO: f64 = 1e3;

/// Decides which minors of a guarded kernel are referred to a slower method.
#[derive(Clone, Copy)]
pub(super) struct Guard {
    contract: Contract,
    retries_signs: bool,
    /// Whether a minor with an uncertain sign counts as inaccurate, unless it is [near zero](NEAR_ZERO).
    refers_signs: bool,
}

impl Guard {
    pub(super) fn new<F: KernelFloat>(matrix: &FloatMatrix<F>, need: Need) -> Self {
        let wants_signs = need == Need::CheckedValues && F::IS_REAL && !matrix.contract.is_strict();
        Self {
            contract: matrix.contract,
            retries_signs: wants_signs && matrix.wide_range,
            refers_signs: false,
        }
    }

    /// For a kernel whose bounds are wider than those of partial pivoting. It refers the same minors whether
    /// or not their signs are wanted, because a chunk must get the same values every time.
    pub(super) fn with_wide_bounds<F: KernelFloat>(matrix: &FloatMatrix<F>) -> Self {
        let refers_signs = F::IS_REAL && !matrix.contract.is_strict();
        Self { contract: matrix.contract, retries_signs: false, refers_signs }
    }

    /// Records the scaled minors of a chunk of a tree.
    #[inline(never)]
    pub(super) fn record_tree<S: Simd, F: KernelFloat>(
        self,
        simd: S,
        matrix: &FloatMatrix<F>,
        minors: &[Enclosures<S, F::Lanes<S>>],
        out: &mut FloatChunk<F>,
    ) {
        let mut diagonal = [0.0; LANE_BITS + CHUNK_LEVELS];
        for (modulus, i) in diagonal.iter_mut().zip(0..matrix.plan.bits) {
            *modulus = matrix.scaled.entries[[i, i]].abs();
        }
        vectorized!(simd, {
            for (slot, own) in minors.iter().enumerate() {
                self.record(
                    own,
                    #[inline(always)]
                    || sensitivity_lower_bounds(simd, &diagonal, minors, slot),
                    slot,
                    out,
                );
            }
        });
    }

    /// Stores eight minors in a slot of `out`, and refers those that are not proved to meet the contract.
    /// `sensitivities` gives lower bounds on Σ|aᵢⱼ·cofactorᵢⱼ|, and is called only if they matter.
    #[inline(always)]
    pub(super) fn record<S: Simd, F: KernelFloat>(
        self,
        minors: &Enclosures<S, F::Lanes<S>>,
        sensitivities: impl FnOnce() -> Vector<S>,
        slot: usize,
        out: &mut FloatChunk<F>,
    ) {
        minors.values.store(&mut out.slots_mut()[slot]);
        let is_accurate = minors.are_within(self.contract.relative);
        if is_accurate.bits() == u8::MAX && minors.uncertain == 0 {
            return;
        }
        let moduli = minors.modulus_lower_bounds();
        let sensitivities = sensitivities();
        let is_nonzero = moduli.simd_gt(0.0);
        let is_conditioned = (sensitivities * self.contract.conditioned).simd_gt(minors.errors);
        let is_settled = is_accurate | (is_nonzero & is_conditioned);
        let may_be_provable = (moduli * HOPELESS_SENSITIVITY).simd_gt(sensitivities * UNIT_ROUNDOFF);
        let possibly_zero = (!is_settled & !is_nonzero).bits();
        let is_near_zero = (sensitivities * (NEAR_ZERO * UNIT_ROUNDOFF)).simd_gt(moduli);
        let referred_signs = if self.refers_signs { minors.uncertain & !is_near_zero.bits() } else { 0 };
        out.uncertain_mut()[slot] = minors.uncertain | possibly_zero;
        out.referrals_mut()[slot] = Referrals {
            possibly_zero,
            inaccurate: (!is_settled & is_nonzero).bits() | (referred_signs & !possibly_zero),
            uncertain_sign: if self.retries_signs {
                minors.uncertain & (is_settled & may_be_provable).bits()
            } else {
                0
            },
        };
    }
}

/// A lower bound on Σ|aᵢⱼ·cofactorᵢⱼ| in each lane of a slot: the cofactor of aᵢᵢ is the minor without i.
/// `diagonal` has |aᵢᵢ| for each index within the chunk.
#[inline(always)]
fn sensitivity_lower_bounds<S: Simd, E: FloatVector<S>>(
    simd: S,
    diagonal: &[f64],
    minors: &[Enclosures<S, E>],
    slot: usize,
) -> Vector<S> {
    let mut sum = Vector::splat(simd, 0.0);
    if slot.count_ones() <= 1 {
        // These slots have few cofactors in other slots, so those in other lanes matter.
        let own = minors[slot].modulus_lower_bounds().to_array();
        let terms = |lane: usize| {
            let held = (0..LANE_BITS).filter(move |bit| lane >> bit & 1 == 1);
            held.map(|bit| own[lane ^ 1 << bit].max(0.0) * diagonal[bit]).sum()
        };
        sum = Vector::from_array(simd, &std::array::from_fn(terms));
    }
    for (bit, &entry) in diagonal[LANE_BITS..].iter().enumerate() {
        if slot >> bit & 1 == 1 {
            let cofactors = minors[slot ^ 1 << bit].modulus_lower_bounds();
            sum = cofactors.simd_gt(0.0).select(cofactors.mul_add(entry, sum), sum);
        }
    }
    sum
}
