//! The main loop of the general solver, which tries exact arithmetic and then each strategy in floats.

use std::ops::Range;

use num_traits::NumRef;
use pm_core::assignment::{Matrix, Outcome, Target};
use pm_types::{Complex64, Monitor, Rational, Subset, Tolerance};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::beam_search::build_matrix;
use super::coordinate_descent::fit_triangles;
use super::cycle_sums::CycleSums;
use super::gauss_newton::Equations;
use super::inconsistency::prove_inconsistent;
use super::refinement::{MAX_REFINED_ORDER, Refinement};
use super::shifted_inverse::Shifted;
use super::strategy::{STRATEGIES, Strategy};
use crate::error::Error;
use crate::normal_form;

/// The relative error of a minor that was computed in floats and not rounded further.
pub(crate) const ROUNDOFF: f64 = 1e-15;

/// A proof of inconsistency in floats allows at least this error, so that it never rests on rounding alone.
const MIN_PROOF_SLACK: f64 = 8.0 * ROUNDOFF;

/// The number of further attempts in exact arithmetic after the direct one. With fewer, an unlucky shift
/// sends more exact inputs to floats.
const EXACT_RETRIES: u32 = 3;

/// The number of attempts for a selection that is too large to refine, where more attempts seldom help.
const ATTEMPTS_WITHOUT_REFINEMENT: usize = 3;

/// The modulus of each random shift, relative to [`Strategy::shift_size`]. It must stay away from zero, or
/// A + D may be nearly singular.
const SHIFT_MODULI: Range<f64> = 0.25..0.75;

/// The perturbation of scaled entries, which are near 1. A much smaller one does not leave a saddle point.
const PERTURBATION: Range<f64> = -0.3..0.3;

/// A candidate from a shifted inverse with a larger residual is dropped, unless the strategy says otherwise.
const MAX_RESIDUAL_TO_REFINE: f64 = 0.1;

/// One run of the general solver.
pub(crate) struct Search<'a> {
    target: &'a Target<'a>,
    tolerance: Tolerance,
    /// Whether the caller has said, by raising the tolerance, that the minors are rounded.
    is_noisy: bool,
    monitor: &'a Monitor,
    rng: ChaCha8Rng,
}

impl<'a> Search<'a> {
    pub(crate) fn new(target: &'a Target<'a>, tolerance: Tolerance, seed: u64, monitor: &'a Monitor) -> Self {
        let is_noisy = tolerance > Tolerance::RESIDUAL;
        Self { target, tolerance, is_noisy, monitor, rng: ChaCha8Rng::seed_from_u64(seed) }
    }

    /// Searches until a matrix is verified, the minors are proved inconsistent, or the attempts run out.
    pub(crate) fn run(&mut self, allows_floats: bool) -> Result<Outcome, Error> {
        let target = self.target;
        let mut best = Outcome::nothing_found();
        if target.is_exact() {
            best = self.solve_exactly()?;
            // Floats could miss a change of 1 in a large minor, so an exact proof is tried first.
            if best.matrix().is_none() && !self.is_noisy {
                best = prove_inconsistent(target, &best, 0.0, self.monitor)?.unwrap_or(best);
            }
        }
        if !allows_floats {
            return Ok(best);
        }
        let is_large_selection = target.subsets().is_some() && target.n() > MAX_REFINED_ORDER;
        let strategies =
            if is_large_selection { &STRATEGIES[..ATTEMPTS_WITHOUT_REFINEMENT] } else { &STRATEGIES };
        for (done, strategy) in strategies.iter().enumerate() {
            if !matches!(best, Outcome::NotFound { .. }) {
                break;
            }
            self.monitor.report(done as u64, strategies.len() as u64)?;
            best = best.or(self.attempt_in_floats(strategy)?);
            if strategy.then_tries_proof && best.matrix().is_none() && (self.is_noisy || !target.is_exact()) {
                let slack = self.tolerance.get().max(MIN_PROOF_SLACK);
                best = prove_inconsistent(target, &best, slack, self.monitor)?.unwrap_or(best);
            }
        }
        Ok(best)
    }

    fn solve_exactly(&mut self) -> Result<Outcome, Error> {
        let target = self.target;
        let mut best = Outcome::nothing_found();
        for attempt in 0..=EXACT_RETRIES {
            let candidate = if attempt == 0 || target.subsets().is_some() {
                let minor = |subset: &Subset| target.exact(subset);
                let cycles = CycleSums::new(target.n(), &minor, 0.0, 0.0);
                build_matrix(&cycles, (attempt > 0).then_some(&mut self.rng), self.monitor)?
            } else {
                // Small shifts are fast and usually suffice. Larger ones make an accidental zero unlikely.
                let bound = 1_i64 << (4 + 8 * attempt);
                let diagonal =
                    (0..target.n()).map(|_| Rational::from(self.rng.random_range(-bound..=bound))).collect();
                let shifted = Shifted::new(target.all_exact(), diagonal, self.monitor)?;
                shifted.solve(|minor| minor, 0.0, (attempt > 1).then_some(&mut self.rng), self.monitor)?
            };
            if let Some(a) = candidate {
                best =
                    best.or(target.verify(Matrix::Exact(normal_form::exact::normalize(a)), self.tolerance)?);
            }
            if best.matrix().is_some() {
                break;
            }
        }
        Ok(best)
    }

    fn attempt_in_floats(&mut self, strategy: &Strategy) -> Result<Outcome, Error> {
        let target = self.target;
        if !strategy.uses_shift || target.subsets().is_some() {
            return self.attempt_directly(strategy);
        }
        let shifts = (0..target.n()).map(|i| self.random_shift(i, strategy));
        // Real minors take half the memory and a quarter of the arithmetic.
        if target.is_real() {
            let diagonal = shifts.map(|shift| shift.re).collect();
            let shifted = Shifted::new(target.all_scaled(|minor| minor.re), diagonal, self.monitor)?;
            self.attempt_shifted(&shifted, strategy)
        } else {
            let diagonal = shifts.collect();
            let shifted = Shifted::new(target.all_scaled(|minor| minor), diagonal, self.monitor)?;
            self.attempt_shifted(&shifted, strategy)
        }
    }

    fn attempt_directly(&mut self, strategy: &Strategy) -> Result<Outcome, Error> {
        let target = self.target;
        let minor = |subset: &Subset| target.scaled(subset);
        let cycles = CycleSums::new(target.n(), &minor, self.assumed_error(strategy), 1.0);
        // A selection cannot be shifted, so a random order takes the place of the shift.
        let rng = strategy.uses_shift.then_some(&mut self.rng);
        let Some(mut a) = build_matrix(&cycles, rng, self.monitor)? else {
            return Ok(Outcome::nothing_found());
        };
        fit_triangles(&cycles, &mut a);
        if strategy.perturbs_candidate {
            a.mapv_inplace(|entry| entry + self.rng.random_range(PERTURBATION));
        }
        // With all minors, a shift is a better next step than refining a poor candidate.
        let max_residual = if target.subsets().is_some() { f64::INFINITY } else { 0.0 };
        self.refinement(None, max_residual).run(a)
    }

    fn attempt_shifted<F>(&mut self, shifted: &Shifted<F>, strategy: &Strategy) -> Result<Outcome, Error>
    where
        F: Copy + NumRef + Into<Complex64>,
    {
        let noise = self.assumed_error(strategy);
        let rng = strategy.randomizes_order.then_some(&mut self.rng);
        let Some(a) = shifted.solve(F::into, noise, rng, self.monitor)? else {
            return Ok(Outcome::nothing_found());
        };
        let equations = Equations::shifted(shifted, &mut self.rng);
        let max_residual =
            if strategy.refines_poor_candidate { f64::INFINITY } else { MAX_RESIDUAL_TO_REFINE };
        self.refinement(Some(equations), max_residual).run(a)
    }

    /// The relative error that `strategy` assumes in the minors.
    fn assumed_error(&self, strategy: &Strategy) -> f64 {
        if self.is_noisy {
            self.tolerance.get() * strategy.noise_fraction
        } else {
            ROUNDOFF * strategy.roundoff_multiple
        }
    }

    /// Diagonal entry `i` of D, which is real if the minors are.
    fn random_shift(&mut self, i: usize, strategy: &Strategy) -> Complex64 {
        let modulus = strategy.shift_size * self.rng.random_range(SHIFT_MODULI);
        let mut shift = Complex64::from_polar(modulus, self.rng.random_range(0.0..std::f64::consts::TAU));
        if self.target.is_real() {
            shift = shift.norm().copysign(shift.re).into();
        }
        if strategy.cancels_diagonal {
            shift -= self.target.scaled(&Subset::from_iter([i])).unwrap_or_default();
        }
        shift
    }

    fn refinement(&mut self, shifted: Option<Equations>, max_residual: f64) -> Refinement<'_> {
        let Self { target, tolerance, is_noisy, monitor, ref mut rng } = *self;
        Refinement { target, tolerance, is_noisy, shifted, max_residual, monitor, rng }
    }
}
