//! Proving that no symmetric matrix has the minors, even if each is off by the tolerance.
//!
//! The pairs confine each entry of a solution to a small disc around ± the candidate's, and a
//! clear cycle picks the disc. Hadamard's inequality then bounds how far any minor can move.

use std::collections::BTreeSet;

use ndarray::Array2;
use pm_core::assignment::Outcome;
use pm_types::{Complex64, Subset};

use super::LARGEST_BLOCK;
use super::frame::{Frame, block};
use crate::plan::{Plan, subset_of};

struct Enclosure<'a> {
    a: Array2<Complex64>,
    frame: &'a Frame<'a>,
    tolerance: f64,
    /// The entries whose signs are not certain, each with its lower index first.
    unsigned: BTreeSet<[usize; 2]>,
}

/// A minor of the candidate, and its distance from the given one over what the tolerance explains.
#[derive(Clone, Copy)]
struct Gap {
    implied: Complex64,
    excess: f64,
}

impl Enclosure<'_> {
    fn given(&self, subset: &[usize]) -> Option<(Complex64, f64)> {
        let minor = self.frame.minor(&subset_of(subset))?;
        Some((minor, self.tolerance * minor.norm().max(1.0)))
    }

    fn radius(&self, i: usize, j: usize) -> Option<f64> {
        let (entry, (left, left_error)) = (self.a[[i, j]], self.given(&[i])?);
        if i == j {
            return Some(left_error + (entry - left).norm());
        }
        let ((right, right_error), (pair, pair_error)) = (self.given(&[j])?, self.given(&[i, j])?);
        let of_product = (left.norm() + left_error) * right_error + right.norm() * left_error;
        let of_square = of_product + pair_error + (left * right - pair - entry * entry).norm();
        let of_sign = if self.unsigned.contains(&[i.min(j), i.max(j)]) { 2.0 * entry.norm() } else { 0.0 };
        Some(of_square.sqrt().min(of_square / entry.norm()) + of_sign)
    }

    fn gap(&self, subset: &[usize]) -> Option<Gap> {
        let (given, error) = self.given(subset).filter(|_| subset.len() <= LARGEST_BLOCK)?;
        let (mut lengths, mut widened) = (1.0, 1.0);
        for &i in subset {
            let length = subset.iter().map(|&j| self.a[[i, j]].norm_sqr()).sum::<f64>().sqrt();
            let radius =
                subset.iter().map(|&j| Some(self.radius(i, j)?.powi(2))).sum::<Option<f64>>()?.sqrt();
            (lengths, widened) = (lengths * length, widened * (length * (1.0 + 1e-14) + radius));
        }
        let implied = block(&self.a, subset).lu().determinant();
        Some(Gap { implied, excess: (given - implied).norm() / (widened - lengths + error) })
            .filter(|gap| gap.excess.is_finite())
    }

    fn flip(&mut self, [i, j]: [usize; 2]) {
        (self.a[[i, j]], self.a[[j, i]]) = (-self.a[[i, j]], -self.a[[i, j]]);
    }

    fn contradiction(&self, subset: Subset, within: Subset, gap: Gap) -> Option<Outcome> {
        let (given, implied) =
            (self.frame.target.given(&subset)?, self.frame.unscaled_minor(&subset, gap.implied));
        (gap.excess > 1.0).then(|| Outcome::inconsistent(subset, within, given, implied))
    }
}

/// Tries the cycles of `plan`, which gave `a` its signs, and then the subsets of `worst`.
pub(super) fn refute(
    a: Array2<Complex64>,
    plan: &Plan,
    worst: Subset,
    frame: &Frame<'_>,
    tolerance: f64,
) -> Option<Outcome> {
    let mut enclosure =
        Enclosure { a, frame, tolerance: tolerance + 4.0 * f64::EPSILON, unsigned: BTreeSet::new() };
    for cycle in &plan.cycles {
        let (first, last) = (cycle[0], cycle[cycle.len() - 1]);
        let closing = [first.min(last), first.max(last)];
        let chosen = enclosure.gap(cycle);
        enclosure.flip(closing);
        let is_clear = enclosure.gap(cycle).is_some_and(|rejected| rejected.excess > 1.0);
        enclosure.flip(closing);
        if !is_clear {
            enclosure.unsigned.insert(closing);
        } else if let Some(proof) =
            chosen.and_then(|gap| enclosure.contradiction(subset_of(cycle), subset_of(cycle), gap))
        {
            return Some(proof);
        }
    }
    // The bound is tighter on a smaller set, which is also the plainer witness.
    let (mut gap, mut subset) = (enclosure.gap(&worst)?, worst);
    for member in subset.clone().iter() {
        let rest: Subset = subset.iter().copied().filter(|index| index != member).collect();
        if let Some(smaller) = enclosure.gap(&rest).filter(|smaller| smaller.excess > gap.excess.min(1.0)) {
            (gap, subset) = (smaller, rest);
        }
    }
    enclosure.contradiction(subset, (0..frame.target.n()).collect(), gap)
}
