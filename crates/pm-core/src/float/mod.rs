//! Principal minors in real and complex floats.

mod ball;
mod block;
mod contract;
mod definite;
mod double_ball;
mod double_double;
mod elimination;
mod entries;
mod entry_range;
mod exact_sum;
mod guard;
mod guarded_tree;
mod halves;
mod lanes;
mod matching;
mod output;
mod perturbation;
mod pivoted_block;
mod pivoted_path;
mod pivoted_tree;
mod problem;
mod recursive_tree;
mod scaling;
mod schur_tree;
mod single;
mod singular;
mod submatrices;
mod tally;
mod units;
mod walker;

use std::marker::PhantomData;

pub(crate) use contract::Contract;
pub(crate) use definite::definite_scaling;
pub(crate) use entries::Entries;
pub(crate) use lanes::Laned;
use ndarray::ArrayRef2;
pub(crate) use output::FloatOutput;
use pm_types::{InputError, Shard, Wide, square_order};
pub(crate) use problem::Problem;
pub(crate) use scaling::Scaled;
pub use scaling::{equilibration, equilibration_under};
pub(crate) use single::SingleMinors;
pub(crate) use walker::Walker;

use crate::engine::{Engine, Lister, Settings};
use crate::plan::Plan;
use crate::runner::Runner;

use crate::{Error, PartialSummary};

pub(crate) fn overflows<F: Laned>(value: Wide<F>) -> bool {
    value.exponent() >= i64::from(f64::MAX_EXP)
}

pub(crate) fn underflows<F: Laned>(value: Wide<F>) -> bool {
    value.exponent() < i64::from(f64::MIN_EXP) - 1 && Wide::new(value.to_float(), 0) != value
}

pub(crate) struct FloatEngine<F, V> {
    problem: Problem<F>,
    flushes_underflow: bool,
    output: PhantomData<V>,
}

impl<F: Laned, V> FloatEngine<F, V> {
    pub(crate) fn new(a: &ArrayRef2<F>, settings: &Settings) -> Result<Self, Error> {
        square_order(a)?;
        if let Some(((row, col), _)) = a.indexed_iter().find(|(_, entry)| !entry.is_finite()) {
            return Err(InputError::NotFinite { row, col }.into());
        }
        let entries = match settings.exact_entries.as_ref().filter(|_| settings.tolerance.is_some()) {
            Some(exact) if exact.dim() == a.dim() => Entries::of_fractions(exact),
            Some(exact) => return Err(Error::WrongOrder { order: exact.nrows(), expected: a.nrows() }),
            None => Entries::of_floats(a.mapv(|entry| Wide::new(entry, 0))),
        };
        Ok(Self {
            problem: Problem::new(entries, settings)?,
            flushes_underflow: settings.flushes_underflow,
            output: PhantomData,
        })
    }
}

impl<F: Laned, V: FloatOutput<F>> Engine<V> for FloatEngine<F, V> {
    fn plan(&self) -> &Plan {
        &self.problem.plan
    }

    fn block_cost(&self) -> f64 {
        self.problem.block_cost()
    }

    fn may_leave_range(&self) -> bool {
        V::IS_BOUNDED && self.problem.may_leave_range()
    }

    fn lister(&self) -> Box<dyn Lister<V> + '_> {
        Box::new(FloatLister {
            walker: Walker::new(&self.problem),
            values: Vec::new(),
            flushes_underflow: self.flushes_underflow,
        })
    }

    fn summary(&self, runner: &Runner, shard: Shard) -> Result<PartialSummary<V>, Error> {
        tally::summary(&self.problem, runner, shard)
    }
}

/// Fails if a minor of a checked block does not fit a float. Rounding noise may underflow.
fn check_range<F: Laned>(walker: &Walker<'_, F>, block: u64, offset: usize) -> Result<(), Error> {
    let (plan, minor) = (&walker.problem.plan, walker.block.get(offset));
    let subset = || plan.subset(plan.place(block, offset));
    if overflows(minor) {
        Err(Error::Overflow { subset: subset() })
    } else if underflows(minor) && !walker.is_underflowing_noise(block, offset) {
        Err(Error::Underflow { subset: subset() })
    } else {
        Ok(())
    }
}

struct FloatLister<'a, F, V> {
    walker: Walker<'a, F>,
    values: Vec<V>,
    flushes_underflow: bool,
}

impl<F: Laned, V: FloatOutput<F>> Lister<V> for FloatLister<'_, F, V> {
    fn list(&mut self, block: u64) -> Result<&mut [V], Error> {
        let plan = &self.walker.problem.plan;
        self.walker.visit(block, false)?;
        if V::IS_BOUNDED && !self.walker.block.is_plain() {
            self.walker.visit(block, true)?;
            let mut range = Ok(());
            plan.for_each_kept(block, |offset, _| {
                if range.is_ok() && !(self.flushes_underflow && underflows(self.walker.block.get(offset))) {
                    range = check_range(&self.walker, block, offset);
                }
            });
            range?;
        }
        if self.walker.block.is_plain() && plan.keeps_all(block) {
            return Ok(V::from_block(
                self.walker.problem.token,
                self.walker.block.plain().unwrap_or_default(),
                &mut self.values,
            ));
        }
        self.values.clear();
        plan.for_each_kept(block, |offset, _| self.values.push(V::from_wide(self.walker.block.get(offset))));
        Ok(&mut self.values)
    }
}
