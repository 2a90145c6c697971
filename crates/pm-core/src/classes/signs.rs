//! The exact signs of many minors, at nearly the speed of floats.

use std::ops::Range;
use std::sync::OnceLock;

use ndarray::{Array2, ArrayRef2};
use pm_types::{Rational, Sign, Subset, Wide};

use super::decision::Bound;
use crate::buffer::mapped;
use crate::dispatch::exact::{ExactProblem, ExactWorker};
use crate::dispatch::float::{FloatProblem, FloatWorker};
use crate::enumeration::plan::Plan;
use crate::enumeration::schedule::Schedule;
use crate::enumeration::threads::Worker;
use crate::error::Error;
use crate::prepare::entries::Entries;
use crate::settings::Settings;
use crate::simd::LANES;

/// A matrix prepared for floats, and for exact arithmetic once a chunk has an uncertain sign.
pub(super) struct SignProblem<'a> {
    matrix: Array2<Rational>,
    settings: &'a Settings,
    float: FloatProblem<f64>,
    exact: OnceLock<Result<ExactProblem, Error>>,
}

impl<'a> SignProblem<'a> {
    pub(super) fn new(a: &ArrayRef2<Rational>, settings: &'a Settings) -> Result<Self, Error> {
        // This is the plan of the exact kernels, so that a chunk holds the same minors in both arithmetics.
        let plan = settings.plan(a.nrows())?;
        let float = FloatProblem::new(Entries::of_floats(mapped(a, Wide::from)), plan, settings)?;
        Ok(Self { matrix: a.to_owned(), settings, float, exact: OnceLock::new() })
    }

    pub(super) fn plan(&self) -> &Plan {
        self.float.plan()
    }

    pub(super) fn schedule(&self, chunks: Range<u64>) -> Schedule {
        // Proving signs costs several times as much as computing values.
        Schedule::reducing(chunks, 8.0 * self.float.chunk_cost())
    }

    pub(super) fn worker(&self) -> SignWorker<'_> {
        SignWorker { problem: self, float: FloatWorker::new(&self.float), exact: None, signs: Vec::new() }
    }

    /// The first selected subset in these chunks, in binary order, whose minor is outside `bound`.
    pub(super) fn first_failure(&self, chunks: Range<u64>, bound: Bound) -> Result<Option<Subset>, Error> {
        let new_worker = || -> Worker<'_, _> {
            let mut worker = self.worker();
            Box::new(move |chunks| worker.first_failure(chunks, bound))
        };
        self.settings.executor().find(self.schedule(chunks), &new_worker)
    }
}

pub(super) struct SignWorker<'a> {
    problem: &'a SignProblem<'a>,
    float: FloatWorker<'a, f64>,
    exact: Option<ExactWorker<'a>>,
    signs: Vec<Sign>,
}

impl SignWorker<'_> {
    /// The sign at each offset of a chunk.
    pub(super) fn signs(&mut self, chunk: u64) -> Result<&[Sign], Error> {
        self.float.compute_signs(chunk)?;
        self.signs_of_computed(chunk)
    }

    fn first_failure(&mut self, chunks: Range<u64>, bound: Bound) -> Result<Option<Subset>, Error> {
        let plan = self.problem.plan();
        for chunk in plan.occupied(chunks) {
            self.float.compute_signs(chunk)?;
            if self.float.is_positive() {
                continue;
            }
            let signs = self.signs_of_computed(chunk)?;
            // Unlike `all`, this has no early exit and so is vectorized.
            if signs.iter().fold(true, |all, &sign| all & bound.admits(sign)) {
                continue;
            }
            let mut first = None;
            plan.for_each_kept(chunk, |offset, _| {
                if first.is_none() && !bound.admits(signs[offset]) {
                    first = Some(offset);
                }
            });
            if let Some(offset) = first {
                return Ok(Some(plan.subset(plan.minor_index(chunk, offset))));
            }
        }
        Ok(None)
    }

    /// The signs of the chunk just computed: from its floats if all are proved, and otherwise exactly.
    fn signs_of_computed(&mut self, chunk: u64) -> Result<&[Sign], Error> {
        let problem = self.problem;
        let len = problem.plan().len(chunk);
        self.signs.clear();
        let marks = self.float.chunk.uncertain();
        if marks.is_none_or(|marks| marks[..len.div_ceil(LANES)].iter().all(|&bits| bits == 0)) {
            self.signs.extend(self.float.chunk.slots().as_flattened()[..len].iter().map(Sign::of));
            return Ok(&self.signs);
        }
        let exact = problem.exact.get_or_init(|| ExactProblem::new(&problem.matrix, problem.settings));
        let exact = exact.as_ref().map_err(Error::clone)?;
        let minors = self.exact.get_or_insert_with(|| ExactWorker::new(exact)).compute(chunk)?;
        self.signs.extend((0..len).map(|offset| minors.sign(offset)));
        Ok(&self.signs)
    }
}
