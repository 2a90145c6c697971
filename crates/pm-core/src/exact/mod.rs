//! Principal minors of integers and fractions, exactly.

mod fraction_free;
mod modular_tree;
mod problem;
mod remainders;

use std::cmp::Ordering;
use std::marker::PhantomData;

pub use fraction_free::fraction_free_minors;
use ndarray::ArrayRef2;
use pm_types::{Integer, Rational, Real, Shard, Sign, Wide, square_order, to_rationals};
use problem::Block;
pub(crate) use problem::{Problem, Walker};

use crate::engine::{Engine, Lister, Settings};
use crate::plan::Plan;
use crate::runner::{Runner, Schedule};
use crate::summary::{Candidate, Record, Tallied, Tally, Unrounded};
use crate::{Error, PartialSummary, SignedLog, Value};

/// A form that exact minors are given in.
pub(crate) trait ExactOutput: Value {
    fn from_integer(value: Integer) -> Self;
    fn from_fraction(value: Rational) -> Self;
}

impl ExactOutput for Integer {
    #[inline]
    fn from_integer(value: Integer) -> Self {
        value
    }

    /// The minors of integers are integers.
    fn from_fraction(value: Rational) -> Self {
        value.into_parts().0
    }
}

impl ExactOutput for Rational {
    #[inline]
    fn from_integer(value: Integer) -> Self {
        value.into()
    }

    fn from_fraction(value: Rational) -> Self {
        value
    }
}

impl ExactOutput for SignedLog<Sign> {
    fn from_integer(value: Integer) -> Self {
        Self::from_fraction(value.into())
    }

    fn from_fraction(value: Rational) -> Self {
        let wide = Wide::from(&value);
        Self { sign: Sign::of(&wide.mantissa()), log_abs: wide.ln_abs() }
    }
}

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

pub(crate) struct ExactEngine<V> {
    problem: Problem,
    output: PhantomData<V>,
}

impl<V> ExactEngine<V> {
    pub(crate) fn new<T: Real>(a: &ArrayRef2<T>, settings: &Settings) -> Result<Self, Error> {
        square_order(a)?;
        Ok(Self { problem: Problem::new(&to_rationals(a)?, settings)?, output: PhantomData })
    }
}

impl<V: ExactOutput> Engine<V> for ExactEngine<V> {
    fn plan(&self) -> &Plan {
        &self.problem.plan
    }

    fn block_cost(&self) -> f64 {
        self.problem.block_cost()
    }

    fn lister(&self) -> Box<dyn Lister<V> + '_> {
        Box::new(ExactLister { walker: Walker::new(&self.problem), values: Vec::new() })
    }

    fn summary(&self, runner: &Runner, shard: Shard) -> Result<PartialSummary<V>, Error> {
        let plan = self.plan();
        let schedule = Schedule::reducing(plan.blocks(), self.block_cost()).shard(shard);
        // A task has under 2²² minors, so small ones cannot overflow their sum.
        let work = |walker: &mut Walker<'_>, blocks| {
            let (mut small, mut big, mut fractions) = (Tally::new(plan), Tally::new(plan), Tally::new(plan));
            for block in plan.occupied(blocks) {
                match walker.visit(block)? {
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
        let new_walker = || Walker::new(&self.problem);
        runner
            .reduce(schedule, schedule.tasks(), new_walker, work, |part| total.merge(part, |value| value))?;
        let value =
            |numerator: &Rational| Unrounded::new(numerator / &self.problem.denominator, Rational::ZERO);
        let candidate = |record: &Record<Rational>| {
            Ok(Candidate { value: value(&record.value), subset: plan.subset(record.place), is_noise: false })
        };
        total.into_partial(plan.count_in(schedule.blocks()), candidate, |sum, _| value(sum))
    }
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

struct ExactLister<'a, V> {
    walker: Walker<'a>,
    values: Vec<V>,
}

impl<V: ExactOutput> Lister<V> for ExactLister<'_, V> {
    fn list(&mut self, block: u64) -> Result<&mut [V], Error> {
        let Problem { plan, denominator, .. } = self.walker.problem;
        let output = |numerator: Integer| match denominator.is_one() {
            true => V::from_integer(numerator),
            false => V::from_fraction(Rational::from_parts_signed(numerator, denominator.clone())),
        };
        let minors = self.walker.visit(block)?;
        self.values.clear();
        plan.for_each_kept(block, |offset, _| {
            self.values.push(match minors {
                Block::Small(values) => output(values[offset].into()),
                Block::Big(values) => output(std::mem::take(&mut values[offset])),
                Block::Fractions(values) => V::from_fraction(std::mem::take(&mut values[offset])),
            });
        });
        Ok(&mut self.values)
    }
}
