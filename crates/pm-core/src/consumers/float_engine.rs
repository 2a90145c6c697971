//! The engine for real and complex floats.

use std::marker::PhantomData;

use ndarray::ArrayRef2;
use pm_types::{InputError, Shard, Wide, square_order};

use super::engine::{Engine, Lister};
use super::float_summary;
use super::output::FloatOutput;
use super::summary::PartialSummary;
use super::value::Value;
use crate::dispatch::float::{FloatProblem, FloatWorker};
use crate::dispatch::small::SmallMinors;
use crate::enumeration::plan::Plan;
use crate::enumeration::threads::Executor;
use crate::error::Error;
use crate::numbers::{overflows, underflows};
use crate::prepare::entries::Entries;
use crate::settings::Settings;
use crate::simd::KernelFloat;

pub(crate) struct FloatEngine<F, V> {
    problem: FloatProblem<F>,
    flushes_underflow: bool,
    output: PhantomData<V>,
}

impl<F: KernelFloat, V> FloatEngine<F, V> {
    pub(crate) fn new(a: &ArrayRef2<F>, settings: &Settings) -> Result<Self, Error> {
        let entries = checked_entries(a, settings)?;
        let plan = settings.float_plan(a.nrows())?;
        let problem = match SmallMinors::shared(|scratch| scratch.compute(a.view(), settings).cloned()) {
            Some(Some(minors)) => FloatProblem::of_minors(entries, plan, settings, minors)?,
            _ => FloatProblem::new(entries, plan, settings)?,
        };
        Ok(Self { problem, flushes_underflow: settings.flushes_underflow, output: PhantomData })
    }
}

fn checked_entries<F: KernelFloat>(a: &ArrayRef2<F>, settings: &Settings) -> Result<Entries<F>, Error> {
    square_order(a)?;
    if let Some(((row, col), _)) = a.indexed_iter().find(|(_, entry)| !entry.is_finite()) {
        return Err(InputError::NotFinite { row, col }.into());
    }
    match settings.exact_entries.as_ref().filter(|_| settings.tolerance.is_some()) {
        Some(exact) if exact.dim() == a.dim() => Ok(Entries::of_fractions(exact)),
        Some(exact) => Err(Error::WrongOrder { order: exact.nrows(), expected: a.nrows() }),
        None => Ok(Entries::of_floats(a.mapv(|entry| Wide::new(entry, 0)))),
    }
}

impl<F: KernelFloat, V: Value + FloatOutput<F>> Engine<V> for FloatEngine<F, V> {
    fn plan(&self) -> &Plan {
        self.problem.plan()
    }

    fn chunk_cost(&self) -> f64 {
        self.problem.chunk_cost()
    }

    fn may_leave_range(&self) -> bool {
        V::IS_BOUNDED && self.problem.matrix.may_leave_range()
    }

    fn lister(&self) -> Box<dyn Lister<V> + '_> {
        Box::new(FloatLister {
            worker: FloatWorker::new(&self.problem),
            values: Vec::new(),
            flushes_underflow: self.flushes_underflow,
        })
    }

    fn summary(&self, executor: &Executor, shard: Shard) -> Result<PartialSummary<V>, Error> {
        float_summary::summary(&self.problem, executor, shard).map(PartialSummary::new)
    }
}

/// Fails if a minor of a checked chunk does not fit a float. Rounding noise may underflow.
fn check_range<F: KernelFloat>(worker: &FloatWorker<'_, F>, chunk: u64, offset: usize) -> Result<(), Error> {
    let plan = worker.problem.plan();
    let minor = worker.chunk.get(offset);
    let subset = || plan.subset(plan.minor_index(chunk, offset));
    if overflows(minor) {
        Err(Error::Overflow { subset: subset() })
    } else if underflows(minor) && !worker.is_underflowing_noise(chunk, offset) {
        Err(Error::Underflow { subset: subset() })
    } else {
        Ok(())
    }
}

struct FloatLister<'a, F, V> {
    worker: FloatWorker<'a, F>,
    values: Vec<V>,
    flushes_underflow: bool,
}

impl<F: KernelFloat, V: Value + FloatOutput<F>> Lister<V> for FloatLister<'_, F, V> {
    fn list(&mut self, chunk: u64) -> Result<&mut [V], Error> {
        let plan = self.worker.problem.plan();
        self.worker.compute(chunk, false)?;
        if V::IS_BOUNDED && !self.worker.chunk.is_plain() {
            self.worker.compute(chunk, true)?;
            let mut range = Ok(());
            plan.for_each_kept(chunk, |offset, _| {
                if range.is_ok() && !(self.flushes_underflow && underflows(self.worker.chunk.get(offset))) {
                    range = check_range(&self.worker, chunk, offset);
                }
            });
            range?;
        }
        if self.worker.chunk.is_plain() && plan.keeps_all(chunk) {
            return Ok(V::from_chunk(
                self.worker.problem.matrix.token,
                self.worker.chunk.plain().unwrap_or_default(),
                &mut self.values,
            ));
        }
        self.values.clear();
        plan.for_each_kept(chunk, |offset, _| self.values.push(V::from_wide(self.worker.chunk.get(offset))));
        Ok(&mut self.values)
    }
}
