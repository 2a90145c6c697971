//! Principal minors of integers and fractions, exactly.

mod fraction_free;
mod modular_tree;
mod problem;
mod remainders;
mod tally;

use std::marker::PhantomData;

pub use fraction_free::fraction_free_minors;
pub(crate) use modular_tree::{ModularTree, Modulus, PRIME_LIMIT};
use ndarray::ArrayRef2;
use pm_types::{Integer, Rational, Real, Shard, Sign, Wide, square_order, to_rationals};
use problem::Block;
pub(crate) use problem::{Problem, Walker};
pub(crate) use remainders::{BITS_A_PRIME, MOST_PRIMES};

use crate::engine::{Engine, Lister, Settings};
use crate::plan::Plan;
use crate::runner::Runner;
use crate::{Error, PartialSummary, SignedLog, Value};

/// A form that exact minors are given in.
pub(crate) trait ExactOutput: Value {
    fn from_integer(value: Integer) -> Self;
    fn from_fraction(value: Rational) -> Self;

    #[inline]
    fn from_small(value: i128) -> Self {
        Self::from_integer(i64::try_from(value).map_or_else(|_| value.into(), Integer::from))
    }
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
    #[inline]
    fn from_small(value: i128) -> Self {
        let float = i64::try_from(value).map_or(value as f64, |short| short as f64);
        Self { sign: Sign::of(&float), log_abs: pm_types::ln_abs(float, 0.0) }
    }

    fn from_integer(value: Integer) -> Self {
        Self::from_fraction(value.into())
    }

    fn from_fraction(value: Rational) -> Self {
        let wide = Wide::from(&value);
        Self { sign: Sign::of(&wide.mantissa()), log_abs: wide.ln_abs() }
    }
}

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
        tally::summary(&self.problem, runner, shard)
    }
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
        if let Block::Small(values) = minors
            && denominator.is_one()
            && plan.keeps_all(block)
        {
            self.values.extend(values.iter().map(|&value| V::from_small(value)));
            return Ok(&mut self.values);
        }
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
