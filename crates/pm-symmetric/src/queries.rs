//! Putting the questions, and noting those that have no answer.

use pm_types::{Monitor, Subset};

use crate::Error;
use crate::graph::{pair_place, pairs};
use crate::plan::{Plan, subset_of};

/// Why a reconstruction ends before it has a matrix.
pub(crate) enum Stop {
    Missing(Vec<Subset>),
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// The minors of order 1 and 2.
pub(crate) struct SmallMinors<F> {
    pub(crate) diagonal: Vec<F>,
    /// In binary order.
    pub(crate) pairs: Vec<F>,
}

impl<F> SmallMinors<F> {
    pub(crate) fn pair(&self, [i, j]: [usize; 2]) -> &F {
        &self.pairs[pair_place(i, j)]
    }

    pub(crate) fn len(&self) -> u64 {
        (self.diagonal.len() + self.pairs.len()) as u64
    }
}

type Ask<'a, F> = dyn FnMut(&Subset) -> Result<Option<F>, Error> + 'a;

/// An oracle whose answers come in the numbers that a reconstruction works with.
pub(crate) struct Survey<'a, F> {
    n: usize,
    ask: Box<Ask<'a, F>>,
    monitor: &'a Monitor,
}

impl<'a, F> Survey<'a, F> {
    pub(crate) fn new(
        n: usize,
        monitor: &'a Monitor,
        ask: impl FnMut(&Subset) -> Result<Option<F>, Error> + 'a,
    ) -> Self {
        Self { n, ask: Box::new(ask), monitor }
    }

    pub(crate) fn answers(
        &mut self,
        subsets: impl Iterator<Item = Subset>,
        count: usize,
    ) -> Result<Vec<F>, Stop> {
        let (mut answers, mut missing) = (Vec::with_capacity(count.min(1 << 22)), Vec::new());
        for (done, subset) in subsets.enumerate() {
            if done % 256 == 0 || subset.len() > 16 {
                self.monitor.report(done as u64, count as u64)?;
            }
            match (self.ask)(&subset)? {
                Some(answer) => answers.push(answer),
                None if missing.len() == 1000 => break,
                None => missing.push(subset),
            }
        }
        if missing.is_empty() { Ok(answers) } else { Err(Stop::Missing(missing)) }
    }

    pub(crate) fn small_minors(&mut self) -> Result<SmallMinors<F>, Stop> {
        let subsets = pairs(self.n).map(|pair| subset_of(&pair)).chain((0..self.n).map(|i| subset_of(&[i])));
        let mut pairs = self.answers(subsets, self.n.saturating_mul(self.n.saturating_add(1)) / 2)?;
        Ok(SmallMinors { diagonal: pairs.split_off(pairs.len() - self.n), pairs })
    }

    pub(crate) fn cycle_minors(&mut self, plan: &Plan) -> Result<Vec<F>, Stop> {
        self.answers(plan.subsets(), plan.cycles.len())
    }
}
