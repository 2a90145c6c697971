//! From given floats: the paper's method, and then fits at one level of noise after another.

use pm_core::assignment::{Matrix, Outcome, Target};

use super::FAINTEST;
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

/// The ratio of one level of noise to the next.
const RUNG: f64 = 8.0;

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
    /// From rounding up to what the tolerance allows, or down from there if noise is stated.
    fn levels(&self) -> Vec<Noise<'a>> {
        let (tolerance, frame) = (self.solver.tolerance.get(), Some(self.frame));
        let falling = std::iter::successors(Some(tolerance / 3.0), |level| Some(level / RUNG));
        let above_rounding = falling.take_while(|&level| level > 2.0 * Noise::ROUNDING.level);
        let mut levels: Vec<_> =
            above_rounding.map(|level| Noise { level, frame }).chain([Noise::ROUNDING]).collect();
        if !self.solver.expects_noise() {
            levels.reverse();
        }
        levels
    }

    /// At the first level whose graph needs no cycle that is missing.
    fn first_candidate(&mut self, method: Method) -> Result<Candidate, Stop> {
        let levels = self.levels();
        let first = self.candidate(method, levels[0]);
        if matches!(first, Err(Stop::Missing(_))) && self.solver.expects_noise() {
            for &noise in &levels[1..] {
                match self.candidate(method, noise) {
                    Err(Stop::Missing(_)) => {}
                    found => return found,
                }
            }
        }
        first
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
        let allowed = self.solver.tolerance.get() / 2.0;
        fit.run(&mut a, if self.solver.expects_noise() { allowed.min(4.0 * noise.level) } else { allowed })?;
        let Ok((matrix, solutions)) = canonical_matrix(&self.frame.unscaled(a), None) else {
            return Ok(solution);
        };
        Ok(self
            .verify(matrix, Solution { method: Method::Strongest, solutions: Some(solutions), ..solution })?)
    }

    /// The fit at the least level that explains its residual, or else the best of them and `best`.
    fn climb(&mut self, mut best: Solution) -> Result<Solution, Stop> {
        for noise in self.levels() {
            let next = match self.fitted(noise) {
                Err(Stop::Missing(_)) => continue,
                next => next?,
            };
            if next.is_verified() && residual(&next) <= 2.0 * RUNG * noise.level {
                return Ok(next);
            }
            best = closer(best, next);
        }
        Ok(best)
    }

    /// Stated noise is taken at its word, unless a lower level, with more entries, fits far better.
    fn descend(&mut self, first: Solution) -> Result<Solution, Stop> {
        let mut best: Option<Solution> = None;
        for noise in self.levels() {
            let reached = best.as_ref().map_or(0.0, residual).min(self.solver.tolerance.get());
            let is_exact_fit = best.as_ref().is_some_and(|best| residual(best) <= FAINTEST);
            if is_exact_fit || noise.level < reached / 1e3 {
                break;
            }
            let next = match self.fitted(noise) {
                Err(Stop::Missing(_)) => continue,
                next => next?,
            };
            best = Some(match best {
                Some(best) if best.is_verified() && !is_far_better(&next, &best) => best,
                Some(best) => closer(best, next),
                None => next,
            });
        }
        Ok(match best {
            Some(best) if best.is_verified() => best,
            best => best.into_iter().fold(first, closer),
        })
    }
}

fn residual(solution: &Solution) -> f64 {
    solution.outcome.residual().unwrap_or(f64::INFINITY)
}

fn closer(best: Solution, next: Solution) -> Solution {
    if (!next.is_verified(), residual(&next)) < (!best.is_verified(), residual(&best)) { next } else { best }
}

/// Enough entries can fit any noise, so a gain counts only with minors to spare.
fn is_far_better(next: &Solution, best: &Solution) -> bool {
    let Outcome::Verified { matrix, residual: reached, checked, .. } = &next.outcome else { return false };
    let entries = matrix
        .to_complex()
        .indexed_iter()
        .filter(|&((i, j), entry)| i == j || (i < j && entry.l1_norm() > 0.0))
        .count() as u64;
    *reached < residual(best) / 8.0
        && (2 * *checked >= 3 * entries || (*checked > entries && *reached <= FAINTEST))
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
        let first = ladder.first_candidate(method)?;
        let mut solution = ladder.verify(first.matrix.clone(), first.solution)?;
        // An entry that its pair hides still shows in the residual, unless there is no zero to hide in.
        let rounding = if first.graph.is_complete() { 1e-11 } else { FAINTEST };
        let is_settled = solution.is_verified()
            && solution.doubtful.is_empty()
            && solution.outcome.residual() <= Some(rounding);
        if method == Method::Strongest || (method == Method::Auto && !is_settled) {
            solution =
                if self.expects_noise() { ladder.descend(solution)? } else { ladder.climb(solution)? };
        }
        if let Some(matrix) = solution.outcome.matrix() {
            let loose = target.loose_minor(matrix, self.tolerance.get().sqrt().max(1e-4))?;
            solution.notes.extend(loose.map(Note::LooseMinor));
        } else if let Some(worst) = target.residual(&first.matrix)?.subset {
            let frame = Frame::new(target);
            let proof = refute(frame.scaled(&first.matrix), &first.plan, worst, &frame, self.tolerance.get());
            solution.outcome = proof.unwrap_or(solution.outcome);
        }
        Ok(solution)
    }
}
