//! The test of minors and their error bounds against the contract, for any kernel that has such bounds.

use super::chunk::{FloatChunk, Need, Referrals};
use crate::prepare::contract::Contract;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{Enclosures, KernelFloat, LaneArithmetic, Simd, UNIT_ROUNDOFF, Vector};

/// An uncertain sign is tried again in the submatrix's own scaling, unless one roundoff in the entries is
/// known to move the minor by this fraction of itself: then it is likely to stay uncertain in any scaling.
/// A lower limit would leave more signs uncertain.
const HOPELESS_SENSITIVITY: f64 = 1e-8;

/// Decides which minors of a guarded kernel are referred to a slower method.
#[derive(Clone, Copy)]
pub(super) struct Guard {
    contract: Contract,
    retries_signs: bool,
}

impl Guard {
    pub(super) fn new<F: KernelFloat>(matrix: &FloatMatrix<F>, need: Need) -> Self {
        let wants_signs = need == Need::CheckedValues && F::IS_REAL && !matrix.contract.is_strict();
        Self { contract: matrix.contract, retries_signs: wants_signs && matrix.wide_range }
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
        let moduli = minors.modulus_lower_bounds();
        let is_forced_zero = minors.errors.simd_eq(0.0);
        let is_accurate = (moduli * self.contract.relative).simd_gt(minors.errors) | is_forced_zero;
        if is_accurate.bits() == u8::MAX && minors.uncertain == 0 {
            return;
        }
        let sensitivities = sensitivities();
        let is_nonzero = moduli.simd_gt(0.0);
        let is_conditioned = (sensitivities * self.contract.conditioned).simd_gt(minors.errors);
        let is_settled = is_accurate | (is_nonzero & is_conditioned);
        let may_be_provable = (moduli * HOPELESS_SENSITIVITY).simd_gt(sensitivities * UNIT_ROUNDOFF);
        let possibly_zero = (!is_settled & !is_nonzero).bits();
        out.uncertain_mut()[slot] = minors.uncertain | possibly_zero;
        out.referrals_mut()[slot] = Referrals {
            possibly_zero,
            inaccurate: (!is_settled & is_nonzero).bits(),
            uncertain_sign: if self.retries_signs {
                minors.uncertain & (is_settled & may_be_provable).bits()
            } else {
                0
            },
        };
    }
}
