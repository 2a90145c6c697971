//! Proof that no matrix has the given minors.
//!
//! Take a set with a root r whose products aᵣᵢ·aᵢᵣ are all surely nonzero. Up to diagonal
//! similarity, every solution on the set has aᵣᵢ = 1, and then each other pair of entries
//! is fixed up to a swap by its triangle with r. That leaves finitely many candidates.
//! If the set's other minors rule out all of them, there is no solution.

use ndarray::Array2;
use pm_core::assignment::{Number, Outcome};
use pm_types::{Selection, Subset};

use super::Search;
use super::enclosure::{Disc, Enclosure, determinant};
use crate::Error;

/// How many sets are tried, by rising size, and how many candidates one may have.
const SETS: usize = 6000;
const CANDIDATES: usize = 64;

enum Trial<T> {
    Refuted {
        subset: Subset,
        within: Subset,
        implied: T,
    },
    /// A candidate survives, or there are too many, or the set has no root.
    Open,
    /// A square root is not of the type.
    Irrational,
}

fn trial<T: Enclosure>(set: &Subset, minor: impl Fn(&Subset) -> Option<T>) -> Option<Trial<T>> {
    let on = |indices: &[usize]| minor(&indices.iter().copied().collect());
    let product = |i: usize, j: usize| Some(on(&[i])? * on(&[j])? - on(&[i, j])?);
    let weakest = |root: usize| {
        let mut others = set.iter().filter(|&&i| i != root);
        others.try_fold(f64::INFINITY, |least, &i| {
            product(root, i).filter(|w| w.reciprocal().is_some()).map(|w| least.min(w.size()))
        })
    };
    let (root, _) = set
        .iter()
        .rev()
        .filter_map(|&root| Some((root, weakest(root)?)))
        .max_by(|a, b| a.1.total_cmp(&b.1))?;
    let indices: Vec<usize> = [root].into_iter().chain(set.iter().copied().filter(|&i| i != root)).collect();
    let global = |places: &[usize]| places.iter().map(|&place| indices[place]).collect::<Subset>();

    let mut start = Array2::from_elem((set.len(), set.len()), T::ratio(1, 1));
    for (place, &i) in indices.iter().enumerate() {
        start[[place, 0]] = product(root, i).unwrap_or_else(|| T::ratio(1, 1));
        start[[place, place]] = on(&[i])?;
    }
    let mut candidates = vec![start.clone()];
    // Drops the candidates that a minor rules out, and gives the nearest value if none is left.
    let sift = |candidates: &mut Vec<Array2<T>>, places: &[usize]| {
        let (given, mut nearest) = (minor(&global(places))?, None::<(f64, T)>);
        candidates.retain(|a| {
            let Some(found) = determinant(
                places.iter().map(|&i| places.iter().map(|&j| a[[i, j]].clone()).collect()).collect(),
            ) else {
                return true;
            };
            let gap = found.clone() - given.clone();
            if nearest.as_ref().is_none_or(|(least, _)| gap.size() < *least) {
                nearest = Some((gap.size(), found));
            }
            gap.may_be_zero()
        });
        nearest.filter(|_| candidates.is_empty()).map(|(_, implied)| implied)
    };
    for (j, k) in (2..set.len()).flat_map(|k| (1..k).map(move |j| (j, k))) {
        let at = |i: usize, j: usize| start[[i, j]].clone();
        let across = product(indices[j], indices[k])?;
        let sum = minor(&global(&[0, j, k]))? - at(0, 0) * (at(j, j) * at(k, k) - across.clone())
            + at(j, j) * at(k, 0)
            + at(k, k) * at(j, 0);
        let half = sum * T::ratio(1, 2);
        let Some(roots) = (half.clone() * half.clone() - across * at(j, 0) * at(k, 0)).square_roots() else {
            return Some(Trial::Irrational);
        };
        let (over_k, over_j) = (at(k, 0).reciprocal()?, at(j, 0).reciprocal()?);
        let with = |a: &Array2<T>, root: &T| {
            let mut a = a.clone();
            (a[[j, k]], a[[k, j]]) = (
                (half.clone() + root.clone()) * over_k.clone(),
                (half.clone() - root.clone()) * over_j.clone(),
            );
            a
        };
        // The transpose has the same minors, so the very first swap changes nothing.
        let roots = &roots[..if k == 2 { 1 } else { roots.len() }];
        candidates = candidates.iter().flat_map(|a| roots.iter().map(|root| with(a, root))).collect();
        let whole = (j + 1 == k && k + 1 == set.len() && k > 3).then(|| Vec::from_iter(0..=k));
        for places in (1..j).flat_map(|i| [vec![i, j, k], vec![0, i, j, k]]).chain(whole) {
            if let Some(implied) = sift(&mut candidates, &places) {
                return Some(Trial::Refuted {
                    subset: global(&places),
                    within: global(&Vec::from_iter(0..=k)),
                    implied,
                });
            }
        }
        if candidates.len() > CANDIDATES {
            break;
        }
    }
    Some(Trial::Open)
}

impl Search<'_> {
    /// Each minor may be off by `slack` of the residual's denominator. The minor that
    /// `best` fits worst is the first suspect.
    pub(super) fn refute(&self, best: &Outcome, slack: f64) -> Result<Option<Outcome>, Error> {
        let (target, n) = (self.target, self.target.n());
        let mut suspects = Vec::new();
        if let Outcome::NotFound { closest: Some((matrix, _)), .. } = best
            && let Some(worst) = target.residual(matrix)?.subset
        {
            let padded = |extra: usize| {
                let others = (extra..n).chain(0..extra).filter(|i| !worst.contains(i));
                worst
                    .iter()
                    .copied()
                    .chain(others.take(4_usize.saturating_sub(worst.len()).max(1)))
                    .collect::<Subset>()
            };
            suspects.extend(
                [worst.clone()].into_iter().chain((0..n.min(32)).map(padded)).filter(|set| set.len() >= 4),
            );
        }
        let by_size = (4..=n).filter_map(|size| Selection::order(size).subsets(n).ok()).flatten();
        for (count, set) in suspects.into_iter().chain(by_size).take(SETS).enumerate() {
            self.monitor.report(count as u64, SETS as u64)?;
            let refuted = |subset: Subset, within, implied| {
                target.given(&subset).map(|given| Outcome::inconsistent(subset, within, given, implied))
            };
            if slack == 0.0 {
                match trial(&set, |subset| target.exact(subset)) {
                    Some(Trial::Refuted { subset, within, implied }) => {
                        return Ok(refuted(subset, within, Number::Exact(implied)));
                    }
                    Some(Trial::Irrational) => {}
                    _ => continue,
                }
            }
            let disc = |subset: &Subset| {
                target
                    .scaled(subset)
                    .map(|minor| Disc::new(minor, slack * minor.norm().max(target.scaled_unit(subset))))
            };
            if let Some(Trial::Refuted { subset, within, mut implied }) = trial(&set, disc) {
                if target.is_real() && implied.centre.im.abs() <= 1e-12 * implied.size() {
                    implied.centre.im = 0.0;
                }
                let implied = target.unscaled_minor(&subset, implied.centre);
                return Ok(refuted(subset, within, implied));
            }
        }
        Ok(None)
    }
}
