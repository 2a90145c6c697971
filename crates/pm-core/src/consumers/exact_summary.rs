//! Summaries of exact minors.

use pm_types::{Integer, Rational, Shard, Sign};

use super::summary::{Accumulator, Candidate, ExactSummary, Extremum, Summable};
use crate::dispatch::exact::{ExactProblem, ExactWorker};
use crate::enumeration::plan::Plan;
use crate::enumeration::schedule::Schedule;
use crate::enumeration::threads::{Executor, Worker};
use crate::error::Error;
use crate::kernels::exact::chunk::ExactChunk;
use crate::numbers::ExactComplex;

pub(super) fn summary(
    problem: &ExactProblem,
    executor: &Executor,
    shard: Shard,
) -> Result<ExactSummary, Error> {
    let plan = &problem.matrix.plan;
    let schedule = Schedule::reducing(0..plan.chunks(), problem.chunk_cost()).shard(shard);
    let mut by_order = vec![Vec::new(); plan.bits + 1];
    (0..1_u16 << plan.bits).for_each(|offset| by_order[offset.count_ones() as usize].push(offset));
    let by_order = &by_order;
    let new_worker = || -> Worker<'_, _> {
        let mut worker = ExactWorker::new(problem);
        Box::new(move |chunks| summarise_task(&mut worker, plan, chunks, by_order))
    };
    let mut total = Accumulator::new(plan);
    executor.reduce(schedule, &new_worker, &mut |part| total.merge(part, |value| value))?;
    let value =
        |numerator: &Rational| ExactComplex::new(numerator / &problem.matrix.denominator, Rational::ZERO);
    let candidate = |record: &Extremum<Rational>| {
        Ok(Candidate {
            value: value(&record.value),
            subset: plan.subset(record.minor_index),
            is_noise: false,
        })
    };
    total.into_partial(plan.count_in(schedule.chunks()), candidate, |sum, _| value(sum))
}

/// `by_order` has the offsets of a chunk, grouped by their number of bits.
fn summarise_task(
    worker: &mut ExactWorker<'_>,
    plan: &Plan,
    chunks: std::ops::Range<u64>,
    by_order: &[Vec<u16>],
) -> Result<Accumulator<Rational>, Error> {
    // A task has fewer than 2²² minors, so the sum of small ones fits an `i128`.
    let mut small = Accumulator::new(plan);
    let mut big = Accumulator::new(plan);
    let mut fractions = Accumulator::new(plan);
    for chunk in plan.occupied(chunks) {
        match worker.compute(chunk)? {
            ExactChunk::Small(values) if plan.is_tree() => {
                add_by_order(&mut small, plan, chunk, values, by_order)
            }
            ExactChunk::Small(values) => add_chunk(&mut small, plan, chunk, values),
            ExactChunk::Big(values) => add_chunk(&mut big, plan, chunk, values),
            ExactChunk::Fractions(values) => add_chunk(&mut fractions, plan, chunk, values),
        }
    }
    big.merge(small, Integer::from);
    fractions.merge(big, Rational::from);
    Ok(fractions)
}

fn add_chunk<T: Summable + num_traits::Zero + PartialOrd>(
    totals: &mut Accumulator<T>,
    plan: &Plan,
    chunk: u64,
    values: &[T],
) {
    plan.for_each_kept(chunk, |offset, order| {
        totals.signs.add(Some(Sign::of(&values[offset])));
        totals.add(order, &values[offset], plan.minor_index(chunk, offset));
    });
}

/// Going through one order at a time keeps its sum and extremes in registers.
fn add_by_order(
    totals: &mut Accumulator<i128>,
    plan: &Plan,
    chunk: u64,
    values: &[i128],
    by_order: &[Vec<u16>],
) {
    for (order, offsets) in
        (chunk.count_ones() as usize..).zip(by_order).filter(|(order, _)| plan.keeps(*order))
    {
        let mut sum = 0;
        let (mut min, mut max) = (i128::MAX, i128::MIN);
        let (mut negative, mut zero) = (0, 0);
        for value in offsets.iter().map(|&offset| values[usize::from(offset)]) {
            sum += value;
            min = min.min(value);
            max = max.max(value);
            negative += u64::from(value < 0);
            zero += u64::from(value == 0);
        }
        totals.signs.negative += negative;
        totals.signs.zero += zero;
        totals.signs.positive += offsets.len() as u64 - negative - zero;
        // Chunks ascend within a task, so only a strictly better extreme has to be located.
        let records = totals.orders[order]
            .as_ref()
            .map_or([true; 2], |so_far| [min < so_far.min.value, max > so_far.max.value]);
        let minor_index = |extreme: i128, is_record: bool| {
            let offset = is_record
                .then(|| offsets.iter().find(|&&offset| values[usize::from(offset)] == extreme))
                .flatten();
            offset.map_or(u64::MAX, |&offset| plan.minor_index(chunk, offset.into()))
        };
        totals.add_group(
            order,
            &sum,
            (&min, minor_index(min, records[0])),
            (&max, minor_index(max, records[1])),
        );
    }
}
