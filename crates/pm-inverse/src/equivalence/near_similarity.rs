//! Diagonal similarities that make the entries of two float matrices agree to a tolerance.

use ndarray::ArrayRef2;
use pm_core::assignment::Number;
use pm_types::{Cancelled, Complex64, Monitor};

use super::{Similarity, matching_diagonal};

type Floats = ArrayRef2<Complex64>;

/// What the difference of two entries is measured against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    /// The larger of the two entries.
    Size,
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
    fn moved(&self, diagonal: &[Complex64], (i, j): (usize, usize)) -> Complex64 {
        match self.b[[i, j]] {
            entry if i == j || entry == Complex64::ZERO => entry,
            entry => entry * diagonal[i].fdiv(diagonal[j]),
        }
    }

    /// The positions at which the entries do not agree. One that has overflowed never agrees.
    pub(super) fn disagreements(&self, diagonal: &[Complex64]) -> impl Iterator<Item = (usize, usize)> {
        let a = self.a;
        let agrees = move |(i, j): (usize, usize)| {
            let (left, right) = (a[[i, j]], self.moved(diagonal, (i, j)));
            let floor = match self.measure {
                Measure::Size if right == Complex64::ZERO && self.b[[i, j]] != right => return false,
                Measure::Size => 0.0,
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

    /// A forest puts the errors of a whole cycle on one entry. In logarithms, spreading them so that each
    /// is within the tolerance is a system of difference constraints, which Bellman and Ford's method solves.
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
            let residual = entry.fdiv(self.moved(&diagonal, (i, j))).ln();
            if !residual.is_finite() || residual.norm() > n as f64 * limit {
                return Ok(None);
            }
            residuals.push((i, j, residual));
        }
        // The margins are for rounding, and for a square of moduli and phases within the disc of the tolerance.
        let is_real = self.a.iter().chain(self.b).all(|entry| entry.im == 0.0);
        let limit = limit * if is_real { 0.9999 } else { 0.7 };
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
pub(super) fn similarity(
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
