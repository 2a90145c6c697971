//! Undoes the scaling of the matrix, by multiplying each minor by a power of two.

use pm_types::Wide;

use super::chunk::FloatChunk;
use crate::numbers::normal_power_of_two;
use crate::simd::{KernelFloat, LANE_BITS, LANES, LaneArithmetic, Mask, Pivotable, Simd, Vector, vectorized};

/// These exponents are applied at once, and others stay pending in the chunk. A wider range would
/// let a scaled minor overflow if it has grown, or underflow if it has cancelled.
pub(super) const SAFE: std::ops::RangeInclusive<i64> = -500..=650;

/// About 2⁻⁴⁵⁰. A smaller value could leave the normal range when a safe exponent is applied.
pub(super) const MIN_SAFE_VALUE: f64 = 1e-135;

/// These exponents may be applied to the product of the pivots before a chunk is computed. A wider
/// range would leave too little room for the unscaled indices within the chunk.
const SAFE_BEFOREHAND: std::ops::RangeInclusive<i64> = -300..=300;

/// The exponents by which scaling has changed the minors of a tree.
pub(crate) struct Unscaling {
    /// The exponent of each index above the chunk.
    high: Vec<i64>,
    /// The exponent of each offset, which lies between `least` and `greatest`.
    low: Vec<i64>,
    least: i64,
    greatest: i64,
    /// `low` as factors, by lane and by slot. They are used only within the safe range.
    by_lane: [f64; LANES],
    by_slot: Vec<f64>,
}

fn power_of_two(exponent: i64) -> f64 {
    Wide::new(1.0, exponent).to_float()
}

/// Whether a value is not zero, but so small that a safe exponent could make it underflow.
#[inline(always)]
fn has_tiny_value<S: Simd, F: KernelFloat>(simd: S, slots: &[[F; LANES]]) -> bool {
    let mut is_tiny = Mask::none(simd);
    for slot in slots {
        let size = F::Lanes::load(simd, slot).l1_norm();
        is_tiny = is_tiny | (size.simd_gt(0.0) & size.simd_lt(MIN_SAFE_VALUE));
    }
    is_tiny.bits() != 0
}

/// Multiplies each value of one slot by 2 to its own exponent.
#[inline(always)]
pub(crate) fn apply_to_slot<S: Simd, F: KernelFloat>(
    simd: S,
    exponents: &[i64; LANES],
    slot: usize,
    out: &mut FloatChunk<F>,
) {
    let values = &mut out.slots_mut()[slot];
    if exponents.iter().all(|exponent| SAFE.contains(exponent)) && !has_tiny_value(simd, &[*values]) {
        for (value, exponent) in values.iter_mut().zip(exponents) {
            *value = *value * normal_power_of_two(*exponent);
        }
    } else {
        out.exponents_mut()[slot * LANES..][..LANES].copy_from_slice(exponents);
    }
}

impl Unscaling {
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

    /// The exponent that the indices above a chunk contribute.
    #[inline(always)]
    pub(crate) fn above(&self, mut chunk: u64) -> i64 {
        let mut sum = 0;
        while chunk != 0 {
            sum += self.high[chunk.trailing_zeros() as usize];
            chunk &= chunk - 1;
        }
        sum
    }

    /// 2^`exponent`, if all minors of a chunk need the same factor and it can be applied beforehand.
    #[inline(always)]
    pub(crate) fn common_factor(&self, exponent: i64) -> Option<f64> {
        (self.least == self.greatest && SAFE_BEFOREHAND.contains(&exponent)).then(|| power_of_two(exponent))
    }

    /// Multiplies each value of `out` by 2^`exponent` and its offset's own power of two.
    #[inline(never)]
    pub(crate) fn apply<S: Simd, F: KernelFloat>(
        &self,
        simd: S,
        exponent: i64,
        may_be_tiny: bool,
        out: &mut FloatChunk<F>,
    ) {
        let ends = [self.least, self.greatest, exponent + self.least, exponent + self.greatest];
        let is_safe = ends.iter().all(|end| SAFE.contains(end));
        vectorized!(simd, {
            if is_safe && !(may_be_tiny && has_tiny_value(simd, out.slots())) {
                let by_lane = Vector::from_array(simd, &self.by_lane) * power_of_two(exponent);
                for (slot, &factor) in out.slots_mut().iter_mut().zip(&self.by_slot) {
                    F::Lanes::load(simd, slot).scaled(by_lane * factor).store(slot);
                }
            } else {
                for (pending, low) in out.exponents_mut().iter_mut().zip(&self.low) {
                    *pending = exponent + low;
                }
            }
        });
    }
}
