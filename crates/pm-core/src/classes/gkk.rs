//! The Hadamard–Fischer inequalities of a P-matrix, in constant memory.
//!
//! By Sylvester's identity, p(S+i)·p(S+j) − p(S)·p(S+i+j) is the product of the
//! minors on rows S+i, columns S+j and on rows S+j, columns S+i. For one pair i, j,
//! those are principal minors of two bordered matrices, whose signs are enumerated together.

use ndarray::ArrayRef2;
use pm_types::{Rational, Sign, Subset, Verdict};

use super::decision::{Proof, Witness};
use super::positivity::Search;
use super::signs::{SignProblem, SignWorker};
use super::structure::{
    general_submatrix, irreducible_components, positive_off_diagonal, submatrix, symmetric_rescaling, within,
};
use crate::enumeration::threads::Worker;
use crate::error::Error;

/// A violation is checked at all 2^k extreme diagonals within the tolerance for a subset of up to
/// this size k. For a larger subset the verdict is undecided.
const LARGEST_BOX: usize = 12;

/// Violations tend to show on small subsets, so all pairs are first tried on this many leading
/// indices. Moving it changes which witness is found.
const FIRST_PASS_ORDER: usize = 12;

/// The inequality for `subset` and `pair`, if it fails by more than `slack` of its left side.
pub(super) fn violation(
    minor: impl Fn(&Subset) -> Result<Rational, Error>,
    subset: Subset,
    pair: [usize; 2],
    slack: &Rational,
) -> Result<Option<Witness>, Error> {
    let with = |extra: &[usize]| minor(&subset.iter().chain(extra).copied().collect());
    let (left, right) = (with(&pair[..1])? * with(&pair[1..])?, with(&[])? * with(&pair)?);
    let allowed = num_traits::Signed::abs(&left) * slack;
    Ok((&right - &left > allowed).then_some(Witness::Inequality { subset, pair, left, right }))
}

fn violation_in(
    a: &ArrayRef2<Rational>,
    subset: Subset,
    pair: [usize; 2],
    slack: &Rational,
) -> Result<Option<Witness>, Error> {
    violation(|subset| Ok(pm_exact::determinant(&submatrix(a, subset))?), subset, pair, slack)
}

fn pairs(n: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..n).flat_map(|j| (0..j).map(move |i| [i, j]))
}

/// A violation with S empty, which the entries show directly.
pub(super) fn violation_in_entries(
    a: &ArrayRef2<Rational>,
    slack: &Rational,
) -> Result<Option<Witness>, Error> {
    let mut opposite =
        pairs(a.nrows()).filter(|&[i, j]| Sign::of(&a[[i, j]]) * Sign::of(&a[[j, i]]) == Sign::Negative);
    opposite.find_map(|pair| violation_in(a, Subset::default(), pair, slack).transpose()).transpose()
}

impl Search {
    /// The verdict on the inequalities, and `AllMinors` if that needed all minors.
    pub(super) fn inequalities(
        &self,
        a: &ArrayRef2<Rational>,
        slack: &Rational,
    ) -> Result<(Verdict<Witness>, Proof), Error> {
        let mut verdict = Verdict::Holds;
        let mut proof = Proof::Entries;
        for component in irreducible_components(a).into_iter().filter(|component| component.len() > 2) {
            let part = submatrix(a, &component);
            // Positive definite matrices and M-matrices are GKK.
            if positive_off_diagonal(&part).is_none() || symmetric_rescaling(&part).is_some() {
                continue;
            }
            proof = Proof::AllMinors;
            let first_pass = (component.len() > FIRST_PASS_ORDER).then_some(FIRST_PASS_ORDER);
            for len in first_pass.into_iter().chain([component.len()]) {
                if len > self.max_enumerated_order {
                    verdict = Verdict::Undecided;
                    continue;
                }
                for pair in pairs(len) {
                    let others: Vec<usize> = (0..len).filter(|position| !pair.contains(position)).collect();
                    if let Some(witness) = self.violation_of_pair(
                        a,
                        &within(&component, &others),
                        pair.map(|i| component[i]),
                        slack,
                    )? {
                        return Ok((Verdict::Fails(witness), proof));
                    }
                }
            }
        }
        Ok((verdict, proof))
    }

    /// Whether a violated inequality is proved to fail for all diagonals within the relative `slack`.
    /// The two bordered minors are multilinear in the diagonal, so the vertices of that box decide their signs.
    pub(super) fn fails_throughout_tolerance(
        &self,
        a: &ArrayRef2<Rational>,
        witness: &Witness,
        slack: &Rational,
    ) -> Result<bool, Error> {
        let Witness::Inequality { subset, pair: [i, j], .. } = witness else { return Ok(true) };
        if slack.is_zero() || subset.len() > LARGEST_BOX {
            return Ok(slack.is_zero());
        }
        let factors = [Rational::ONE - slack, Rational::ONE + slack];
        for (row, col) in [(*i, *j), (*j, *i)] {
            let with = |last: usize| subset.iter().copied().chain([last]).collect::<Vec<_>>();
            let bordered = general_submatrix(a, &with(row), &with(col));
            let sign = Sign::of(&pm_exact::determinant(&bordered)?);
            for vertex in 0..1_u64 << subset.len() {
                self.settings.monitor.report(vertex, 1 << subset.len())?;
                let mut moved = bordered.clone();
                (0..subset.len()).for_each(|k| moved[[k, k]] *= &factors[(vertex >> k & 1) as usize]);
                if Sign::of(&pm_exact::determinant(&moved)?) != sign {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn violation_of_pair(
        &self,
        a: &ArrayRef2<Rational>,
        others: &Subset,
        [i, j]: [usize; 2],
        slack: &Rational,
    ) -> Result<Option<Witness>, Error> {
        let bordered = |row: usize, col: usize| {
            let with = |last: usize| others.iter().copied().chain([last]).collect::<Vec<_>>();
            SignProblem::new(&general_submatrix(a, &with(row), &with(col)), &self.settings)
        };
        let (upper, lower) = (bordered(i, j)?, bordered(j, i)?);
        // The subsets with the border are the second half of the binary order.
        let plan = upper.plan();
        let schedule = upper.schedule(plan.chunks() / 2..plan.chunks());
        let search = |upper: &mut SignWorker<'_>,
                      lower: &mut SignWorker<'_>,
                      chunks: std::ops::Range<u64>| {
            for chunk in chunks {
                let (upper, lower) = (upper.signs(chunk)?, lower.signs(chunk)?);
                let opposite =
                    || upper.iter().zip(lower).map(|(&upper, &lower)| upper as i8 * (lower as i8) < 0);
                if !opposite().fold(false, |any, opposite| any | opposite) {
                    continue;
                }
                for (offset, _) in opposite().enumerate().filter(|&(_, opposite)| opposite) {
                    if let Some((&border, subset)) = plan.subset(plan.minor_index(chunk, offset)).split_last()
                        && border == others.len()
                        && let Some(witness) = violation_in(a, within(others, subset), [i, j], slack)?
                    {
                        return Ok(Some(witness));
                    }
                }
            }
            Ok(None)
        };
        let new_worker = || -> Worker<'_, _> {
            let (mut upper, mut lower) = (upper.worker(), lower.worker());
            Box::new(move |chunks| search(&mut upper, &mut lower, chunks))
        };
        self.settings.executor().find(schedule, &new_worker)
    }
}
