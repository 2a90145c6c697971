//! Summaries of exact minors.

use pm_types::{Rational, Shard, Sign};

use super::exact_lane_summary::LaneSummary;
use super::summary::{Accumulator, Candidate, ExactSummary, Extremum, Summable};
use crate::dispatch::exact::{ExactProblem, ExactWorker};
use crate::enumeration::plan::Plan;
use crate::enumeration::schedule::Schedule;
use crate::enumeration::threads::{Executor, Worker};
use crate::error::Error;
use crate::kernels::exact::chunk::ExactChunk;
use crate::numbers::ExactComplex;
use crate::prepare::exact_matrix::ExactMatrix;

pub(super) fn summary(
    problem: &ExactProblem,
    executor: &Executor,
    shard: Shard,
) -> Result<ExactSummary, Error> {
    let plan = &problem.matrix.plan;
    let schedule = Schedule::reducing(0..plan.chunks(), problem.chunk_cost()).shard(shard);
    let new_worker = || -> Worker<'_, _> {
        let mut worker = ExactWorker::new(problem);
        let mut lanes = None;
        Box::new(move |chunks| summarise_task(&mut worker, &mut lanes, &problem.matrix, chunks))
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

fn summarise_task<'a>(
    worker: &mut ExactWorker<'_>,
    lanes: &mut Option<LaneSummary<'a>>,
    ExactMatrix { plan, token, .. }: &'a ExactMatrix,
    chunks: std::ops::Range<u64>,
) -> Result<Accumulator<Rational>, Error> {
    let mut integers = Accumulator::new(plan);
    let mut fractions = Accumulator::new(plan);
    for chunk in plan.occupied(chunks) {
        match worker.compute(chunk)? {
            ExactChunk::MixedRadix(values) => {
                lanes.get_or_insert_with(|| LaneSummary::new(plan, *token)).add(chunk, values)
            }
            ExactChunk::Big(values) => add_chunk(&mut integers, plan, chunk, values),
            ExactChunk::Fractions(values) => add_chunk(&mut fractions, plan, chunk, values),
        }
    }
    if let Some(lanes) = lanes {
        lanes.flush(&mut integers);
    }
    fractions.merge(integers, Rational::from);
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
