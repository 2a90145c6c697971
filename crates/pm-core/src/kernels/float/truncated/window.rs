//! The consecutive minors of a truncated tree that fall into one chunk.

use std::ops::Range;

use pm_types::Wide;

use super::super::chunk::FloatChunk;
use super::super::unscaling::{MIN_SAFE_VALUE, SAFE};
use crate::enumeration::plan::Plan;
use crate::numbers::normal_power_of_two;
use crate::simd::{Enclosures, FloatVector, KernelFloat, LANES, LaneArithmetic, RowArithmetic, Simd, Vector};

/// About 2³⁰⁰. A larger value could overflow when a safe exponent is applied.
const MAX_SAFE_VALUE: f64 = 1e90;

/// The power of two that each index contributes to a minor.
pub(super) struct Scales {
    pub(super) exponents: Vec<i64>,
    pub(super) factors: Vec<[f64; LANES]>,
    /// The exponents that stay safe when those of any two indices are added.
    safe: Range<i64>,
}

impl Scales {
    pub(super) fn new(exponents: &[i64]) -> Self {
        let least = 2 * exponents.iter().fold(0, |least, &exponent| exponent.min(least));
        let greatest = 2 * exponents.iter().fold(0, |greatest, &exponent| exponent.max(greatest));
        let is_safe = SAFE.contains(&least) && SAFE.contains(&greatest);
        let mut factors = vec![[1.0; LANES]; exponents.len().div_ceil(LANES)];
        for (factor, &exponent) in factors.as_flattened_mut().iter_mut().zip(exponents) {
            *factor = Wide::new(1.0, exponent).to_float();
        }
        let safe = if is_safe { SAFE.start() - least..SAFE.end() - greatest } else { 0..0 };
        Self { exponents: exponents.to_vec(), factors, safe }
    }

    /// 2^`exponent`, if it can be applied at once together with the factors of two indices.
    #[inline(always)]
    pub(super) fn safe_factor(&self, exponent: i64) -> Option<f64> {
        self.safe.contains(&exponent).then(|| normal_power_of_two(exponent))
    }
}

/// The test of minors against the contract.
#[derive(Clone, Copy)]
pub(super) struct Test {
    /// The largest relative error that is accepted.
    pub(super) tolerance: f64,
    pub(super) needs_signs: bool,
}

impl Test {
    /// The lanes that are not accurate, have an uncertain sign, or could leave the range of floats.
    #[inline(always)]
    pub(super) fn unusual<S: Simd, E: FloatVector<S>>(self, minors: &Enclosures<S, E>) -> u8 {
        let sizes = minors.values.l1_norm();
        let is_moderate = sizes.simd_gt(MIN_SAFE_VALUE) & sizes.simd_lt(MAX_SAFE_VALUE);
        let usual = (minors.are_within(self.tolerance) & (is_moderate | minors.errors.simd_eq(0.0))).bits();
        !usual | if self.needs_signs { minors.uncertain } else { 0 }
    }
}

/// A minor that cannot be stored as a plain float with a proved sign.
struct Exception<F> {
    offset: usize,
    value: Wide<F>,
    is_inaccurate: bool,
    is_uncertain: bool,
}

pub(super) struct Window<F> {
    pub(super) positions: Range<u64>,
    pub(super) test: Test,
    /// The values, between two margins that each have room for a row. So rows are stored whole, and each
    /// overwrites what the one before it has left beyond its end.
    pub(super) values: Vec<F>,
    margin: usize,
    exceptions: Vec<Exception<F>>,
}

impl<F: KernelFloat> Window<F> {
    pub(super) fn new(plan: &Plan, test: Test) -> Self {
        let margin = plan.n + LANES;
        let values = vec![F::zero(); (1 << plan.bits) + 2 * margin];
        Self { positions: 0..0, test, values, margin, exceptions: Vec::new() }
    }

    pub(super) fn reset(&mut self, positions: Range<u64>) {
        self.positions = positions;
        self.exceptions.clear();
    }

    /// Where the minor at `position` belongs in `values`.
    #[inline(always)]
    pub(super) fn index_of(&self, position: u64) -> usize {
        (position + self.margin as u64 - self.positions.start) as usize
    }

    /// Stores minors from `position` on, one for each of `exponents`. Each is still to be multiplied by 2 to
    /// that exponent and to the `shared` one, and `scales` has these powers if they are safe.
    #[inline(always)]
    pub(super) fn store<S: Simd, E: RowArithmetic<S, Scalar = F>>(
        &mut self,
        position: u64,
        minors: E,
        (shared, exponents): (i64, &[i64]),
        scales: Option<Vector<S>>,
    ) {
        let minors = minors.rounded();
        let index = self.index_of(position);
        let mut unusual = if E::HAS_BOUNDS { self.test.unusual(&minors) } else { 0 };
        match scales {
            Some(scales) => {
                minors.values.scaled(scales).store(&mut self.values[index..].as_chunks_mut().0[0])
            }
            None => unusual = u8::MAX,
        }
        if unusual != 0 {
            let mut values = [F::zero(); LANES];
            minors.values.store(&mut values);
            let bits = [unusual, !minors.are_within(self.test.tolerance).bits(), minors.uncertain];
            self.note(position, &values, (shared, exponents), bits);
        }
    }

    #[cold]
    fn note(&mut self, start: u64, values: &[F; LANES], (shared, exponents): (i64, &[i64]), bits: [u8; 3]) {
        for (lane, (&value, exponent)) in values.iter().zip(exponents).enumerate() {
            let [is_unusual, is_inaccurate, is_uncertain] = bits.map(|bits| bits >> lane & 1 == 1);
            let position = start + lane as u64;
            if is_unusual && self.positions.contains(&position) {
                self.exceptions.push(Exception {
                    offset: (position - self.positions.start) as usize,
                    value: if is_inaccurate { Wide::default() } else { Wide::new(value, shared + exponent) },
                    is_inaccurate,
                    is_uncertain,
                });
            }
        }
    }

    /// How many minors are inaccurate, or have an uncertain sign if `with_signs`.
    pub(super) fn failures(&self, with_signs: bool) -> usize {
        self.exceptions
            .iter()
            .filter(|minor| minor.is_inaccurate || (with_signs && minor.is_uncertain))
            .count()
    }

    /// Moves the minors to `out`, and refers the inaccurate ones. Uncertain signs are referred if
    /// `retries_signs`.
    pub(super) fn flush(&self, is_reversed: bool, retries_signs: bool, out: &mut FloatChunk<F>) {
        let len = (self.positions.end - self.positions.start) as usize;
        let values = &mut out.slots_mut().as_flattened_mut()[..len];
        values.copy_from_slice(&self.values[self.margin..][..len]);
        if is_reversed {
            values.reverse();
        }
        for minor in &self.exceptions {
            let offset = if is_reversed { len - 1 - minor.offset } else { minor.offset };
            let (slot, bit) = (offset / LANES, 1 << (offset % LANES));
            out.set(offset, minor.value, minor.is_inaccurate || minor.is_uncertain);
            if minor.is_inaccurate {
                out.referrals_mut()[slot].inaccurate |= bit;
            } else if minor.is_uncertain && retries_signs {
                out.referrals_mut()[slot].uncertain_sign |= bit;
            }
        }
    }
}
