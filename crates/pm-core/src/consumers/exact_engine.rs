//! The engine for integers and fractions.

use std::marker::PhantomData;

use ndarray::ArrayRef2;
use pm_types::{Integer, Rational, Real, Shard, square_order, to_rationals};

use super::engine::{Engine, Lister};
use super::exact_summary;
use super::output::ExactOutput;
use super::summary::PartialSummary;
use super::value::Value;
use crate::dispatch::exact::{ExactProblem, ExactWorker};
use crate::enumeration::plan::Plan;
use crate::enumeration::threads::Executor;
use crate::error::Error;
use crate::kernels::exact::chunk::ExactChunk;
use crate::prepare::exact_matrix::ExactMatrix;
use crate::settings::Settings;

pub(crate) struct ExactEngine<V> {
    problem: ExactProblem,
    output: PhantomData<V>,
}

impl<V> ExactEngine<V> {
    pub(crate) fn new<T: Real>(a: &ArrayRef2<T>, settings: &Settings) -> Result<Self, Error> {
        square_order(a)?;
        Ok(Self { problem: ExactProblem::new(&to_rationals(a)?, settings)?, output: PhantomData })
    }
}

impl<V: Value + ExactOutput> Engine<V> for ExactEngine<V> {
    fn plan(&self) -> &Plan {
        &self.problem.matrix.plan
    }

    fn chunk_cost(&self) -> f64 {
        self.problem.chunk_cost()
    }

    fn lister(&self) -> Box<dyn Lister<V> + '_> {
        Box::new(ExactLister {
            matrix: &self.problem.matrix,
            worker: ExactWorker::new(&self.problem),
            values: Vec::new(),
        })
    }

    fn summary(&self, executor: &Executor, shard: Shard) -> Result<PartialSummary<V>, Error> {
        exact_summary::summary(&self.problem, executor, shard).map(PartialSummary::new)
    }
}

struct ExactLister<'a, V> {
    matrix: &'a ExactMatrix,
    worker: ExactWorker<'a>,
    values: Vec<V>,
}

impl<V: Value + ExactOutput> Lister<V> for ExactLister<'_, V> {
    fn list(&mut self, chunk: u64) -> Result<&mut [V], Error> {
        let ExactMatrix { plan, denominator, .. } = self.matrix;
        let output = |numerator: Integer| match denominator.is_one() {
            true => V::from_integer(numerator),
            false => V::from_fraction(Rational::from_parts_signed(numerator, denominator.clone())),
        };
        let minors = self.worker.compute(chunk)?;
        self.values.clear();
        if let ExactChunk::MixedRadix(values) = minors
            && denominator.is_one()
            && plan.keeps_all(chunk)
        {
            let len = plan.len(chunk);
            if let Some(floats) = values.as_floats() {
                self.values.extend(floats[..len].iter().map(|&value| V::from_small((value as i64).into())));
            } else if let Some(small) = values.as_small() {
                self.values.extend(small.take(len).map(V::from_small));
            } else {
                self.values.extend((0..len).map(|offset| V::from_integer(values.integer(offset))));
            }
            return Ok(&mut self.values);
        }
        plan.for_each_kept(chunk, |offset, _| {
            self.values.push(match minors {
                ExactChunk::MixedRadix(values) => output(values.integer(offset)),
                ExactChunk::Big(values) => output(std::mem::take(&mut values[offset])),
                ExactChunk::Fractions(values) => V::from_fraction(std::mem::take(&mut values[offset])),
            });
        });
        Ok(&mut self.values)
    }
}
