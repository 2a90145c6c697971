//! Proofs that no symmetric matrix has the given minors, even if each is off by the tolerance.
//!
//! The minors of order 2 confine each entry of a solution to a small disc around the candidate's entry or its
//! negative, and a cycle with a certain sign selects the disc. Hadamard's inequality then bounds how far any
//! minor of a solution can be from that of the candidate.

use std::collections::BTreeSet;

use ndarray::Array2;
use pm_core::assignment::Outcome;
use pm_types::{Complex64, Lu, Subset};

use super::MAX_SUBMATRIX_ORDER;
use super::scaling::Scaling;
use crate::cycle_basis::{CycleBasis, subset_of};

/// A factor on each row norm that covers the rounding errors of the determinant. Without it, a proof could
/// rest on them.
const ROUNDING_MARGIN: f64 = 1.0 + 1e-14;

/// The scaled candidate `a`, as the centre of a set that contains every solution.
struct Enclosure<'a> {
    a: Array2<Complex64>,
    scaling: &'a Scaling<'a>,
    tolerance: f64,
    /// The entries whose signs are not certain, each with its lower index first.
    unsigned: BTreeSet<[usize; 2]>,
}

/// A minor of the candidate, and its distance from the given minor divided by the distance that the tolerance
/// explains.
#[derive(Clone, Copy)]
struct Discrepancy {
    implied: Complex64,
    excess: f64,
}

impl Enclosure<'_> {
    /// The scaled minor on `subset`, and the error that it may have.
    fn given(&self, subset: &[usize]) -> Option<(Complex64, f64)> {
        let minor = self.scaling.minor(&subset_of(subset))?;
        Some((minor, self.tolerance * minor.norm().max(1.0)))
    }

    /// A bound on the distance between entry (i,j) of the candidate and of any solution.
    fn radius(&self, i: usize, j: usize) -> Option<f64> {
        let entry = self.a[[i, j]];
        let (left, left_error) = self.given(&[i])?;
        if i == j {
            return Some(left_error + (entry - left).norm());
        }
        let (right, right_error) = self.given(&[j])?;
        let (pair, pair_error) = self.given(&[i, j])?;
        let of_product = (left.norm() + left_error) * right_error + right.norm() * left_error;
        let of_square = of_product + pair_error + (left * right - pair - entry * entry).norm();
        let of_sign = if self.unsigned.contains(&[i.min(j), i.max(j)]) { 2.0 * entry.norm() } else { 0.0 };
        Some(of_square.sqrt().min(of_square / entry.norm()) + of_sign)
    }

    fn discrepancy(&self, subset: &[usize]) -> Option<Discrepancy> {
        let (given, error) = self.given(subset).filter(|_| subset.len() <= MAX_SUBMATRIX_ORDER)?;
        // If rows with the norms lᵢ change by at most rᵢ, the determinant changes by at most ∏(lᵢ + rᵢ) −
        // ∏lᵢ.
        let (mut lengths, mut widened) = (1.0, 1.0);
        for &i in subset {
            let length = subset.iter().map(|&j| self.a[[i, j]].norm_sqr()).sum::<f64>().sqrt();
            let radius =
                subset.iter().map(|&j| Some(self.radius(i, j)?.powi(2))).sum::<Option<f64>>()?.sqrt();
            lengths *= length;
            widened *= length * ROUNDING_MARGIN + radius;
        }
        let implied = Lu::new(subset.len(), |i, j| self.a[[subset[i], subset[j]]]).determinant();
        Some(Discrepancy { implied, excess: (given - implied).norm() / (widened - lengths + error) })
            .filter(|discrepancy| discrepancy.excess.is_finite())
    }

    fn flip(&mut self, [i, j]: [usize; 2]) {
        (self.a[[i, j]], self.a[[j, i]]) = (-self.a[[i, j]], -self.a[[i, j]]);
    }

    fn contradiction(&self, subset: Subset, within: Subset, discrepancy: Discrepancy) -> Option<Outcome> {
        let given = self.scaling.target.given(&subset)?;
        let implied = self.scaling.unscaled_minor(&subset, discrepancy.implied);
        (discrepancy.excess > 1.0).then(|| Outcome::inconsistent(subset, within, given, implied))
    }
}

/// Tries the cycles of `basis`, which gave `a` its signs, and then the subsets of `worst`.
pub(super) fn prove_inconsistent(
    a: Array2<Complex64>,
    basis: &CycleBasis,
    worst: Subset,
    scaling: &Scaling<'_>,
    tolerance: f64,
) -> Option<Outcome> {
    let mut enclosure =
        Enclosure { a, scaling, tolerance: tolerance + 4.0 * f64::EPSILON, unsigned: BTreeSet::new() };
    for cycle in &basis.cycles {
        let (first, last) = (cycle[0], cycle[cycle.len() - 1]);
        let closing = [first.min(last), first.max(last)];
        let chosen = enclosure.discrepancy(cycle);
        enclosure.flip(closing);
        let is_certain = enclosure.discrepancy(cycle).is_some_and(|rejected| rejected.excess > 1.0);
        enclosure.flip(closing);
        if !is_certain {
            enclosure.unsigned.insert(closing);
        } else if let Some(proof) = chosen
            .and_then(|discrepancy| enclosure.contradiction(subset_of(cycle), subset_of(cycle), discrepancy))
        {
            return Some(proof);
        }
    }
    // The bound is tighter on a smaller set, which is also the simpler witness.
    let mut discrepancy = enclosure.discrepancy(&worst)?;
    let mut subset = worst;
    for member in subset.clone().iter() {
        let rest: Subset = subset.iter().copied().filter(|index| index != member).collect();
        if let Some(smaller) =
            enclosure.discrepancy(&rest).filter(|smaller| smaller.excess > discrepancy.excess.min(1.0))
        {
            (discrepancy, subset) = (smaller, rest);
        }
    }
    enclosure.contradiction(subset, (0..scaling.target.n()).collect(), discrepancy)
}
