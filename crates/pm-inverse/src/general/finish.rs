//! From a float candidate to a verified matrix that people can read.

use ndarray::Array2;
use pm_core::assignment::{Matrix, Outcome};
use pm_types::{Complex64, Subset};

use super::Search;
use super::polish::Equations;
use crate::Error;
use crate::readable::{
    balance, largest_off_diagonal, symmetric_forms, with_positive_tree, without_small_entries,
};

/// Least squares on n² unknowns takes O(n⁶) operations a step.
pub(super) const LARGEST_POLISHED: usize = 24;

impl Search<'_> {
    /// Polishes on `shifted` if there are such equations, else on the given minors.
    /// A candidate whose residual is past `reach`, and past what noise explains, is given up at once.
    pub(super) fn finish(
        &mut self,
        mut a: Array2<Complex64>,
        shifted: Option<Equations>,
        reach: f64,
    ) -> Result<Outcome, Error> {
        if !a.iter().all(|entry| entry.is_finite()) {
            return Ok(Outcome::nothing_found());
        }
        super::copy_diagonal(self.target, &mut a);
        balance(&mut a);
        let a = with_positive_tree(&a);
        let imaginary = a.iter().map(|entry| entry.im.abs()).fold(0.0, f64::max);
        let mut best = Outcome::nothing_found();
        let nearly = (3.0 * self.tolerance.get().sqrt()).max(0.01);
        if self.target.is_real() && imaginary > 0.0 && imaginary <= nearly * largest_off_diagonal(&a) {
            best = self.refine(a.mapv(|entry| entry.re.into()), shifted.as_ref(), reach)?;
        }
        Ok(if best.matrix().is_some() { best } else { best.or(self.refine(a, shifted.as_ref(), reach)?) })
    }

    /// Prefers a matrix whose small entries are zeros, and polishes only as far as needed.
    fn refine(
        &mut self,
        mut a: Array2<Complex64>,
        shifted: Option<&Equations>,
        reach: f64,
    ) -> Result<Outcome, Error> {
        let (n, small) = (a.nrows(), (10.0 * self.tolerance.get()).clamp(1e-6, 0.03));
        let accurate = if n <= 10 { 1e-13 } else { self.tolerance.get().min(1e-10) / 2.0 };
        let sparse = without_small_entries(&a, small);
        let mut best = self.check(&sparse)?;
        // Small entries are not noise if a minor needs them.
        if let Some(matrix) = best.matrix().filter(|_| sparse != a && !self.is_noisy)
            && self.loose_minor(matrix)?.is_some()
            && let whole @ Outcome::Verified { .. } = self.check(&a)?
            && whole.matrix().map(|matrix| self.loose_minor(matrix)) == Some(Ok(None))
        {
            return Ok(whole);
        }
        let residual = best.residual().unwrap_or(f64::INFINITY);
        if best.matrix().is_some() && residual <= accurate {
            return Ok(best);
        }
        if n > LARGEST_POLISHED || residual > reach.max(100.0 * small) {
            return Ok(if best.matrix().is_some() || sparse == a { best } else { best.or(self.check(&a)?) });
        }
        let has_zeros = |sparse: &Array2<Complex64>| {
            sparse.indexed_iter().any(|((i, j), entry)| i != j && *entry == Complex64::ZERO)
        };
        if has_zeros(&sparse) {
            let polished = self.polished(sparse, shifted, true)?;
            best = better(best, self.check(&polished)?);
            if best.matrix().is_some() {
                return Ok(best);
            }
        }
        a = self.polished(a, shifted, false)?;
        balance(&mut a);
        let dense = better(best, self.check(&a)?);
        // Where the minors hardly feel an entry, least squares leaves more of it.
        let mut tried = None;
        for small in [(100.0 * small).min(0.1), small, small / 1000.0] {
            let sparse = without_small_entries(&a, small);
            if dense.residual().is_some_and(|residual| residual < 1e4 * self.tolerance.get())
                && has_zeros(&sparse)
                && tried.replace(sparse.clone()).as_ref() != Some(&sparse)
            {
                let polished = self.polished(sparse, shifted, true)?;
                if let verified @ Outcome::Verified { .. } = self.check(&polished)? {
                    return Ok(verified);
                }
            }
        }
        Ok(dense)
    }

    fn polished(
        &mut self,
        mut a: Array2<Complex64>,
        shifted: Option<&Equations>,
        keeps_zeros: bool,
    ) -> Result<Array2<Complex64>, Error> {
        let moves = |((i, j), entry): &((usize, usize), &Complex64)| {
            (i != j || self.is_noisy) && !(keeps_zeros && **entry == Complex64::ZERO)
        };
        let places: Vec<(usize, usize)> = a.indexed_iter().filter(moves).map(|(place, _)| place).collect();
        if let Some(equations) = shifted {
            equations.polish(&mut a, &places, self.monitor)?;
        }
        if shifted.is_none() || self.is_noisy {
            Equations::given(self.target, &mut self.rng).polish(&mut a, &places, self.monitor)?;
        }
        Ok(a)
    }

    pub(crate) fn loose_minor(&self, matrix: &Matrix) -> Result<Option<Subset>, Error> {
        Ok(self.target.loose_minor(matrix, (1e3 * self.tolerance.get()).max(1e-4))?)
    }

    /// Verifies the most readable form of `a` that passes.
    fn check(&self, a: &Array2<Complex64>) -> Result<Outcome, Error> {
        for form in symmetric_forms(a, (3.0 * self.tolerance.get().sqrt()).min(0.3)) {
            if let verified @ Outcome::Verified { .. } =
                self.target.verify(self.target.unscaled(&form), self.tolerance)?
            {
                return Ok(verified);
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

fn better(first: Outcome, second: Outcome) -> Outcome {
    if second.matrix().is_some() && second.residual() < first.residual() { second } else { first.or(second) }
}
