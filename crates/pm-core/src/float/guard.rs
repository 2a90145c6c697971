//! The test of minors and their error bounds against the contract, for any kernel that has such bounds.

use fearless_simd::Simd;

use super::block::{Block, Need, Referrals};
use super::contract::{Contract, UNIT_ROUNDOFF};
use super::double_ball::Enclosures;
use super::lanes::{Arithmetic, Laned};
use super::problem::Problem;
use crate::vector::Vector;

/// An uncertain sign is worth another attempt unless one roundoff in the entries is known to move
/// the minor by this fraction of itself: then it is likely to stay uncertain in any scaling.
const HOPELESS_SENSITIVITY: f64 = 1e-8;

#[derive(Clone, Copy)]
pub(super) struct Verdicts {
    contract: Contract,
    retries_signs: bool,
}

impl Verdicts {
    pub(super) fn new<F: Laned>(problem: &Problem<F>, need: Need) -> Self {
        let wants_signs = need == Need::CheckedValues && F::IS_REAL && !problem.contract.is_strict();
        Self { contract: problem.contract, retries_signs: wants_signs && problem.wide_range }
    }

    /// Stores eight minors in a slot of `out`, and refers those that are not proved to meet the contract.
    /// `sensitivities` gives lower bounds on Σ|aᵢⱼ·cofactorᵢⱼ|, and is called only if they matter.
    #[inline(always)]
    pub(super) fn record<S: Simd, F: Laned>(
        self,
        minors: &Enclosures<S, F::Lanes<S>>,
        sensitivities: impl FnOnce() -> Vector<S>,
        slot: usize,
        out: &mut Block<F>,
    ) {
        minors.values.store(&mut out.slots_mut()[slot]);
        let moduli = minors.least_moduli();
        let is_forced_zero = minors.errors.simd_eq(0.0);
        let is_accurate = (moduli * self.contract.relative).simd_gt(minors.errors) | is_forced_zero;
        if is_accurate.bits() == u8::MAX && minors.doubts == 0 {
            return;
        }
        let sensitivities = sensitivities();
        let is_nonzero = moduli.simd_gt(0.0);
        let is_conditioned = (sensitivities * self.contract.conditioned).simd_gt(minors.errors);
        let is_settled = is_accurate | (is_nonzero & is_conditioned);
        let has_hope = (moduli * HOPELESS_SENSITIVITY).simd_gt(sensitivities * UNIT_ROUNDOFF);
        let possibly_zero = (!is_settled & !is_nonzero).bits();
        out.doubts_mut()[slot] = minors.doubts | possibly_zero;
        out.referrals_mut()[slot] = Referrals {
            possibly_zero,
            inaccurate: (!is_settled & is_nonzero).bits(),
            uncertain_sign: if self.retries_signs {
                minors.doubts & (is_settled & has_hope).bits()
            } else {
                0
            },
        };
    }
}
