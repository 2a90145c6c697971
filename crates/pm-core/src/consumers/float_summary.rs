//! Summaries of float minors.

use std::ops::Range;

use pm_types::{Shard, Wide};

use super::summary::{Accumulator, Candidate, ExactSummary, Extremum, Summable};
use super::vector_summary::{LaneAccumulators, VectorSummary};
use crate::dispatch::float::{FloatProblem, FloatWorker};
use crate::enumeration::plan::Plan;
use crate::enumeration::schedule::Schedule;
use crate::enumeration::threads::{Executor, Worker};
use crate::error::Error;
use crate::numbers::{ExactSum, to_exact_complex, underflows};
use crate::simd::{KernelFloat, LANES, with_simd};

/// Vectors of minors leave only the chunk of each extreme known. With fewer chunks for each order, computing
/// those again would cost more than the vectors save.
const MIN_CHUNKS_PER_ORDER: u64 = 16;

/// Whether plain chunks are summarised a vector at a time.
fn adds_vectors(plan: &Plan) -> bool {
    let orders = if plan.has_several_orders() { plan.largest_order as u64 } else { 1 };
    plan.is_tree() || (plan.is_truncated() && plan.chunks() >= MIN_CHUNKS_PER_ORDER * orders)
}

fn summarise_task<F: KernelFloat>(
    worker: &mut FloatWorker<'_, F>,
    chunks: Range<u64>,
) -> Result<Accumulator<Wide<F>>, Error> {
    let matrix = &worker.problem.matrix;
    let plan = &matrix.plan;
    let needs_signs = F::IS_REAL && !matrix.definite;
    let mut totals = Accumulator::new(plan);
    let mut vectors: Box<dyn VectorSummary<F>> =
        with_simd!(matrix.token, simd => Box::new(LaneAccumulators::new(simd, plan)));
    for number in plan.occupied(chunks) {
        worker.compute(number, needs_signs)?;
        let chunk = &worker.chunk;
        if plan.is_tree() && chunk.is_plain() {
            vectors.add(number, chunk.slots());
        } else if adds_vectors(plan) && chunk.is_plain() {
            vectors.add_runs(plan, number, chunk.padded());
        } else {
            plan.for_each_kept(number, |offset, order| {
                totals.add(order, &chunk.get(offset), plan.minor_index(number, offset))
            });
        }
        if needs_signs && plan.keeps_all(number) && plan.len(number).is_multiple_of(LANES) {
            vectors.count_signs(chunk, &mut totals.signs);
        } else if needs_signs {
            plan.for_each_kept(number, |offset, _| totals.signs.add(chunk.sign(offset)));
        }
    }
    vectors.flush(plan, &mut totals);
    Ok(totals)
}

/// Finds an extreme of which only the key and the chunk are known, by computing that chunk again.
fn locate<F: KernelFloat>(
    worker: &mut FloatWorker<'_, F>,
    order: usize,
    record: &mut Extremum<Wide<F>>,
) -> Result<(), Error> {
    let plan = worker.problem.plan();
    let number = record.minor_index >> plan.bits;
    worker.compute(number, false)?;
    let mut found = None;
    plan.for_each_kept(number, |offset, own_order| {
        if found.is_none() && own_order == order && worker.chunk.get(offset).rank(&record.value).is_eq() {
            found = Some(Extremum {
                value: worker.chunk.get(offset),
                minor_index: plan.minor_index(number, offset),
            });
        }
    });
    *record = found.expect("a chunk has the same minors each time it is computed");
    Ok(())
}

fn candidate<F: KernelFloat>(
    problem: &FloatProblem<F>,
    record: &Extremum<Wide<F>>,
) -> Result<Candidate, Error> {
    let plan = problem.plan();
    let is_noise = underflows(record.value) && {
        let mut worker = FloatWorker::new(problem);
        worker.compute(record.minor_index >> plan.bits, true)?;
        worker.is_underflowing_noise(
            record.minor_index >> plan.bits,
            record.minor_index as usize % (1 << plan.bits),
        )
    };
    Ok(Candidate { value: to_exact_complex(record.value), subset: plan.subset(record.minor_index), is_noise })
}

pub(super) fn summary<F: KernelFloat>(
    problem: &FloatProblem<F>,
    executor: &Executor,
    shard: Shard,
) -> Result<ExactSummary, Error> {
    let plan = problem.plan();
    let schedule = Schedule::reducing(0..plan.chunks(), problem.chunk_cost()).shard(shard);
    let new_worker = || -> Worker<'_, _> {
        let mut worker = FloatWorker::new(problem);
        Box::new(move |chunks| summarise_task(&mut worker, chunks))
    };
    let mut total = Accumulator::new(plan);
    // The sums of the tasks are added exactly, so the result does not depend on the shards.
    let mut sums = vec![ExactSum::default(); plan.largest_order + 1];
    executor.reduce(schedule, &new_worker, &mut |part| {
        for (sum, of_order) in sums.iter_mut().zip(&part.orders) {
            if let Some(of_order) = of_order {
                sum.add(of_order.sum);
            }
        }
        total.merge(part, |value| value);
    })?;
    let count = plan.count_in(schedule.chunks());
    if problem.matrix.definite {
        total.signs.positive = count;
    }
    if adds_vectors(plan) {
        let mut worker = FloatWorker::new(problem);
        for (order, totals) in total.orders.iter_mut().enumerate() {
            if let Some(totals) = totals {
                locate(&mut worker, order, &mut totals.min)?;
                locate(&mut worker, order, &mut totals.max)?;
            }
        }
    }
    total.into_partial(count, |record| candidate(problem, record), |_, order| sums[order].total())
}
