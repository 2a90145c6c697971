//! The sums, extremes and sign counts of chunks of floats, eight minors at a time.

use pm_types::Wide;

use super::summary::{Accumulator, SignCounts};
use crate::buffer::repeated;
use crate::enumeration::plan::Plan;
use crate::kernels::float::chunk::FloatChunk;
use crate::simd::{
    FloatVector, KernelFloat, LANE_BITS, LANES, LaneArithmetic, Pivotable, Simd, Vector, vectorized,
};

/// The part of a summary that depends on the instruction set.
pub(super) trait VectorSummary<F> {
    /// Adds a plain chunk of a tree.
    fn add(&mut self, chunk: u64, slots: &[[F; LANES]]);
    /// Adds a plain chunk of any other plan. `values` has room for one more vector.
    fn add_runs(&mut self, plan: &Plan, chunk: u64, values: &[F]);
    /// Counts the signs of a chunk whose minors are all selected, and fill its slots.
    fn count_signs(&self, chunk: &FloatChunk<F>, signs: &mut SignCounts);
    /// Adds what has been gathered to `totals`. Each extreme is entered as its key, at the start of its chunk.
    fn flush(&self, plan: &Plan, totals: &mut Accumulator<Wide<F>>);
}

/// The sums and extremes of one order in each lane. For an extreme, only its chunk is noted.
#[derive(Clone, Copy)]
struct OrderLanes<S: Simd, E> {
    sum: E,
    min: Vector<S>,
    max: Vector<S>,
    min_chunk: Vector<S>,
    max_chunk: Vector<S>,
}

impl<S: Simd, E: FloatVector<S>> OrderLanes<S, E> {
    /// Adds a sum from the chunk `number`, and takes over extremes that include those so far.
    #[inline(always)]
    fn update(&mut self, sum: E, [min, max]: [Vector<S>; 2], number: Vector<S>) {
        *self = Self {
            sum: self.sum.plus(sum),
            min,
            max,
            min_chunk: min.simd_lt(self.min).select(number, self.min_chunk),
            max_chunk: max.simd_gt(self.max).select(number, self.max_chunk),
        };
    }
}

/// The sums and extremes of one task.
pub(super) struct LaneAccumulators<S: Simd, F: KernelFloat> {
    simd: S,
    /// The slots of a chunk, grouped by the number of indices they add.
    groups: Vec<Vec<u16>>,
    /// Indexed by the order of the minors in lane 0.
    orders: Vec<OrderLanes<S, F::Lanes<S>>>,
}

impl<S: Simd, F: KernelFloat> LaneAccumulators<S, F> {
    pub(super) fn new(simd: S, plan: &Plan) -> Self {
        let zero = Vector::splat(simd, 0.0);
        let infinity = Vector::splat(simd, f64::INFINITY);
        let empty = OrderLanes {
            sum: FloatVector::from_real(zero),
            min: infinity,
            max: -infinity,
            min_chunk: zero,
            max_chunk: zero,
        };
        let levels = plan.bits - LANE_BITS;
        let mut groups = vec![Vec::new(); levels + 1];
        (0..1_u16 << levels).for_each(|slot| groups[slot.count_ones() as usize].push(slot));
        Self {
            simd,
            groups,
            orders: repeated(&empty, if plan.is_tree() { plan.n } else { plan.largest_order + 1 }),
        }
    }

    #[inline(always)]
    fn add_slots(&mut self, chunk: u64, slots: &[[F; LANES]]) {
        let simd = self.simd;
        // Chunk numbers stay below 2⁵², so floats hold them exactly.
        let number = Vector::splat(simd, chunk as f64);
        for (group, totals) in self.groups.iter().zip(&mut self.orders[chunk.count_ones() as usize..]) {
            let mut sum = F::Lanes::from_real(Vector::splat(simd, 0.0));
            let (mut min, mut max) = (totals.min, totals.max);
            // Two slots per iteration halve the chains of dependent instructions.
            let (pairs, odd) = group.as_chunks();
            for &[first, second] in pairs {
                let first = F::Lanes::load(simd, &slots[usize::from(first)]);
                let second = F::Lanes::load(simd, &slots[usize::from(second)]);
                let keys = (first.keys(), second.keys());
                sum = sum.plus(first.plus(second));
                min = min.min(keys.0.min(keys.1));
                max = max.max(keys.0.max(keys.1));
            }
            if let [slot] = *odd {
                let minors = F::Lanes::load(simd, &slots[usize::from(slot)]);
                sum = sum.plus(minors);
                min = min.min(minors.keys());
                max = max.max(minors.keys());
            }
            totals.update(sum, [min, max], number);
        }
    }

    /// Adds the first `len` of `values`, which have the given order.
    #[inline(always)]
    fn add_run(&mut self, number: Vector<S>, order: usize, values: &[F], len: usize) {
        let (simd, totals) = (self.simd, &mut self.orders[order]);
        let (full, last) = values.as_chunks().0.split_at(len / LANES);
        let lanes = Vector::from_array(simd, &std::array::from_fn(|lane| lane as f64));
        let is_held = lanes.simd_lt((len % LANES) as f64);
        let minors = F::Lanes::load(simd, &last[0]);
        let mut sum = F::Lanes::select(is_held, minors, F::Lanes::from_real(Vector::splat(simd, 0.0)));
        let mut min = totals.min.min(is_held.select(minors.keys(), totals.min));
        let mut max = totals.max.max(is_held.select(minors.keys(), totals.max));
        for slot in full {
            let minors = F::Lanes::load(simd, slot);
            sum = sum.plus(minors);
            min = min.min(minors.keys());
            max = max.max(minors.keys());
        }
        totals.update(sum, [min, max], number);
    }
}

impl<S: Simd, F: KernelFloat> VectorSummary<F> for LaneAccumulators<S, F> {
    fn add(&mut self, chunk: u64, slots: &[[F; LANES]]) {
        vectorized!(self.simd, self.add_slots(chunk, slots));
    }

    fn add_runs(&mut self, plan: &Plan, chunk: u64, values: &[F]) {
        vectorized!(self.simd, {
            let number = Vector::splat(self.simd, chunk as f64);
            plan.for_each_run(
                chunk,
                #[inline(always)]
                |offsets, order| self.add_run(number, order, &values[offsets.start..], offsets.len()),
            );
        });
    }

    fn count_signs(&self, chunk: &FloatChunk<F>, signs: &mut SignCounts) {
        vectorized!(self.simd, count_signs(self.simd, chunk, signs));
    }

    fn flush(&self, plan: &Plan, totals: &mut Accumulator<Wide<F>>) {
        for (lowest_order, lanes) in self.orders.iter().enumerate() {
            let mut sums = [F::zero(); LANES];
            lanes.sum.store(&mut sums);
            let keys = [lanes.min.to_array(), lanes.max.to_array()];
            let chunks = [lanes.min_chunk.to_array(), lanes.max_chunk.to_array()];
            // The minimum is still infinite if the task had no minor of this order.
            if keys[0][0].is_finite() {
                add_lanes(plan, lowest_order, &sums, &keys, &chunks, totals);
            }
        }
    }
}

/// `keys` and `chunks` have those of the minima first, and then those of the maxima.
fn add_lanes<F: KernelFloat>(
    plan: &Plan,
    lowest_order: usize,
    sums: &[F; LANES],
    keys: &[[f64; LANES]; 2],
    chunks: &[[f64; LANES]; 2],
    totals: &mut Accumulator<Wide<F>>,
) {
    for (lane, &sum) in sums.iter().enumerate() {
        let order = lowest_order + if plan.is_tree() { lane.count_ones() as usize } else { 0 };
        if plan.keeps(order) && keys[0][lane].is_finite() {
            let key = |end: usize| Wide::new(keys[end][lane].into(), 0);
            let start = |end: usize| plan.minor_index(chunks[end][lane] as u64, 0);
            totals.add_group(order, &Wide::new(sum, 0), (&key(0), start(0)), (&key(1), start(1)));
        }
    }
}

#[inline(always)]
fn count_signs<S: Simd, F: KernelFloat>(simd: S, chunk: &FloatChunk<F>, signs: &mut SignCounts) {
    let (mut positive, mut negative, mut uncertain) = (0, 0, 0);
    if let Some(marks) = chunk.uncertain() {
        for (slot, &marks) in chunk.slots().iter().zip(marks) {
            let minors = F::Lanes::load(simd, slot).real_part();
            positive += (minors.simd_gt(0.0).bits() & !marks).count_ones();
            negative += (minors.simd_lt(0.0).bits() & !marks).count_ones();
            uncertain += marks.count_ones();
        }
    } else {
        let (zero, one) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0));
        let (mut above, mut below) = (zero, zero);
        for slot in chunk.slots() {
            let minors = F::Lanes::load(simd, slot).real_part();
            above += minors.simd_gt(0.0).select(one, zero);
            below += minors.simd_lt(0.0).select(one, zero);
        }
        (positive, negative) = (above.reduce_sum() as u32, below.reduce_sum() as u32);
    }
    signs.positive += u64::from(positive);
    signs.negative += u64::from(negative);
    signs.uncertain += u64::from(uncertain);
    signs.zero += (chunk.slots().len() * LANES) as u64 - u64::from(positive + negative + uncertain);
}
