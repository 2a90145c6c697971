//! The general solver.
//!
//! Small minors give the sums of short cycles, and those give the entries wherever
//! enough of them are nonzero (`cycles`, `growth`). Where they are not, the same is done
//! for the inverse of A plus a random diagonal, which has no zero within an irreducible
//! block (`shift`). Floats are then refined (`polish`, `finish`). If all that fails,
//! `refute` looks for a proof that no matrix exists.

mod cycles;
mod enclosure;
mod finish;
mod growth;
mod polish;
mod refute;
mod shift;

use cycles::Cycles;
use ndarray::Array2;
use pm_core::assignment::{Matrix, Outcome, Target};
use pm_types::{Complex64, Monitor, Rational, Subset, Tolerance};
use polish::Equations;
use rand::{RngExt, SeedableRng};
use shift::Shifted;

use crate::{Error, Solver, readable};

pub(crate) type Rng = rand_chacha::ChaCha8Rng;

/// The relative error of a float minor that was not rounded any further.
const ROUNDOFF: f64 = 1e-15;

const EXACT_SHIFTS: u32 = 3;
const FLOAT_ATTEMPTS: usize = 24;

pub(crate) struct Search<'a> {
    target: &'a Target<'a>,
    pub(crate) tolerance: Tolerance,
    /// The caller has said that the minors are rounded.
    is_noisy: bool,
    monitor: &'a Monitor,
    rng: Rng,
}

impl<'a> Search<'a> {
    pub(crate) fn new(target: &'a Target<'a>, solver: &'a Solver) -> Self {
        let tolerance = solver.tolerance.unwrap_or(Tolerance::RESIDUAL);
        Self {
            target,
            tolerance,
            is_noisy: tolerance > Tolerance::RESIDUAL,
            monitor: &solver.monitor,
            rng: Rng::seed_from_u64(solver.seed),
        }
    }

    pub(crate) fn run(&mut self, in_floats: bool) -> Result<Outcome, Error> {
        let mut best = Outcome::nothing_found();
        if self.target.is_exact() {
            best = self.exactly()?;
            // Floats could miss a change of 1 in a large minor, so a refutation comes first.
            if best.matrix().is_none() && !self.is_noisy {
                best = self.refute(&best, 0.0)?.unwrap_or(best);
            }
        }
        let attempts = match self.target.subsets() {
            _ if !in_floats => 0,
            Some(_) if self.target.n() > finish::LARGEST_POLISHED => 3,
            _ => FLOAT_ATTEMPTS,
        };
        for attempt in 0..attempts {
            if !matches!(best, Outcome::NotFound { .. }) {
                break;
            }
            self.monitor.report(attempt as u64, attempts as u64)?;
            best = best.or(self.float_attempt(attempt)?);
            if attempt == 1 && best.matrix().is_none() && (self.is_noisy || !self.target.is_exact()) {
                best = self.refute(&best, self.tolerance.get().max(8.0 * ROUNDOFF))?.unwrap_or(best);
            }
        }
        Ok(best)
    }

    fn exactly(&mut self) -> Result<Outcome, Error> {
        let (target, mut best) = (self.target, Outcome::nothing_found());
        for attempt in 0..=EXACT_SHIFTS {
            let candidate = if attempt == 0 || target.subsets().is_some() {
                let minor = |subset: &Subset| target.exact(subset);
                growth::grow(
                    &Cycles::new(target.n(), &minor, 0.0, 0.0),
                    (attempt > 0).then_some(&mut self.rng),
                    self.monitor,
                )?
            } else {
                // Short numbers mostly do; longer ones make a chance zero unlikely.
                let reach = 1_i64 << (4 + 8 * attempt);
                let diagonal =
                    (0..target.n()).map(|_| Rational::from(self.rng.random_range(-reach..=reach))).collect();
                Shifted::new(target.all_exact(), diagonal, self.monitor)?.solve(
                    |minor| minor,
                    0.0,
                    (attempt > 1).then_some(&mut self.rng),
                    self.monitor,
                )?
            };
            if let Some(a) = candidate {
                best = best.or(target.verify(Matrix::Exact(readable::exact(a)), self.tolerance)?);
            }
            if best.matrix().is_some() {
                break;
            }
        }
        Ok(best)
    }

    /// The guess at the minors' errors. It varies, since a wrong one loses or invents entries.
    fn noise(&self, attempt: usize) -> f64 {
        if self.is_noisy {
            self.tolerance.get() * [0.03, 0.03, 0.3, 0.003, 1.0, 1e-5][attempt % 6]
        } else {
            ROUNDOFF * [4.0, 30.0, 30.0, 1e3, 3.0, 1e5][attempt % 6]
        }
    }

    fn float_attempt(&mut self, attempt: usize) -> Result<Outcome, Error> {
        let (target, noise) = (self.target, self.noise(attempt));
        let minor = |subset: &Subset| target.scaled(subset);
        if attempt == 0 || target.subsets().is_some() {
            let cycles = Cycles::new(target.n(), &minor, noise, 1.0);
            let Some(mut a) = growth::grow(&cycles, (attempt > 0).then_some(&mut self.rng), self.monitor)?
            else {
                return Ok(Outcome::nothing_found());
            };
            polish::relax(&cycles, &mut a);
            if attempt >= FLOAT_ATTEMPTS / 3 {
                // Least squares never moves an entry off zero if its partners are zero too.
                a.mapv_inplace(|entry| entry + self.rng.random_range(-0.3..0.3));
            }
            return self.finish(a, None, if target.subsets().is_some() { f64::INFINITY } else { 0.0 });
        }
        // A small shift keeps far entries of the inverse large; a large one loses fewer digits.
        let size = [1.0, 1.0, 2.0, 0.5, 1.0, 3.0, 1.5][attempt % 7];
        let cancel_diagonal = attempt % 5 != 4;
        let shifts = (0..target.n()).map(|i| {
            let step = Complex64::from_polar(
                size * self.rng.random_range(0.25..0.75),
                self.rng.random_range(0.0..std::f64::consts::TAU),
            );
            let step = if target.is_real() { step.norm().copysign(step.re).into() } else { step };
            step - minor(&Subset::from_iter([i])).filter(|_| cancel_diagonal).unwrap_or_default()
        });
        if target.is_real() {
            let diagonal = shifts.map(|shift| shift.re).collect();
            self.finish_shifted(
                &Shifted::new(target.all_scaled(|minor| minor.re), diagonal, self.monitor)?,
                noise,
                attempt,
            )
        } else {
            let diagonal = shifts.collect();
            self.finish_shifted(
                &Shifted::new(target.all_scaled(|minor| minor), diagonal, self.monitor)?,
                noise,
                attempt,
            )
        }
    }

    fn finish_shifted<F>(
        &mut self,
        shifted: &Shifted<F>,
        noise: f64,
        attempt: usize,
    ) -> Result<Outcome, Error>
    where
        F: Copy + num_traits::NumRef + Into<Complex64>,
    {
        match shifted.solve(F::into, noise, (attempt > 1).then_some(&mut self.rng), self.monitor)? {
            Some(a) => {
                let equations = Equations::shifted(shifted, &mut self.rng);
                // A fresh shift costs far less than polishing from afar, which seldom succeeds.
                self.finish(a, Some(equations), if attempt % 8 == 6 { f64::INFINITY } else { 0.1 })
            }
            None => Ok(Outcome::nothing_found()),
        }
    }
}

/// The diagonal is among the given minors, so it need carry no error.
pub(crate) fn copy_diagonal(target: &Target<'_>, a: &mut Array2<Complex64>) {
    for (i, entry) in a.diag_mut().iter_mut().enumerate() {
        *entry = target.scaled(&Subset::from_iter([i])).unwrap_or(*entry);
    }
}

/// Improves a float matrix by least squares on all triangles.
pub(crate) fn relax(target: &Target<'_>, a: &mut Array2<Complex64>) {
    polish::relax(&Cycles::new(target.n(), &|subset| target.scaled(subset), 0.0, 0.0), a);
}

/// Three indices whose products aᵢⱼ·aⱼᵢ are furthest from zero, if no such product is zero.
pub(crate) fn hubs(target: &Target<'_>) -> Option<[usize; 3]> {
    let (n, minor) = (target.n(), |indices: &[usize]| {
        target.scaled(&indices.iter().copied().collect()).unwrap_or_default()
    });
    let weakest = |i: usize| {
        let products =
            (0..n).filter(|&j| j != i).map(|j| (minor(&[i]) * minor(&[j]) - minor(&[i, j])).norm());
        products.fold(f64::INFINITY, f64::min)
    };
    let mut ranked: Vec<(f64, usize)> = (0..n).map(|i| (weakest(i), i)).collect();
    ranked.sort_by(|left, right| right.0.total_cmp(&left.0));
    let is_dense = n > 4 && ranked[n - 1].0 > 100.0 * ROUNDOFF;
    is_dense.then(|| [ranked[0].1, ranked[1].1, ranked[2].1])
}
