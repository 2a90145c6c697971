//! Reconstruction from given floats whose level of noise is unknown.
//!
//! The paper's method runs first. Unless its result is accurate and certain, a geometric sequence of noise
//! levels is tried. Each level gives a graph and signs, which are refined by least squares and then verified.

use pm_core::assignment::{Matrix, Outcome, Target};

use super::ROUNDING_FLOOR;
use super::gauss_newton::Fit;
use super::inconsistency::prove_inconsistent;
use super::noise::Noise;
use super::scaling::{Scaling, given};
use super::signs::{SignRecovery, TOLERANCE_OVER_NOISE};
use crate::canonical::canonical_matrix;
use crate::cycle_basis::CycleBasis;
use crate::entry::Value;
use crate::graph::Graph;
use crate::queries::{MinorSource, SmallMinors, Stop};
use crate::{Error, Method, Note, Solution, Solver};

/// The ratio of one noise level to the next. A larger one can step over the levels that separate noise from
/// entries.
const LEVEL_RATIO: f64 = 8.0;

/// Levels this far below the best residual are not tried, because they would only add entries that fit the
/// noise.
const MAX_RESIDUAL_OVER_LEVEL: f64 = 1e3;

/// If the caller has declared noise, a fit's own estimate of it may be at most this multiple of the level.
/// With a larger multiple, a poor fit would remove true entries.
const MAX_NOISE_OVER_LEVEL: f64 = 4.0;

/// A fit with more entries replaces a verified one only if its residual is smaller by this factor. With a
/// smaller factor, entries that only fit the noise would be kept.
const MIN_IMPROVEMENT: f64 = 8.0;

/// A matrix without zeros is not refined if its residual is at most this. A matrix with zeros must do better,
/// because a larger residual may come from an entry that is hidden in one of them.
const SETTLED_DENSE_RESIDUAL: f64 = 1e-11;

/// A minor is reported as loose if its relative error exceeds both this and the square root of the tolerance.
/// A lower limit would report minors with ordinary cancellation.
const MIN_LOOSE_ERROR: f64 = 1e-4;

/// A matrix with the signs of its cycles, not yet verified.
struct Candidate {
    matrix: Matrix,
    graph: Graph,
    basis: CycleBasis,
    solution: Solution,
}

/// The state that the fits at all noise levels share.
struct LevelSearch<'a> {
    solver: &'a Solver,
    target: &'a Target<'a>,
    /// The same minors with the scale factors that were fitted without the noise at zeros, if those differ.
    denoised: Option<&'a Target<'a>>,
    scaling: &'a Scaling<'a>,
    source: MinorSource<'a, Value>,
    small: SmallMinors<Value>,
}

impl<'a> LevelSearch<'a> {
    /// The levels from rounding up to what the tolerance allows. They descend if the caller has declared
    /// noise.
    fn levels(&self) -> Vec<Noise<'a>> {
        let tolerance = self.solver.tolerance.get();
        let scaling = Some(self.scaling);
        let descending =
            std::iter::successors(Some(tolerance / TOLERANCE_OVER_NOISE), |level| Some(level / LEVEL_RATIO));
        let above_rounding = descending.take_while(|&level| level > 2.0 * Noise::ROUNDING.level);
        let mut levels: Vec<_> =
            above_rounding.map(|level| Noise { level, scaling }).chain([Noise::ROUNDING]).collect();
        if !self.solver.expects_noise() {
            levels.reverse();
        }
        levels
    }

    /// The candidate at the first level whose graph needs no missing cycle.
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
        let mut recovery = SignRecovery::new(&self.small, noise, tolerance);
        let basis = self
            .solver
            .cycle_basis(method, &recovery.graph, Some(self.target), || recovery.strengths(self.scaling))?;
        let minors = self.source.cycle_minors(&basis)?;
        let doubtful =
            recovery.mark(&basis, &minors, if self.solver.expects_noise() { tolerance } else { 0.0 });
        let solution = Solution { doubtful, ..Solution::pending(&basis, self.small.len()) };
        Ok(Candidate { matrix: recovery.to_matrix()?, graph: recovery.graph, basis, solution })
    }

    fn verify(&self, matrix: Matrix, mut solution: Solution) -> Result<Solution, Error> {
        let has_zero =
            || matrix.to_complex().indexed_iter().any(|((i, j), entry)| i != j && entry.l1_norm() == 0.0);
        if self.solver.expects_noise() && has_zero() {
            solution.notes.push(Note::ZeroedBelowNoise);
        }
        solution.outcome = self.target.verify(matrix.clone(), self.solver.tolerance)?;
        if let Some(denoised) = self.denoised.filter(|_| !solution.is_verified())
            && let verified @ Outcome::Verified { .. } = denoised.verify(matrix, self.solver.tolerance)?
        {
            solution.outcome = verified;
            solution.notes.push(Note::IgnoredNoise);
        }
        Ok(solution)
    }

    /// The refined and verified candidate at one level.
    fn fitted(&mut self, noise: Noise<'a>) -> Result<Solution, Stop> {
        let Candidate { matrix, graph, basis, solution } = self.candidate(Method::Strongest, noise)?;
        let a = self.scaling.scaled(&matrix);
        let fit = Fit::new(&a, &graph, &basis, self.scaling, noise.level, &self.solver.monitor);
        let allowed = self.solver.tolerance.get() / 2.0;
        let max_noise = if self.solver.expects_noise() {
            allowed.min(MAX_NOISE_OVER_LEVEL * noise.level)
        } else {
            allowed
        };
        let a = fit.run(&a, max_noise)?;
        let Ok((matrix, solutions)) = canonical_matrix(&self.scaling.unscaled(a), None) else {
            return Ok(solution);
        };
        Ok(self
            .verify(matrix, Solution { method: Method::Strongest, solutions: Some(solutions), ..solution })?)
    }

    /// The fit at the lowest level that explains its own residual, or else the best of all fits and `best`.
    fn fit_ascending(&mut self, mut best: Solution) -> Result<Solution, Stop> {
        for noise in self.levels() {
            let next = match self.fitted(noise) {
                Err(Stop::Missing(_)) => continue,
                next => next?,
            };
            if next.is_verified() && residual(&next) <= 2.0 * LEVEL_RATIO * noise.level {
                return Ok(next);
            }
            best = closer(best, next);
        }
        Ok(best)
    }

    /// The fit at the declared level of noise, unless a lower level, which keeps more entries, fits far
    /// better.
    fn fit_descending(&mut self, first: Solution) -> Result<Solution, Stop> {
        let mut best: Option<Solution> = None;
        for noise in self.levels() {
            let reached = best.as_ref().map_or(0.0, residual).min(self.solver.tolerance.get());
            let is_exact_fit = best.as_ref().is_some_and(|best| residual(best) <= ROUNDING_FLOOR);
            if is_exact_fit || noise.level < reached / MAX_RESIDUAL_OVER_LEVEL {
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
            Some(best) => closer(first, best),
            None => first,
        })
    }
}

fn residual(solution: &Solution) -> f64 {
    solution.outcome.residual().unwrap_or(f64::INFINITY)
}

/// Prefers a verified solution, and then the smaller residual.
fn closer(best: Solution, next: Solution) -> Solution {
    if (!next.is_verified(), residual(&next)) < (!best.is_verified(), residual(&best)) { next } else { best }
}

/// Enough entries can fit any noise. So an improvement counts only if there are 1.5 minors for each entry, or
/// more minors than entries and a fit down to rounding.
fn is_far_better(next: &Solution, best: &Solution) -> bool {
    let Outcome::Verified { matrix, residual: reached, checked, .. } = &next.outcome else { return false };
    let entries = matrix
        .to_complex()
        .indexed_iter()
        .filter(|&((i, j), entry)| i == j || (i < j && entry.l1_norm() > 0.0))
        .count() as u64;
    *reached < residual(best) / MIN_IMPROVEMENT
        && (2 * *checked >= 3 * entries || (*checked > entries && *reached <= ROUNDING_FLOOR))
}

impl Solver {
    /// Reconstructs and verifies the matrix in floats, or tries to prove that there is none.
    pub(crate) fn solve_in_floats(&self, target: &Target<'_>) -> Result<Solution, Stop> {
        let mut source = MinorSource::new(target.n(), &self.monitor, |subset| Ok(given(target, subset)));
        let small = source.small_minors()?;
        let denoised = target.without_noise();
        let scaling = Scaling::new(denoised.as_ref().unwrap_or(target));
        let mut search = LevelSearch {
            solver: self,
            target,
            denoised: denoised.as_ref(),
            scaling: &scaling,
            source,
            small,
        };

        let method =
            if self.method == Method::Auto && self.expects_noise() { Method::Strongest } else { self.method };
        let first = search.first_candidate(method)?;
        let mut solution = search.verify(first.matrix.clone(), first.solution)?;
        let rounding = if first.graph.is_complete() { SETTLED_DENSE_RESIDUAL } else { ROUNDING_FLOOR };
        let is_settled = solution.is_verified()
            && solution.doubtful.is_empty()
            && solution.outcome.residual() <= Some(rounding);
        if method == Method::Strongest || (method == Method::Auto && !is_settled) {
            solution = if self.expects_noise() {
                search.fit_descending(solution)?
            } else {
                search.fit_ascending(solution)?
            };
        }
        if let Some(matrix) = solution.outcome.matrix() {
            let loose = target.loose_minor(matrix, self.tolerance.get().sqrt().max(MIN_LOOSE_ERROR))?;
            solution.notes.extend(loose.map(Note::LooseMinor));
        } else if let Some(worst) = target.residual(&first.matrix)?.subset {
            let scaling = Scaling::new(target);
            let proof = prove_inconsistent(
                scaling.scaled(&first.matrix),
                &first.basis,
                worst,
                &scaling,
                self.tolerance.get(),
            );
            solution.outcome = proof.unwrap_or(solution.outcome);
        }
        Ok(solution)
    }
}
