//! Proofs that no matrix has the given minors.
//!
//! Take a set of indices with a *root* r, for which every product aᵣᵢ·aᵢᵣ is certainly nonzero. Up to
//! diagonal similarity, every solution on the set has aᵣᵢ = 1. Each other pair of entries is then determined
//! up to a swap by its triangle with r, which leaves finitely many candidates. If the other minors within the
//! set rule out all of them, there is no solution. The computation is exact or in ball arithmetic, so it is a
//! proof.

use ndarray::Array2;
use pm_core::assignment::{Number, Outcome, Target};
use pm_types::{Monitor, Selection, Subset};

use super::enclosure::{Disc, Enclosure, determinant};
use crate::error::Error;

/// The fewest indices whose minors can contradict each other. Any 7 values are the minors of a 3×3 matrix.
const MIN_SET_SIZE: usize = 4;

/// The largest numbers of sets that are tried, and of candidates that one set may have. With lower limits,
/// more inconsistent inputs end as not found; with higher ones, every failed search takes longer.
const MAX_SETS: usize = 6000;
const MAX_CANDIDATES: usize = 64;

/// The largest number of supersets of the worst-fitting subset that are tried before all other sets.
const MAX_SUSPECT_SETS: usize = 32;

/// An implied minor is reported as real if its imaginary part is below this fraction of its modulus.
const NEGLIGIBLE_IMAGINARY_PART: f64 = 1e-12;

/// The result of testing one set of indices.
enum Trial<T> {
    /// The minor on `subset` ruled out the last candidates. The nearest value that they had is `implied`.
    Refuted { subset: Subset, within: Subset, implied: T },
    /// A candidate survives, or there are too many.
    Open,
    /// A square root cannot be represented in this arithmetic.
    Irrational,
}

/// Enumerates the candidates on `set`. Returns `None` if the set has no root or a needed minor is not given.
fn trial<T: Enclosure>(set: &Subset, minor: impl Fn(&Subset) -> Option<T>) -> Option<Trial<T>> {
    let on = |indices: &[usize]| minor(&indices.iter().copied().collect());
    let product = |i: usize, j: usize| Some(on(&[i])? * on(&[j])? - on(&[i, j])?);
    let smallest_product = |root: usize| {
        let mut others = set.iter().filter(|&&i| i != root);
        others.try_fold(f64::INFINITY, |least, &i| {
            product(root, i).filter(|w| w.reciprocal().is_some()).map(|w| least.min(w.magnitude()))
        })
    };
    let (root, _) = set
        .iter()
        .rev()
        .filter_map(|&root| Some((root, smallest_product(root)?)))
        .max_by(|a, b| a.1.total_cmp(&b.1))?;
    // The candidates are indexed by position in this list, so the root is at position 0.
    let indices: Vec<usize> = [root].into_iter().chain(set.iter().copied().filter(|&i| i != root)).collect();
    let global =
        |positions: &[usize]| positions.iter().map(|&position| indices[position]).collect::<Subset>();

    let mut start = Array2::from_elem((set.len(), set.len()), T::from_fraction(1, 1));
    for (position, &i) in indices.iter().enumerate() {
        start[[position, 0]] = product(root, i).unwrap_or_else(|| T::from_fraction(1, 1));
        start[[position, position]] = on(&[i])?;
    }
    let mut candidates = vec![start.clone()];
    // Drops the candidates that a minor rules out. If none is left, returns the nearest value that one had.
    let rule_out = |candidates: &mut Vec<Array2<T>>, positions: &[usize]| {
        let given = minor(&global(positions))?;
        let mut nearest: Option<(f64, T)> = None;
        candidates.retain(|a| {
            let Some(found) = determinant(
                positions.iter().map(|&i| positions.iter().map(|&j| a[[i, j]].clone()).collect()).collect(),
            ) else {
                return true;
            };
            let difference = found.clone() - given.clone();
            if nearest.as_ref().is_none_or(|(least, _)| difference.magnitude() < *least) {
                nearest = Some((difference.magnitude(), found));
            }
            difference.may_be_zero()
        });
        nearest.filter(|_| candidates.is_empty()).map(|(_, implied)| implied)
    };
    for (j, k) in (2..set.len()).flat_map(|k| (1..k).map(move |j| (j, k))) {
        let at = |i: usize, j: usize| start[[i, j]].clone();
        let across = product(indices[j], indices[k])?;
        let sum = minor(&global(&[0, j, k]))? - at(0, 0) * (at(j, j) * at(k, k) - across.clone())
            + at(j, j) * at(k, 0)
            + at(k, k) * at(j, 0);
        // The two cycles of the triangle on 0, j and k are half ± root.
        let half = sum * T::from_fraction(1, 2);
        let Some(roots) = (half.clone() * half.clone() - across * at(j, 0) * at(k, 0)).square_roots() else {
            return Some(Trial::Irrational);
        };
        let (over_k, over_j) = (at(k, 0).reciprocal()?, at(j, 0).reciprocal()?);
        let with = |a: &Array2<T>, root: &T| {
            let mut a = a.clone();
            a[[j, k]] = (half.clone() + root.clone()) * over_k.clone();
            a[[k, j]] = (half.clone() - root.clone()) * over_j.clone();
            a
        };
        // The transpose has the same minors, so the very first swap changes nothing.
        let roots = &roots[..if k == 2 { 1 } else { roots.len() }];
        candidates = candidates.iter().flat_map(|a| roots.iter().map(|root| with(a, root))).collect();
        let full_set = (j + 1 == k && k + 1 == set.len() && k > 3).then(|| Vec::from_iter(0..=k));
        for positions in (1..j).flat_map(|i| [vec![i, j, k], vec![0, i, j, k]]).chain(full_set) {
            if let Some(implied) = rule_out(&mut candidates, &positions) {
                return Some(Trial::Refuted {
                    subset: global(&positions),
                    within: global(&Vec::from_iter(0..=k)),
                    implied,
                });
            }
        }
        if candidates.len() > MAX_CANDIDATES {
            break;
        }
    }
    Some(Trial::Open)
}

/// The subset whose minor the closest candidate fits worst, and small supersets of it.
fn suspect_sets(target: &Target<'_>, best: &Outcome) -> Result<Vec<Subset>, Error> {
    let Outcome::NotFound { closest: Some((matrix, _)), .. } = best else { return Ok(Vec::new()) };
    let Some(worst) = target.residual(matrix)?.subset else { return Ok(Vec::new()) };
    let n = target.n();
    let added = MIN_SET_SIZE.saturating_sub(worst.len()).max(1);
    let mut sets = vec![worst.clone()];
    for first in 0..n.min(MAX_SUSPECT_SETS) {
        let others = (first..n).chain(0..first).filter(|i| !worst.contains(i));
        sets.push(worst.iter().copied().chain(others.take(added)).collect());
    }
    sets.retain(|set| set.len() >= MIN_SET_SIZE);
    Ok(sets)
}

/// Looks for a proof that holds even if each minor is off by `slack` times the denominator of its residual.
/// It tries the sets that the failed search `best` points to, and then all sets in ascending order of size.
pub(super) fn prove_inconsistent(
    target: &Target<'_>,
    best: &Outcome,
    slack: f64,
    monitor: &Monitor,
) -> Result<Option<Outcome>, Error> {
    let n = target.n();
    let inconsistent = |subset: Subset, within, implied| {
        target.given(&subset).map(|given| Outcome::inconsistent(subset, within, given, implied))
    };
    let disc = |subset: &Subset| {
        let minor = target.scaled(subset)?;
        Some(Disc::new(minor, slack * minor.norm().max(target.scaled_unit(subset))))
    };
    let by_size = (MIN_SET_SIZE..=n).filter_map(|size| Selection::order(size).subsets(n).ok()).flatten();
    for (done, set) in suspect_sets(target, best)?.into_iter().chain(by_size).take(MAX_SETS).enumerate() {
        monitor.report(done as u64, MAX_SETS as u64)?;
        if slack == 0.0 {
            match trial(&set, |subset| target.exact(subset)) {
                Some(Trial::Refuted { subset, within, implied }) => {
                    return Ok(inconsistent(subset, within, Number::Exact(implied)));
                }
                // Discs can enclose the irrational roots.
                Some(Trial::Irrational) => {}
                _ => continue,
            }
        }
        if let Some(Trial::Refuted { subset, within, mut implied }) = trial(&set, disc) {
            if target.is_real() && implied.centre.im.abs() <= NEGLIGIBLE_IMAGINARY_PART * implied.magnitude()
            {
                implied.centre.im = 0.0;
            }
            let implied = target.unscaled_minor(&subset, implied.centre);
            return Ok(inconsistent(subset, within, implied));
        }
    }
    Ok(None)
}
