//! The exact signs of many minors, at nearly the speed of floats.

use std::ops::Range;
use std::sync::OnceLock;

use ndarray::{Array2, ArrayRef2};
use pm_types::{Rational, Sign, Subset, Wide};

use super::Bound;
use crate::engine::Settings;
use crate::plan::Plan;
use crate::runner::Schedule;
use crate::{Error, exact, float};

/// A matrix made ready for floats, and for exact arithmetic once a block needs that.
pub(super) struct SignProblem<'a> {
    matrix: Array2<Rational>,
    settings: &'a Settings,
    float: float::Problem<f64>,
    exact: OnceLock<Result<exact::Problem, Error>>,
}

impl<'a> SignProblem<'a> {
    pub(super) fn new(a: &ArrayRef2<Rational>, settings: &'a Settings) -> Result<Self, Error> {
        let float = float::Problem::new(float::Entries::of_floats(a.map(Wide::from)), settings)?;
        Ok(Self { matrix: a.to_owned(), settings, float, exact: OnceLock::new() })
    }

    pub(super) fn plan(&self) -> &Plan {
        &self.float.plan
    }

    pub(super) fn schedule(&self, blocks: u64) -> Schedule {
        Schedule::reducing(blocks, 8.0 * self.float.block_cost())
    }

    pub(super) fn walker(&self) -> SignWalker<'_> {
        SignWalker { problem: self, float: float::Walker::new(&self.float), exact: None, signs: Vec::new() }
    }

    /// The first selected subset in these blocks, in binary order, whose minor is outside `bound`.
    pub(super) fn first_failure(&self, blocks: Range<u64>, bound: Bound) -> Result<Option<Subset>, Error> {
        let (plan, schedule) = (self.plan(), self.schedule(blocks.end - blocks.start).within(blocks));
        let work = |walker: &mut SignWalker<'_>, blocks| {
            for block in plan.occupied(blocks) {
                walker.float.visit_for_signs(block)?;
                if walker.float.is_positive() {
                    continue;
                }
                let signs = walker.signs_of_visited(block)?;
                let mut first = None;
                if !signs.iter().fold(true, |all, &sign| all & bound.admits(sign)) {
                    plan.for_each_kept(block, |offset, _| {
                        first = first.or((!bound.admits(signs[offset])).then_some(offset))
                    });
                }
                if let Some(offset) = first {
                    return Ok(Some(plan.subset(plan.place(block, offset))));
                }
            }
            Ok(None)
        };
        self.settings.runner().find(schedule, || self.walker(), work)
    }
}

pub(super) struct SignWalker<'a> {
    problem: &'a SignProblem<'a>,
    float: float::Walker<'a, f64>,
    exact: Option<exact::Walker<'a>>,
    signs: Vec<Sign>,
}

impl SignWalker<'_> {
    /// The sign at each offset of a block.
    pub(super) fn signs(&mut self, block: u64) -> Result<&[Sign], Error> {
        self.float.visit_for_signs(block)?;
        self.signs_of_visited(block)
    }

    fn signs_of_visited(&mut self, block: u64) -> Result<&[Sign], Error> {
        let (problem, len) = (self.problem, self.problem.plan().len(block));
        self.signs.clear();
        if self
            .float
            .block
            .doubts()
            .is_none_or(|doubts| doubts[..len.div_ceil(8)].iter().all(|&doubts| doubts == 0))
        {
            self.signs.extend(self.float.block.slots().as_flattened()[..len].iter().map(Sign::of));
            return Ok(&self.signs);
        }
        let exact = problem.exact.get_or_init(|| exact::Problem::new(&problem.matrix, problem.settings));
        let exact = exact.as_ref().map_err(Error::clone)?;
        let minors = self.exact.get_or_insert_with(|| exact::Walker::new(exact)).visit(block)?;
        self.signs.extend((0..len).map(|offset| minors.sign(offset)));
        Ok(&self.signs)
    }
}
