//! Summaries of exact minors.

use std::cmp::Ordering;

use pm_types::{Integer, Rational, Shard, Sign};

use super::problem::Block;
use super::{Problem, Walker};
use crate::plan::Plan;
use crate::runner::{Runner, Schedule};
use crate::summary::{Candidate, Record, Tallied, Tally, Unrounded};
use crate::{Error, PartialSummary};

macro_rules! tallied {
    ($($number:ty),*) => {$(
        impl Tallied for $number {
            #[inline]
            fn add(&mut self, other: &Self) {
                *self += other;
            }

            #[inline]
            fn rank(&self, other: &Self) -> Ordering {
                self.cmp(other)
            }
        }
    )*};
}

tallied!(i128, Integer, Rational);

pub(super) fn summary<V>(
    problem: &Problem,
    runner: &Runner,
    shard: Shard,
) -> Result<PartialSummary<V>, Error> {
    let plan = &problem.plan;
    let schedule = Schedule::reducing(plan.blocks(), problem.block_cost()).shard(shard);
    let mut by_order = vec![Vec::new(); plan.bits + 1];
    (0..1_u16 << plan.bits).for_each(|offset| by_order[offset.count_ones() as usize].push(offset));
    // A task has under 2²² minors, so small ones cannot overflow their sum.
    let work = |walker: &mut Walker<'_>, blocks| {
        let (mut small, mut big, mut fractions) = (Tally::new(plan), Tally::new(plan), Tally::new(plan));
        for block in plan.occupied(blocks) {
            match walker.visit(block)? {
                Block::Small(values) if plan.is_tree() => {
                    add_by_order(&mut small, plan, block, values, &by_order)
                }
                Block::Small(values) => add_block(&mut small, plan, block, values),
                Block::Big(values) => add_block(&mut big, plan, block, values),
                Block::Fractions(values) => add_block(&mut fractions, plan, block, values),
            }
        }
        big.merge(small, Integer::from);
        fractions.merge(big, Rational::from);
        Ok(fractions)
    };
    let mut total = Tally::new(plan);
    let new_walker = || Walker::new(problem);
    runner.reduce(schedule, schedule.tasks(), new_walker, work, |part| total.merge(part, |value| value))?;
    let value = |numerator: &Rational| Unrounded::new(numerator / &problem.denominator, Rational::ZERO);
    let candidate = |record: &Record<Rational>| {
        Ok(Candidate { value: value(&record.value), subset: plan.subset(record.place), is_noise: false })
    };
    total.into_partial(plan.count_in(schedule.blocks()), candidate, |sum, _| value(sum))
}

fn add_block<T: Tallied + num_traits::Zero + PartialOrd>(
    tally: &mut Tally<T>,
    plan: &Plan,
    block: u64,
    values: &[T],
) {
    plan.for_each_kept(block, |offset, order| {
        tally.signs.add(Some(Sign::of(&values[offset])));
        tally.add(order, &values[offset], plan.place(block, offset));
    });
}

/// Going through one order at a time keeps its sum and extremes in registers.
fn add_by_order(tally: &mut Tally<i128>, plan: &Plan, block: u64, values: &[i128], by_order: &[Vec<u16>]) {
    for (order, offsets) in
        (block.count_ones() as usize..).zip(by_order).filter(|(order, _)| plan.keeps(*order))
    {
        let (mut sum, mut min, mut max, mut negative, mut zero) = (0, i128::MAX, i128::MIN, 0, 0);
        for value in offsets.iter().map(|&offset| values[usize::from(offset)]) {
            (sum, min, max) = (sum + value, min.min(value), max.max(value));
            (negative, zero) = (negative + u64::from(value < 0), zero + u64::from(value == 0));
        }
        tally.signs.negative += negative;
        tally.signs.zero += zero;
        tally.signs.positive += offsets.len() as u64 - negative - zero;
        // Blocks rise within a task, so only a new record needs its place.
        let records = tally.orders[order]
            .as_ref()
            .map_or([true; 2], |so_far| [min < so_far.min.value, max > so_far.max.value]);
        let place = |extreme: i128, is_record: bool| {
            let offset = is_record
                .then(|| offsets.iter().find(|&&offset| values[usize::from(offset)] == extreme))
                .flatten();
            offset.map_or(u64::MAX, |&offset| plan.place(block, offset.into()))
        };
        tally.add_group(order, &sum, (&min, place(min, records[0])), (&max, place(max, records[1])));
    }
}
