//! Taking a block of a scaled matrix's minors back to the user's units.

use fearless_simd::Simd;
use pm_types::Wide;

use super::block::Block;
use super::lanes::{Arithmetic, Laned};
use crate::pivot::Lanes;
use crate::vector::{LANE_BITS, LANES, Mask, Vector};

/// Exponents that leave room both for a scaled minor's growth and for its cancellation.
const SAFE: std::ops::RangeInclusive<i64> = -500..=650;

/// The powers of two that the indices within a block contribute.
pub(crate) struct Units {
    /// Of each index above the block.
    high: Vec<i64>,
    /// Of each offset.
    low: Vec<i64>,
    least: i64,
    greatest: i64,
    /// `low` as factors, by lane and by slot. Of no use outside the safe range.
    by_lane: [f64; LANES],
    by_slot: Vec<f64>,
}

fn power_of_two(exponent: i64) -> f64 {
    Wide::new(1.0, exponent).to_float()
}

/// Whether a value is not zero, but so small that a safe exponent could make it underflow.
#[inline(always)]
fn has_tiny_value<S: Simd, F: Laned>(simd: S, slots: &[[F; LANES]]) -> bool {
    let mut is_tiny = Mask::none(simd);
    for slot in slots {
        let size = F::Lanes::load(simd, slot).size();
        is_tiny = is_tiny | (size.simd_gt(0.0) & size.simd_lt(1e-135));
    }
    is_tiny.bits() != 0
}

/// Multiplies each value of one slot by 2 to its own exponent.
#[inline(always)]
pub(crate) fn apply_to_slot<S: Simd, F: Laned>(
    simd: S,
    exponents: &[i64; LANES],
    slot: usize,
    out: &mut Block<F>,
) {
    let values = &mut out.slots_mut()[slot];
    if exponents.iter().all(|exponent| SAFE.contains(exponent)) && !has_tiny_value(simd, &[*values]) {
        for (value, exponent) in values.iter_mut().zip(exponents) {
            *value = *value * f64::from_bits(((exponent + 1023) as u64) << 52);
        }
    } else {
        out.exponents_mut()[slot * LANES..][..LANES].copy_from_slice(exponents);
    }
}

impl Units {
    pub(crate) fn new(exponents: &[i64], bits: usize) -> Self {
        let mut low = vec![0];
        for exponent in &exponents[..bits] {
            low.extend_from_within(..);
            let half = low.len() / 2;
            low[half..].iter_mut().for_each(|sum| *sum += exponent);
        }
        Self {
            high: exponents[bits..].to_vec(),
            least: exponents[..bits].iter().filter(|&&exponent| exponent < 0).sum(),
            greatest: exponents[..bits].iter().filter(|&&exponent| exponent > 0).sum(),
            by_lane: std::array::from_fn(|lane| power_of_two(low[lane])),
            by_slot: low.iter().step_by(1 << LANE_BITS).map(|&exponent| power_of_two(exponent)).collect(),
            low,
        }
    }

    /// The exponent that the indices above a block contribute.
    #[inline(always)]
    pub(crate) fn above(&self, mut block: u64) -> i64 {
        let mut sum = 0;
        while block != 0 {
            sum += self.high[block.trailing_zeros() as usize];
            block &= block - 1;
        }
        sum
    }

    /// 2^`exponent`, if that is all that a block lacks and is safe to apply before its walk.
    #[inline(always)]
    pub(crate) fn common_factor(&self, exponent: i64) -> Option<f64> {
        (self.least == self.greatest && (-300..=300).contains(&exponent)).then(|| power_of_two(exponent))
    }

    /// Multiplies each value of `out` by 2^`exponent` and its offset's own power of two.
    #[inline(always)]
    pub(crate) fn apply<S: Simd, F: Laned>(
        &self,
        simd: S,
        exponent: i64,
        may_be_tiny: bool,
        out: &mut Block<F>,
    ) {
        let ends = [self.least, self.greatest, exponent + self.least, exponent + self.greatest];
        if ends.iter().all(|end| SAFE.contains(end)) && !(may_be_tiny && has_tiny_value(simd, out.slots())) {
            let by_lane = Vector::from_array(simd, &self.by_lane) * power_of_two(exponent);
            for (slot, &factor) in out.slots_mut().iter_mut().zip(&self.by_slot) {
                F::Lanes::load(simd, slot).scaled(by_lane * factor).store(slot);
            }
        } else {
            out.exponents_mut()
                .iter_mut()
                .zip(&self.low)
                .for_each(|(pending, low)| *pending = exponent + low);
        }
    }
}
