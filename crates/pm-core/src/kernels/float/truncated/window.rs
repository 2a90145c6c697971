//! The consecutive minors of a truncated tree that fall into one chunk.

use std::ops::Range;

use pm_types::Wide;

use super::super::chunk::FloatChunk;
use super::super::unscaling::{MIN_SAFE_VALUE, SAFE};
use crate::numbers::normal_power_of_two;
use crate::simd::{KernelFloat, LANES, LaneArithmetic, Pivotable, RowArithmetic, Simd, Vector};

/// About 2³⁰⁰. A larger value could overflow when a safe exponent is applied.
const MAX_SAFE_VALUE: f64 = 1e90;

/// The power of two that each lowest index of a row contributes.
pub(super) struct RowScales {
    exponents: Vec<i64>,
    factors: Vec<[f64; LANES]>,
    /// The exponents of a row at which all its powers of two can be applied at once.
    safe: Range<i64>,
}

impl RowScales {
    pub(super) fn new(exponents: &[i64]) -> Self {
        let least = exponents.iter().fold(0, |least, &exponent| exponent.min(least));
        let greatest = exponents.iter().fold(0, |greatest, &exponent| exponent.max(greatest));
        let is_safe = SAFE.contains(&least) && SAFE.contains(&greatest);
        let mut factors = vec![[1.0; LANES]; exponents.len().div_ceil(LANES)];
        for (factor, &exponent) in factors.as_flattened_mut().iter_mut().zip(exponents) {
            *factor = Wide::new(1.0, exponent).to_float();
        }
        let safe = if is_safe { SAFE.start() - least..SAFE.end() - greatest } else { 0..0 };
        Self { exponents: exponents.to_vec(), factors, safe }
    }
}

/// Minors at consecutive positions that differ only in their lowest index.
pub(super) struct Row<'a> {
    pub(super) start: u64,
    pub(super) len: usize,
    /// The minors are still to be multiplied by 2 to this, and by their scales.
    pub(super) exponent: i64,
    pub(super) scales: &'a RowScales,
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
    /// The largest relative error that is accepted.
    tolerance: f64,
    /// The bits of all lanes if uncertain signs matter, and else none.
    sign_mask: u8,
    /// The values, with room for a vector before and after them. Each row overwrites what the one before it
    /// has left beyond its end.
    values: Vec<F>,
    exceptions: Vec<Exception<F>>,
}

impl<F: KernelFloat> Window<F> {
    pub(super) fn new(bits: usize, tolerance: f64, tests_signs: bool) -> Self {
        Self {
            positions: 0..0,
            tolerance,
            sign_mask: if tests_signs { u8::MAX } else { 0 },
            values: vec![F::zero(); (1 << bits) + 2 * LANES],
            exceptions: Vec::new(),
        }
    }

    pub(super) fn reset(&mut self, positions: Range<u64>) {
        self.positions = positions;
        self.exceptions.clear();
    }

    /// Stores the part of a row that lies in the window. `minors` computes its vector of a given number.
    #[inline(always)]
    pub(super) fn store<S: Simd, E: RowArithmetic<S, Scalar = F>>(
        &mut self,
        simd: S,
        row: Row<'_>,
        mut minors: impl FnMut(usize) -> E,
    ) {
        let skipped = self.positions.start.saturating_sub(row.start) as usize;
        let end = self.positions.end.saturating_sub(row.start).min(row.len as u64) as usize;
        if skipped >= end {
            return;
        }
        let shift = (row.start + LANES as u64).wrapping_sub(self.positions.start) as usize;
        let is_safe = row.scales.safe.contains(&row.exponent);
        let factor = normal_power_of_two(if is_safe { row.exponent } else { 0 });
        for v in skipped / LANES..end.div_ceil(LANES) {
            let found = minors(v).rounded();
            let scales = Vector::from_array(simd, &row.scales.factors[v]) * factor;
            let target = &mut self.values[shift.wrapping_add(v * LANES)..].as_chunks_mut().0[0];
            found.values.scaled(scales).store(target);
            let (mut inaccurate, mut unusual) = (0, if is_safe { 0 } else { u8::MAX });
            if E::HAS_BOUNDS {
                let sizes = found.values.l1_norm();
                let is_moderate = sizes.simd_gt(MIN_SAFE_VALUE) & sizes.simd_lt(MAX_SAFE_VALUE);
                let is_forced_zero = found.errors.simd_eq(0.0);
                let is_accurate = (found.modulus_lower_bounds() * self.tolerance).simd_gt(found.errors);
                inaccurate = !(is_accurate | is_forced_zero).bits();
                unusual |=
                    inaccurate | !(is_moderate | is_forced_zero).bits() | found.uncertain & self.sign_mask;
            }
            if unusual != 0 {
                let mut values = [F::zero(); LANES];
                found.values.store(&mut values);
                let lanes = skipped.max(v * LANES)..end.min((v + 1) * LANES);
                self.note(&row, lanes, &values, [unusual, inaccurate, found.uncertain]);
            }
        }
    }

    /// Notes the unusual minors among those with the lowest indices `indices`, which share one vector.
    #[cold]
    fn note(&mut self, row: &Row<'_>, indices: Range<usize>, values: &[F; LANES], bits: [u8; 3]) {
        for j in indices {
            let [is_unusual, is_inaccurate, is_uncertain] = bits.map(|bits| bits >> (j % LANES) & 1 == 1);
            if is_unusual {
                let value = if is_inaccurate { F::zero() } else { values[j % LANES] };
                self.exceptions.push(Exception {
                    offset: (row.start + j as u64 - self.positions.start) as usize,
                    value: Wide::new(value, row.exponent + row.scales.exponents[j]),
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
        values.copy_from_slice(&self.values[LANES..][..len]);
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
