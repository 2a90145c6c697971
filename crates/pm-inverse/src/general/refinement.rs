//! Turns a candidate in floats into a verified matrix, preferring one that is real, sparse and symmetric.

use ndarray::Array2;
use pm_core::assignment::{Matrix, Outcome, Target};
use pm_types::{Complex64, Monitor, Subset, Tolerance};
use rand::rngs::ChaCha8Rng;

use super::gauss_newton::Equations;
use crate::error::Error;
use crate::normal_form::floats::{
    balance, largest_off_diagonal, symmetric_forms, with_positive_tree, without_small_entries,
};

/// The largest order that is refined. A Gauss–Newton step on n² unknowns takes O(n⁶) operations.
pub(super) const MAX_REFINED_ORDER: usize = 24;

/// Up to this order refinement is cheap, so it is skipped only for a residual of `FULL_ACCURACY` or less.
/// Above it, half of the tolerance or of `SUFFICIENT_ACCURACY` is enough. Larger values give fewer correct
/// digits.
const MAX_FULLY_REFINED_ORDER: usize = 10;
const FULL_ACCURACY: f64 = 1e-13;
const SUFFICIENT_ACCURACY: f64 = 1e-10;

/// The real part is tried first whenever the imaginary parts are below this fraction of the largest entry.
/// With a smaller fraction, more real inputs get a complex solution.
const NEARLY_REAL: f64 = 0.01;

/// A candidate that is further than this fraction of its largest entry from symmetry is never symmetrized.
const MAX_ASYMMETRY: f64 = 0.3;

/// Small entries are removed from a refined matrix only if its residual is below this multiple of the
/// tolerance. A larger multiple spends further refinements on hopeless candidates.
const MAX_RESIDUAL_TO_SPARSIFY: f64 = 1e4;

/// The refinement of one candidate.
pub(super) struct Refinement<'a> {
    pub(super) target: &'a Target<'a>,
    pub(super) tolerance: Tolerance,
    /// Whether the minors are rounded, so that the diagonal is fitted too.
    pub(super) is_noisy: bool,
    /// The equations of the shifted matrix that gave the candidate, if any. Without them, the given minors
    /// are fitted.
    pub(super) shifted: Option<Equations>,
    /// A candidate is not refined if its residual exceeds both this and what noise can explain.
    pub(super) max_residual: f64,
    pub(super) monitor: &'a Monitor,
    pub(super) rng: &'a mut ChaCha8Rng,
}

/// Whether the entries that are zero stay so during a fit.
#[derive(Clone, Copy, PartialEq)]
enum Zeros {
    Fixed,
    Free,
}

impl Refinement<'_> {
    /// Refines and verifies the scaled candidate `a`.
    pub(super) fn run(mut self, mut a: Array2<Complex64>) -> Result<Outcome, Error> {
        if !a.iter().all(|entry| entry.is_finite()) {
            return Ok(Outcome::nothing_found());
        }
        copy_diagonal(self.target, &mut a);
        balance(&mut a);
        let a = with_positive_tree(&a);
        let imaginary = a.iter().map(|entry| entry.im.abs()).fold(0.0, f64::max);
        let allowed = self.entry_error().max(NEARLY_REAL) * largest_off_diagonal(&a);
        let mut best = Outcome::nothing_found();
        if self.target.is_real() && imaginary > 0.0 && imaginary <= allowed {
            best = self.refine(a.mapv(|entry| entry.re.into()))?;
        }
        Ok(if best.matrix().is_some() { best } else { best.or(self.refine(a)?) })
    }

    /// The relative error to expect in an entry. An error δ in the minors moves a double root by about √δ.
    fn entry_error(&self) -> f64 {
        3.0 * self.tolerance.get().sqrt()
    }

    /// The fraction of the largest entry below which an entry is first taken for a zero. If it is too large,
    /// true entries are dropped and must be refitted; if it is too small, noise stays in place of zeros.
    fn zero_threshold(&self) -> f64 {
        (10.0 * self.tolerance.get()).clamp(1e-6, 0.03)
    }

    /// Prefers a matrix whose small entries are zero, and takes Gauss–Newton steps only if they are needed.
    fn refine(&mut self, a: Array2<Complex64>) -> Result<Outcome, Error> {
        let n = a.nrows();
        let sparse = without_small_entries(&a, self.zero_threshold());
        let mut best = self.verify(&sparse)?;
        // Small entries are not noise if a minor needs them.
        if let Some(matrix) = best.matrix().filter(|_| sparse != a && !self.is_noisy)
            && loose_minor(self.target, matrix, self.tolerance)?.is_some()
            && let dense = self.verify(&a)?
            && let Some(matrix) = dense.matrix()
            && loose_minor(self.target, matrix, self.tolerance) == Ok(None)
        {
            return Ok(dense);
        }
        let residual = best.residual().unwrap_or(f64::INFINITY);
        let goal = if n <= MAX_FULLY_REFINED_ORDER {
            FULL_ACCURACY
        } else {
            self.tolerance.get().min(SUFFICIENT_ACCURACY) / 2.0
        };
        if best.matrix().is_some() && residual <= goal {
            return Ok(best);
        }
        let explained_by_noise = 100.0 * self.zero_threshold();
        if n > MAX_REFINED_ORDER || residual > self.max_residual.max(explained_by_noise) {
            return Ok(if best.matrix().is_some() || sparse == a { best } else { best.or(self.verify(&a)?) });
        }
        if has_off_diagonal_zero(&sparse) {
            let fitted = self.fit(sparse, Zeros::Fixed)?;
            best = better(best, self.verify(&fitted)?);
            if best.matrix().is_some() {
                return Ok(best);
            }
        }
        let mut fitted = self.fit(a, Zeros::Free)?;
        balance(&mut fitted);
        best = better(best, self.verify(&fitted)?);
        if best.residual().is_some_and(|residual| residual < MAX_RESIDUAL_TO_SPARSIFY * self.tolerance.get())
        {
            best = self.sparsify(&fitted)?.unwrap_or(best);
        }
        Ok(best)
    }

    /// Sets the small entries of a fitted matrix to zero and fits the others again. A fit leaves a larger
    /// error in an entry that hardly affects the minors, so several thresholds are tried, the largest first.
    fn sparsify(&mut self, a: &Array2<Complex64>) -> Result<Option<Outcome>, Error> {
        let usual = self.zero_threshold();
        let mut previous = None;
        for threshold in [(100.0 * usual).min(0.1), usual, usual / 1000.0] {
            let sparse = without_small_entries(a, threshold);
            if !has_off_diagonal_zero(&sparse) || previous.as_ref() == Some(&sparse) {
                continue;
            }
            previous = Some(sparse.clone());
            let fitted = self.fit(sparse, Zeros::Fixed)?;
            if let verified @ Outcome::Verified { .. } = self.verify(&fitted)? {
                return Ok(Some(verified));
            }
        }
        Ok(None)
    }

    /// Fits the entries by least squares. Noisy minors are always fitted last as they were given, because
    /// that is how the residual weights their errors.
    fn fit(&mut self, mut a: Array2<Complex64>, zeros: Zeros) -> Result<Array2<Complex64>, Error> {
        let is_unknown = |((i, j), entry): &((usize, usize), &Complex64)| {
            (i != j || self.is_noisy) && (zeros == Zeros::Free || **entry != Complex64::ZERO)
        };
        let unknowns: Vec<_> = a.indexed_iter().filter(is_unknown).map(|(position, _)| position).collect();
        if let Some(equations) = &self.shifted {
            equations.fit(&mut a, &unknowns, self.monitor)?;
        }
        if self.shifted.is_none() || self.is_noisy {
            Equations::given(self.target, self.rng).fit(&mut a, &unknowns, self.monitor)?;
        }
        Ok(a)
    }

    /// Verifies a symmetric or Hermitian form of `a` if one passes, and otherwise its balanced form.
    fn verify(&self, a: &Array2<Complex64>) -> Result<Outcome, Error> {
        for form in symmetric_forms(a, self.entry_error().min(MAX_ASYMMETRY)) {
            let outcome = self.target.verify(self.target.unscaled(&form), self.tolerance)?;
            if outcome.matrix().is_some() {
                return Ok(outcome);
            }
        }
        let unscaled = self.target.unscaled(&with_positive_tree(a));
        let mut balanced = unscaled.to_complex();
        balance(&mut balanced);
        let matrix = match unscaled {
            Matrix::Real(_) => Matrix::Real(balanced.mapv(|entry| entry.re)),
            _ => Matrix::Complex(balanced),
        };
        Ok(self.target.verify(matrix, self.tolerance)?)
    }
}

/// Overwrites the diagonal of the scaled matrix `a` with the given minors of order 1, so that it has no
/// error.
pub(crate) fn copy_diagonal(target: &Target<'_>, a: &mut Array2<Complex64>) {
    for (i, entry) in a.diag_mut().iter_mut().enumerate() {
        *entry = target.scaled(&Subset::from_iter([i])).unwrap_or(*entry);
    }
}

/// A subset whose minor passes verification only because it is small, and has a large relative error.
pub(crate) fn loose_minor(
    target: &Target<'_>,
    matrix: &Matrix,
    tolerance: Tolerance,
) -> Result<Option<Subset>, Error> {
    // The relative error must exceed both limits. Lower ones would report minors with ordinary cancellation.
    const TOLERANCE_MULTIPLE: f64 = 1e3;
    const MIN_RELATIVE_ERROR: f64 = 1e-4;
    Ok(target.loose_minor(matrix, (TOLERANCE_MULTIPLE * tolerance.get()).max(MIN_RELATIVE_ERROR))?)
}

fn has_off_diagonal_zero(a: &Array2<Complex64>) -> bool {
    a.indexed_iter().any(|((i, j), entry)| i != j && *entry == Complex64::ZERO)
}

/// Like [`Outcome::or`], but of two verified matrices it takes the one with the smaller residual.
fn better(first: Outcome, second: Outcome) -> Outcome {
    if second.matrix().is_some() && second.residual() < first.residual() { second } else { first.or(second) }
}
