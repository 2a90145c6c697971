//! The sums, extremes and sign counts of chunks of integers in mixed radix, eight minors at a time.
//!
//! Each digit is summed on its own. Keys give the signs, and show the few minors that may be new extremes.

use pm_types::Integer;

use super::summary::{Accumulator, Extremum};
use crate::buffer::repeated;
use crate::enumeration::plan::Plan;
use crate::kernels::exact::mixed_radix::{MixedRadix, limit_of_lesser_keys};
use crate::simd::{LANE_BITS, LANES, Simd, Token, Vector, vectorized, with_simd};

/// The factors that turn the search for a minimum, and that for a maximum, into one for a minimum.
const DIRECTIONS: [f64; 2] = [1.0, -1.0];

/// The totals of the slots whose first lane has one order.
#[derive(Clone, Default)]
struct SlotTotals {
    slots: u64,
    positive: [f64; LANES],
    negative: [f64; LANES],
    /// The sum of each digit. A task has fewer than 2²⁶ minors, so these are exact.
    sums: Vec<[f64; LANES]>,
    /// For each direction, the limit below which a key may be a new extreme.
    limits: [[f64; LANES]; 2],
}

/// One thread's summary of the chunks of a tree.
pub(super) struct LaneSummary<'a> {
    plan: &'a Plan,
    token: Token,
    /// The slots of a chunk, and its offsets, grouped by the number of indices that they add.
    slot_groups: Vec<Vec<u16>>,
    offset_groups: Vec<Vec<u16>>,
    /// Indexed by the order of the first lane.
    totals: Vec<SlotTotals>,
    /// The minimum and the maximum of each order. They outlast a task, because new extremes then become rare.
    extremes: Vec<[Option<Extremum<Integer>>; 2]>,
    primes: Vec<i64>,
    /// A tie goes to the earlier minor, so `extremes` serves only the chunks from this one on.
    next_chunk: u64,
}

impl<'a> LaneSummary<'a> {
    pub(super) fn new(plan: &'a Plan, token: Token) -> Self {
        let grouped = |bits: usize| {
            let mut groups = vec![Vec::new(); bits + 1];
            (0..1_u16 << bits).for_each(|number| groups[number.count_ones() as usize].push(number));
            groups
        };
        Self {
            plan,
            token,
            slot_groups: grouped(plan.bits - LANE_BITS),
            offset_groups: grouped(plan.bits),
            totals: vec![SlotTotals::default(); plan.n + 1],
            extremes: vec![[None, None]; plan.n + 1],
            primes: Vec::new(),
            next_chunk: u64::MAX,
        }
    }

    /// Adds a chunk. Those between two calls of [`flush`](Self::flush) must ascend.
    pub(super) fn add(&mut self, chunk: u64, minors: &MixedRadix) {
        if chunk < std::mem::replace(&mut self.next_chunk, chunk + 1) {
            self.forget_extremes();
        }
        if self.primes.len() < minors.digits().len() {
            self.primes = minors.primes().to_vec();
            self.totals.iter_mut().for_each(|totals| totals.sums.resize(self.primes.len(), [0.0; LANES]));
        }
        let totals = &mut self.totals[chunk.count_ones() as usize..];
        let contested = with_simd!(self.token, simd => vectorized!(simd, add_slots(simd, &self.slot_groups, minors, totals)));
        for (end, groups) in contested.into_iter().enumerate() {
            for group in (0..=self.plan.bits).filter(|group| groups >> group & 1 == 1) {
                self.update_extreme(chunk, minors, group, end);
            }
        }
    }

    /// Moves the sums and the counts to `out`, together with the extremes so far of their orders.
    pub(super) fn flush(&mut self, out: &mut Accumulator<Integer>) {
        let mut digit_sums = repeated(&0_i64, self.primes.len());
        for order in (0..=self.plan.n).filter(|&order| self.plan.keeps(order)) {
            let mut count = 0;
            digit_sums.fill(0);
            for (lane, first_order) in lanes_of(order) {
                let totals = &self.totals[first_order];
                let (positive, negative) = (totals.positive[lane] as u64, totals.negative[lane] as u64);
                out.signs.positive += positive;
                out.signs.negative += negative;
                out.signs.zero += totals.slots - positive - negative;
                count += totals.slots;
                digit_sums.iter_mut().zip(&totals.sums).for_each(|(sum, lanes)| *sum += lanes[lane] as i64);
            }
            if let (1.., [Some(min), Some(max)]) = (count, &self.extremes[order]) {
                let digits = digit_sums.iter().zip(&self.primes).rev();
                let sum = digits.fold(Integer::ZERO, |sum, (&digit, &prime)| sum * prime + digit);
                out.add_group(order, &sum, (&min.value, min.minor_index), (&max.value, max.minor_index));
            }
        }
        for totals in &mut self.totals {
            (totals.slots, totals.positive, totals.negative) = Default::default();
            totals.sums.fill([0.0; LANES]);
        }
    }

    fn forget_extremes(&mut self) {
        self.extremes.fill([None, None]);
        for order in 0..=self.plan.n {
            let limit = if self.plan.keeps(order) { f64::INFINITY } else { f64::NEG_INFINITY };
            (0..2).for_each(|end| self.set_limit(order, end, limit));
        }
    }

    fn set_limit(&mut self, order: usize, end: usize, limit: f64) {
        lanes_of(order).for_each(|(lane, first_order)| self.totals[first_order].limits[end][lane] = limit);
    }

    /// Compares the minors of one group of offsets with the extreme of their order, exactly where keys cannot.
    fn update_extreme(&mut self, chunk: u64, minors: &MixedRadix, group: usize, end: usize) {
        let order = chunk.count_ones() as usize + group;
        let key = |offset: usize| DIRECTIONS[end] * minors.keys().as_flattened()[offset];
        let offsets = || self.offset_groups[group].iter().map(|&offset| usize::from(offset));
        let least =
            offsets().map(key).fold(f64::INFINITY, |least, key| if key < least { key } else { least });
        let cutoff = limit_of_lesser_keys(least);
        let extreme = &mut self.extremes[order][end];
        let mut limit = None;
        for offset in offsets().filter(|&offset| key(offset) <= cutoff) {
            if limit.is_some_and(|limit| key(offset) >= limit) {
                continue;
            }
            let value = minors.integer(offset);
            if extreme.as_ref().is_none_or(|so_far| [value < so_far.value, value > so_far.value][end]) {
                *extreme = Some(Extremum { value, minor_index: self.plan.minor_index(chunk, offset) });
                limit = Some(limit_of_lesser_keys(key(offset)));
            }
        }
        if let Some(limit) = limit {
            self.set_limit(order, end, limit);
        }
    }
}

/// Each lane that can hold a minor of this order, with the order of the first lane of such a slot.
fn lanes_of(order: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..LANES).filter_map(move |lane| Some((lane, order.checked_sub(lane.count_ones() as usize)?)))
}

/// Returns, for each direction, a bit for each group of offsets that may hold a new extreme.
#[inline(always)]
fn add_slots<S: Simd>(
    simd: S,
    groups: &[Vec<u16>],
    minors: &MixedRadix,
    totals: &mut [SlotTotals],
) -> [u32; 2] {
    let load = |lanes: &[f64; LANES]| Vector::from_array(simd, lanes);
    let (zero, one) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0));
    let mut contested = [0; 2];
    for (group, (slots, totals)) in groups.iter().zip(totals).enumerate() {
        let (mut positive, mut negative) = (load(&totals.positive), load(&totals.negative));
        let (mut min, mut max) = (zero + f64::INFINITY, zero - f64::INFINITY);
        for &slot in slots {
            let keys = load(&minors.keys()[usize::from(slot)]);
            positive += keys.simd_gt(0.0).select(one, zero);
            negative += keys.simd_lt(0.0).select(one, zero);
            (min, max) = (min.min(keys), max.max(keys));
        }
        (totals.positive, totals.negative) = (positive.to_array(), negative.to_array());
        totals.slots += slots.len() as u64;
        for (digits, total) in minors.digits().iter().zip(&mut totals.sums) {
            let mut sum = load(total);
            for &slot in slots {
                sum += load(&digits[usize::from(slot)]);
            }
            *total = sum.to_array();
        }
        for (end, least) in [min, -max].into_iter().enumerate() {
            let mut lanes = least.simd_lt(load(&totals.limits[end])).bits();
            while lanes != 0 {
                contested[end] |= 1 << (group + lanes.trailing_zeros().count_ones() as usize);
                lanes &= lanes - 1;
            }
        }
    }
    contested
}
