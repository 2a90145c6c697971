//! From given floats: the paper's method, and then fits at one level of noise after another.

use pm_core::assignment::{Matrix, Outcome, Target};

use super::fit::Fit;
use super::frame::{Frame, given};
use super::marking::{Marking, Noise};
use super::refute::refute;
use crate::canonical::canonical_matrix;
use crate::graph::Graph;
use crate::plan::Plan;
use crate::survey::{SmallMinors, Stop, Survey};
use crate::wide::Value;
use crate::{Error, Method, Note, Solution, Solver};

/// The ratio of one level of noise to the next, and of a residual to the level that explains it.
const RUNG: f64 = 30.0;

/// A matrix with the signs of its cycles, not yet verified.
struct Candidate {
    matrix: Matrix,
    graph: Graph,
    plan: Plan,
    solution: Solution,
}

struct Ladder<'a> {
    solver: &'a Solver,
    target: &'a Target<'a>,
    /// The same minors under the units that noise at zeros has not distorted, if those differ.
    clean: Option<&'a Target<'a>>,
    frame: &'a Frame<'a>,
    survey: Survey<'a, Value>,
    small: SmallMinors<Value>,
}

impl<'a> Ladder<'a> {
    /// Stated noise is taken at its word first. Otherwise the least level that explains the minors is sought.
    fn levels(&self) -> Vec<Noise<'a>> {
        let (tolerance, frame) = (self.solver.tolerance.get(), Some(self.frame));
        if self.solver.expects_noise() {
            return [2.0, 16.0, 128.0, 4096.0]
                .map(|share| Noise { level: tolerance / share, frame })
                .to_vec();
        }
        let higher = std::iter::successors(Some(RUNG * Noise::ROUNDING.level), |level| Some(RUNG * level));
        let higher = higher.take_while(|&level| level < tolerance / 3.0).chain([tolerance / 3.0]);
        [Noise::ROUNDING].into_iter().chain(higher.map(|level| Noise { level, frame })).collect()
    }

    fn candidate(&mut self, method: Method, noise: Noise<'a>) -> Result<Candidate, Stop> {
        let tolerance = self.solver.tolerance.get();
        let mut marking = Marking::new(&self.small, noise, tolerance);
        let plan =
            self.solver.plan(method, &marking.graph, Some(self.target), || marking.strengths(self.frame))?;
        let minors = self.survey.cycle_minors(&plan)?;
        let doubtful =
            marking.mark(&plan, &minors, if self.solver.expects_noise() { tolerance } else { 0.0 });
        let solution = Solution { doubtful, ..Solution::asking(&plan, self.small.len()) };
        Ok(Candidate { matrix: marking.to_matrix()?, graph: marking.graph, plan, solution })
    }

    fn verify(&self, matrix: Matrix, mut solution: Solution) -> Result<Solution, Error> {
        let has_zero =
            || matrix.to_complex().indexed_iter().any(|((i, j), entry)| i != j && entry.l1_norm() == 0.0);
        solution.notes.extend((self.solver.expects_noise() && has_zero()).then_some(Note::ZeroedBelowNoise));
        solution.outcome = self.target.verify(matrix.clone(), self.solver.tolerance)?;
        if let Some(clean) = self.clean.filter(|_| !solution.is_verified())
            && let verified @ Outcome::Verified { .. } = clean.verify(matrix, self.solver.tolerance)?
        {
            solution.outcome = verified;
            solution.notes.push(Note::IgnoredNoise);
        }
        Ok(solution)
    }

    fn fitted(&mut self, noise: Noise<'a>) -> Result<Solution, Stop> {
        let Candidate { matrix, graph, plan, solution } = self.candidate(Method::Strongest, noise)?;
        let mut a = self.frame.scaled(&matrix);
        let fit = Fit::new(&a, &graph, &plan, self.frame, noise.level, &self.solver.monitor);
        fit.run(&mut a, self.solver.tolerance.get())?;
        let Ok((matrix, solutions)) = canonical_matrix(&self.frame.unscaled(a), None) else {
            return Ok(solution);
        };
        Ok(self
            .verify(matrix, Solution { method: Method::Strongest, solutions: Some(solutions), ..solution })?)
    }

    /// The first fit that its level explains, or else the best of them and `best`.
    fn climb(&mut self, mut best: Solution) -> Result<Solution, Stop> {
        let rank = |solution: &Solution| {
            (!solution.is_verified(), solution.outcome.residual().unwrap_or(f64::INFINITY))
        };
        for noise in self.levels() {
            let next = match self.fitted(noise) {
                Err(Stop::Missing(_)) => continue,
                next => next?,
            };
            if next.is_verified() && (self.solver.expects_noise() || rank(&next).1 <= RUNG * noise.level) {
                return Ok(next);
            }
            if rank(&next) < rank(&best) {
                best = next;
            }
        }
        Ok(best)
    }
}

impl Solver {
    pub(crate) fn in_floats(&self, target: &Target<'_>) -> Result<Solution, Stop> {
        let mut survey = Survey::new(target.n(), &self.monitor, |subset| Ok(given(target, subset)));
        let small = survey.small_minors()?;
        let clean = target.without_noise();
        let frame = Frame::new(clean.as_ref().unwrap_or(target));
        let mut ladder = Ladder { solver: self, target, clean: clean.as_ref(), frame: &frame, survey, small };

        let method =
            if self.method == Method::Auto && self.expects_noise() { Method::Strongest } else { self.method };
        let first = ladder.candidate(method, ladder.levels()[0])?;
        let mut solution = ladder.verify(first.matrix.clone(), first.solution)?;
        // An entry that its pair hides still shows in the residual, unless there is no zero to hide in.
        let rounding = if first.graph.is_complete() { 1e-11 } else { super::FAINTEST };
        let is_settled = solution.is_verified()
            && solution.doubtful.is_empty()
            && solution.outcome.residual() <= Some(rounding);
        if method == Method::Strongest || (method == Method::Auto && !is_settled) {
            solution = ladder.climb(solution)?;
        }
        if !solution.is_verified()
            && let Some(worst) = target.residual(&first.matrix)?.subset
        {
            let frame = Frame::new(target);
            let proof = refute(frame.scaled(&first.matrix), &first.plan, worst, &frame, self.tolerance.get());
            solution.outcome = proof.unwrap_or(solution.outcome);
        }
        Ok(solution)
    }
}
