//! Summaries of float minors, a vector at a time.

use std::cmp::Ordering;
use std::ops::Range;

use fearless_simd::Simd;
use pm_types::{Shard, Wide};

use super::block::Block;
use super::exact_sum::{ExactSum, unrounded};
use super::lanes::{Arithmetic, Laned, Plain};
use super::problem::Problem;
use super::underflows;
use super::walker::Walker;
use crate::instructions::{vectorized, with_simd};
use crate::plan::Plan;
use crate::runner::{Runner, Schedule};
use crate::summary::{Candidate, Record, SignCounts, Tallied, Tally};
use crate::vector::{LANE_BITS, LANES, Vector};
use crate::{Error, PartialSummary};

impl<F: Laned> Tallied for Wide<F> {
    #[inline]
    fn add(&mut self, other: &Self) {
        *self = *self + *other;
    }

    #[inline]
    fn rank(&self, other: &Self) -> Ordering {
        // Keys lie between 1 and 3, so a gap of two in the exponents settles it.
        let gap = (self.exponent() - other.exponent()).clamp(-2, 2);
        let key = self.mantissa().key() * [0.25, 0.5, 1.0, 2.0, 4.0][(gap + 2) as usize];
        key.partial_cmp(&other.mantissa().key()).unwrap_or(Ordering::Equal)
    }
}

/// The sums and extremes of one order in each lane. For an extreme, only its block is noted.
#[derive(Clone, Copy)]
struct LaneTally<S: Simd, E> {
    sum: E,
    min: Vector<S>,
    max: Vector<S>,
    min_block: Vector<S>,
    max_block: Vector<S>,
}

/// The tally of the plain blocks of a tree within one task.
struct VectorTally<S: Simd, F: Laned> {
    simd: S,
    /// The slots of a block, grouped by the number of indices they add.
    groups: Vec<Vec<u16>>,
    /// By the order of lane 0.
    orders: Vec<LaneTally<S, F::Lanes<S>>>,
}

impl<S: Simd, F: Laned> VectorTally<S, F> {
    #[inline(always)]
    fn new(simd: S, plan: &Plan) -> Self {
        let (zero, infinity) = (Vector::splat(simd, 0.0), Vector::splat(simd, f64::INFINITY));
        let empty = LaneTally {
            sum: Plain::from_real(zero),
            min: infinity,
            max: -infinity,
            min_block: zero,
            max_block: zero,
        };
        let levels = plan.bits - LANE_BITS;
        let mut groups = vec![Vec::new(); levels + 1];
        (0..1_u16 << levels).for_each(|slot| groups[slot.count_ones() as usize].push(slot));
        Self { simd, groups, orders: vec![empty; if plan.is_tree() { plan.n } else { 0 }] }
    }

    /// Block numbers stay below 2⁵², so floats hold them.
    #[inline(always)]
    fn add(&mut self, block: u64, slots: &[[F; LANES]]) {
        let (simd, number) = (self.simd, Vector::splat(self.simd, block as f64));
        for (group, tally) in self.groups.iter().zip(&mut self.orders[block.count_ones() as usize..]) {
            let mut sum = F::Lanes::from_real(Vector::splat(simd, 0.0));
            let (mut min, mut max) = (tally.min, tally.max);
            // Two slots a turn halve the chains of dependent instructions.
            let (pairs, odd) = group.as_chunks();
            for &[first, second] in pairs {
                let first = F::Lanes::load(simd, &slots[usize::from(first)]);
                let second = F::Lanes::load(simd, &slots[usize::from(second)]);
                let keys = (first.keys(), second.keys());
                (sum, min, max) =
                    (sum.plus(first.plus(second)), min.min(keys.0.min(keys.1)), max.max(keys.0.max(keys.1)));
            }
            if let [slot] = *odd {
                let minors = F::Lanes::load(simd, &slots[usize::from(slot)]);
                (sum, min, max) = (sum.plus(minors), min.min(minors.keys()), max.max(minors.keys()));
            }
            *tally = LaneTally {
                sum: tally.sum.plus(sum),
                min,
                max,
                min_block: min.simd_lt(tally.min).select(number, tally.min_block),
                max_block: max.simd_gt(tally.max).select(number, tally.max_block),
            };
        }
    }

    /// Each extreme goes in as its key, at the start of its block.
    #[inline(always)]
    fn flush(&self, plan: &Plan, tally: &mut Tally<Wide<F>>) {
        for (least, lanes) in
            self.orders.iter().enumerate().filter(|(_, lanes)| lanes.min.to_array()[0].is_finite())
        {
            let mut sums = [F::zero(); LANES];
            lanes.sum.store(&mut sums);
            for (lane, &sum) in sums.iter().enumerate() {
                let order = least + lane.count_ones() as usize;
                if plan.keeps(order) {
                    let (min, max) =
                        [lanes.min, lanes.max].map(|keys| Wide::new(keys.to_array()[lane].into(), 0)).into();
                    let start = |blocks: Vector<S>| plan.place(blocks.to_array()[lane] as u64, 0);
                    let (min, max) = ((&min, start(lanes.min_block)), (&max, start(lanes.max_block)));
                    tally.add_group(order, &Wide::new(sum, 0), min, max);
                }
            }
        }
    }
}

/// Counts the signs of a block whose minors are all selected and all proved.
#[inline(always)]
fn count_signs<S: Simd, F: Laned>(simd: S, block: &Block<F>, signs: &mut SignCounts) {
    let (mut positive, mut negative, mut uncertain) = (0, 0, 0);
    if let Some(doubts) = block.doubts() {
        for (slot, &doubts) in block.slots().iter().zip(doubts) {
            let minors = F::Lanes::load(simd, slot).real_part();
            positive += (minors.simd_gt(0.0).bits() & !doubts).count_ones();
            negative += (minors.simd_lt(0.0).bits() & !doubts).count_ones();
            uncertain += doubts.count_ones();
        }
    } else {
        let (zero, one) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0));
        let (mut above, mut below) = (zero, zero);
        for slot in block.slots() {
            let minors = F::Lanes::load(simd, slot).real_part();
            above += minors.simd_gt(0.0).select(one, zero);
            below += minors.simd_lt(0.0).select(one, zero);
        }
        (positive, negative) = (above.reduce_sum() as u32, below.reduce_sum() as u32);
    }
    signs.positive += u64::from(positive);
    signs.negative += u64::from(negative);
    signs.uncertain += u64::from(uncertain);
    signs.zero += (block.slots().len() * LANES) as u64 - u64::from(positive + negative + uncertain);
}

fn tally_task<S: Simd, F: Laned>(
    simd: S,
    walker: &mut Walker<'_, F>,
    blocks: Range<u64>,
) -> Result<Tally<Wide<F>>, Error> {
    let plan = &walker.problem.plan;
    let needs_signs = F::IS_REAL && !walker.problem.definite;
    vectorized!(simd, {
        let (mut tally, mut vectors) = (Tally::new(plan), VectorTally::<S, F>::new(simd, plan));
        for number in plan.occupied(blocks) {
            walker.visit(number, needs_signs)?;
            let block = &walker.block;
            if plan.is_tree() && block.is_plain() {
                vectors.add(number, block.slots());
            } else {
                plan.for_each_kept(number, |offset, order| {
                    tally.add(order, &block.get(offset), plan.place(number, offset))
                });
            }
            if needs_signs && plan.is_tree() && plan.keeps_all(number) {
                count_signs(simd, block, &mut tally.signs);
            } else if needs_signs {
                plan.for_each_kept(number, |offset, _| tally.signs.add(block.sign(offset)));
            }
        }
        vectors.flush(plan, &mut tally);
        Ok(tally)
    })
}

/// Finds an extreme within the block that it was noted in.
fn locate<F: Laned>(
    walker: &mut Walker<'_, F>,
    order: usize,
    record: &mut Record<Wide<F>>,
) -> Result<(), Error> {
    let plan = &walker.problem.plan;
    let number = record.place >> plan.bits;
    walker.visit(number, false)?;
    let mut found = None;
    plan.for_each_kept(number, |offset, own_order| {
        if found.is_none() && own_order == order && walker.block.get(offset).rank(&record.value).is_eq() {
            found = Some(Record { value: walker.block.get(offset), place: plan.place(number, offset) });
        }
    });
    *record = found.expect("a block has the same minors each time it is computed");
    Ok(())
}

fn candidate<F: Laned>(problem: &Problem<F>, record: &Record<Wide<F>>) -> Result<Candidate, Error> {
    let plan = &problem.plan;
    let is_noise = underflows(record.value) && {
        let mut walker = Walker::new(problem);
        walker.visit(record.place >> plan.bits, true)?;
        walker.is_underflowing_noise(record.place >> plan.bits, record.place as usize % (1 << plan.bits))
    };
    Ok(Candidate { value: unrounded(record.value), subset: plan.subset(record.place), is_noise })
}

pub(super) fn summary<F: Laned, V>(
    problem: &Problem<F>,
    runner: &Runner,
    shard: Shard,
) -> Result<PartialSummary<V>, Error> {
    let plan = &problem.plan;
    let schedule = Schedule::reducing(plan.blocks(), problem.block_cost()).shard(shard);
    let work = |walker: &mut Walker<'_, F>, blocks| with_simd!(problem.token, simd => tally_task(simd, walker, blocks));
    let (mut total, mut sums) = (Tally::new(plan), vec![ExactSum::default(); plan.largest_order + 1]);
    let merge = |part: Tally<Wide<F>>| {
        for (sum, tally) in sums.iter_mut().zip(&part.orders) {
            tally.iter().for_each(|tally| sum.add(tally.sum));
        }
        total.merge(part, |value| value);
    };
    runner.reduce(schedule, schedule.tasks(), || Walker::new(problem), work, merge)?;
    let count = plan.count_in(schedule.blocks());
    if problem.definite {
        total.signs.positive = count;
    }
    if plan.is_tree() {
        let mut walker = Walker::new(problem);
        for (order, tally) in total.orders.iter_mut().enumerate() {
            if let Some(tally) = tally {
                locate(&mut walker, order, &mut tally.min)?;
                locate(&mut walker, order, &mut tally.max)?;
            }
        }
    }
    total.into_partial(count, |record| candidate(problem, record), |_, order| sums[order].total())
}
