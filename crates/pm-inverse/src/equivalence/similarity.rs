//! The search for a diagonal similarity between two matrices: exactly for fractions, and to a tolerance for
//! floats.

use ndarray::{Array2, ArrayRef2};
use pm_core::assignment::Number;
use pm_types::{Cancelled, Complex64, Monitor, Rational};

use super::result::Similarity;
use crate::forest::{Forest, similar};
use crate::scalar::SolverScalar;

/// The fraction of the tolerance that the difference constraints may use. For real entries it leaves room for
/// rounding. For complex ones it is below 1/√2, because modulus and phase are bounded separately. With larger
/// values, the diagonal that is found would fail the final check.
const REAL_MARGIN: f64 = 0.9999;
const COMPLEX_MARGIN: f64 = 0.7;

type Floats = ArrayRef2<Complex64>;

/// The diagonal of the D for which D·B·D⁻¹ equals `a` on a maximum-weight spanning forest.
fn matching_diagonal<T: SolverScalar>(
    a: &ArrayRef2<T>,
    b: &ArrayRef2<T>,
    weight: impl Fn(usize, usize) -> f64,
) -> Option<Vec<T>> {
    let ratio = |i: usize, j: usize| {
        let (numerator, denominator) =
            if weight(i, j) >= weight(j, i) { (&b[[i, j]], &a[[i, j]]) } else { (&a[[j, i]], &b[[j, i]]) };
        (!denominator.is_zero()).then(|| numerator.clone() / denominator)
    };
    Forest::new(a.nrows(), |i, j| weight(i, j).max(weight(j, i))).scales(ratio)
}

/// The similarity that maps `b` or its transpose to `a`, if there is one, in O(n²) operations.
pub(super) fn exact_similarity(a: &Array2<Rational>, b: &Array2<Rational>) -> Option<Similarity> {
    [false, true].into_iter().find_map(|transposed| {
        let b = if transposed { b.t().to_owned() } else { b.clone() };
        let diagonal = matching_diagonal(a, &b, |i, j| f64::from(!a[[i, j]].is_zero()))?;
        (similar(&b, &diagonal) == a)
            .then(|| Similarity { diagonal: diagonal.into_iter().map(Number::Exact).collect(), transposed })
    })
}

/// What the difference of two entries is relative to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    /// The larger of the two entries.
    Magnitude,
    /// The largest of those, |aⱼᵢ| and √|aᵢᵢ·aⱼⱼ|. This allows noise in place of a zero, and proves nothing.
    Scale,
}

/// Compares A with D·B·D⁻¹ for given diagonals D.
pub(super) struct Entrywise<'a> {
    pub(super) a: &'a Floats,
    pub(super) b: &'a Floats,
    pub(super) tolerance: f64,
    pub(super) measure: Measure,
}

impl Entrywise<'_> {
    /// Entry (i,j) of D·B·D⁻¹.
    fn transformed(&self, diagonal: &[Complex64], (i, j): (usize, usize)) -> Complex64 {
        match self.b[[i, j]] {
            entry if i == j || entry == Complex64::ZERO => entry,
            entry => entry * diagonal[i].fdiv(diagonal[j]),
        }
    }

    /// The positions at which the entries do not agree. One that has overflowed never agrees.
    pub(super) fn disagreements(&self, diagonal: &[Complex64]) -> impl Iterator<Item = (usize, usize)> {
        let a = self.a;
        let agrees = move |(i, j): (usize, usize)| {
            let (left, right) = (a[[i, j]], self.transformed(diagonal, (i, j)));
            let floor = match self.measure {
                Measure::Magnitude if right == Complex64::ZERO && self.b[[i, j]] != right => return false,
                Measure::Magnitude => 0.0,
                Measure::Scale => a[[j, i]].norm().max(a[[i, i]].norm().sqrt() * a[[j, j]].norm().sqrt()),
            };
            right.is_finite()
                && (left - right).norm() <= self.tolerance * left.norm().max(right.norm()).max(floor)
        };
        ndarray::indices(a.dim()).into_iter().filter(move |&position| !agrees(position))
    }

    /// The diagonal that matches the largest entries exactly.
    pub(super) fn forest_diagonal(&self) -> Option<Vec<Complex64>> {
        matching_diagonal(self.a, self.b, |i, j| self.a[[i, j]].l1_norm())
    }

    fn accepts(&self, diagonal: &[Complex64]) -> bool {
        diagonal.iter().all(|entry| entry.norm().is_normal()) && self.disagreements(diagonal).next().is_none()
    }

    /// Tries the identity, then the diagonal from a spanning forest, and then a correction of that.
    fn diagonal(&self, monitor: &Monitor) -> Result<Option<Vec<Complex64>>, Cancelled> {
        let identity = vec![Complex64::ONE; self.a.nrows()];
        if self.accepts(&identity) {
            return Ok(Some(identity));
        }
        match self.forest_diagonal() {
            Some(diagonal) if !self.accepts(&diagonal) => {
                Ok(self.spread_errors(diagonal, monitor)?.filter(|diagonal| self.accepts(diagonal)))
            }
            found => Ok(found),
        }
    }

    /// A forest puts the errors of a whole cycle on one entry. In logarithms, spreading them so that each is
    /// within the tolerance is a system of difference constraints. The Bellman–Ford algorithm solves it in
    /// O(n³) operations.
    fn spread_errors(
        &self,
        diagonal: Vec<Complex64>,
        monitor: &Monitor,
    ) -> Result<Option<Vec<Complex64>>, Cancelled> {
        let n = diagonal.len();
        let limit = -(-self.tolerance).ln_1p();
        let mut residuals = Vec::new();
        for ((i, j), &entry) in
            self.a.indexed_iter().filter(|((i, j), entry)| i != j && **entry != Complex64::ZERO)
        {
            let residual = entry.fdiv(self.transformed(&diagonal, (i, j))).ln();
            if !residual.is_finite() || residual.norm() > n as f64 * limit {
                return Ok(None);
            }
            residuals.push((i, j, residual));
        }
        let is_real = self.a.iter().chain(self.b).all(|entry| entry.im == 0.0);
        let limit = limit * if is_real { REAL_MARGIN } else { COMPLEX_MARGIN };
        let mut logs = vec![Complex64::ZERO; n];
        for round in 0..=n {
            monitor.report(round as u64, n as u64)?;
            let before = logs.clone();
            for &(i, j, residual) in &residuals {
                let least = |old: Complex64, bound: Complex64| {
                    let im = if is_real { 0.0 } else { old.im.min(bound.im + limit) };
                    Complex64::new(old.re.min(bound.re + limit), im)
                };
                logs[i] = least(logs[i], logs[j] + residual);
                logs[j] = least(logs[j], logs[i] - residual);
            }
            if logs == before {
                return Ok(Some(diagonal.iter().zip(&logs).map(|(entry, log)| entry * log.exp()).collect()));
            }
        }
        Ok(None)
    }
}

/// A similarity under which every entry has been checked to agree, if one is found.
pub(super) fn float_similarity(
    a: &Floats,
    b: &Floats,
    tolerance: f64,
    measure: Measure,
    monitor: &Monitor,
) -> Result<Option<Similarity>, Cancelled> {
    for (b, transposed) in [(b.view(), false), (b.t(), true)] {
        if let Some(diagonal) = (Entrywise { a, b: &b, tolerance, measure }).diagonal(monitor)? {
            return Ok(Some(Similarity {
                diagonal: diagonal.into_iter().map(Number::from).collect(),
                transposed,
            }));
        }
    }
    Ok(None)
}
