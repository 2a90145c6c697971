//! Queries for minors, which collect the subsets whose minors are not available.

use pm_types::{Monitor, Subset};

use crate::Error;
use crate::cycle_basis::{CycleBasis, subset_of};
use crate::graph::{pair_position, pairs};

/// The largest number of missing minors that are listed.
const MAX_MISSING: usize = 1000;

/// Why a reconstruction ends before it has a matrix.
pub(crate) enum Stop {
    /// The minors on these subsets are needed but not available.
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
    /// The minors of order 2, in binary order.
    pub(crate) pairs: Vec<F>,
}

impl<F> SmallMinors<F> {
    pub(crate) fn pair(&self, [i, j]: [usize; 2]) -> &F {
        &self.pairs[pair_position(i, j)]
    }

    pub(crate) fn len(&self) -> u64 {
        (self.diagonal.len() + self.pairs.len()) as u64
    }
}

type Ask<'a, F> = dyn FnMut(&Subset) -> Result<Option<F>, Error> + 'a;

/// A source of minors, converted to the scalar type `F` of the reconstruction.
pub(crate) struct MinorSource<'a, F> {
    n: usize,
    ask: Box<Ask<'a, F>>,
    monitor: &'a Monitor,
}

impl<'a, F> MinorSource<'a, F> {
    pub(crate) fn new(
        n: usize,
        monitor: &'a Monitor,
        ask: impl FnMut(&Subset) -> Result<Option<F>, Error> + 'a,
    ) -> Self {
        Self { n, ask: Box::new(ask), monitor }
    }

    /// The minors on the `count` given subsets.
    pub(crate) fn answers(
        &mut self,
        subsets: impl Iterator<Item = Subset>,
        count: usize,
    ) -> Result<Vec<F>, Stop> {
        // The capacity is bounded, because a huge request may fail at its first minors.
        let mut answers = Vec::with_capacity(count.min(1 << 22));
        let mut missing = Vec::new();
        for (done, subset) in subsets.enumerate() {
            if done % 256 == 0 || subset.len() > 16 {
                self.monitor.report(done as u64, count as u64)?;
            }
            match (self.ask)(&subset)? {
                Some(answer) => answers.push(answer),
                None if missing.len() == MAX_MISSING => break,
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

    pub(crate) fn cycle_minors(&mut self, basis: &CycleBasis) -> Result<Vec<F>, Stop> {
        self.answers(basis.subsets(), basis.cycles.len())
    }
}
