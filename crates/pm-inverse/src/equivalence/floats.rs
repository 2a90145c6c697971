//! Equivalence of matrices of floats.
//!
//! Without a diagonal similarity, three searches propose subsets on which the minors may differ: the small
//! subsets, the cycles through entries that disagree, and a subset found at random points.
//! [`differing_minors`] then judges each one.

use std::collections::VecDeque;

use ndarray::Array2;
use pm_core::assignment::{Difference, decoupled_floats, differing_minors, minor_accuracy};
use pm_core::{Query, Selection};
use pm_types::{Complex64, InputError, Monitor, SignedLog, Subset, Tolerance, Verdict};
use rand::SeedableRng;

use super::random_points::determinants_differ;
use super::result::{Comparison, Equivalence};
use super::similarity::{Entrywise, Measure, float_similarity};
use crate::error::Error;
use crate::scalar::submatrix;
use rand::rngs::ChaCha8Rng;

/// Up to this order all minors are compared, so that no difference is missed. Raising it by 1 doubles that
/// cost.
const EXHAUSTIVE_ORDER: usize = 16;

/// Above that order, the minors of order 2 at most are compared, and further orders while the count stays
/// within this limit. A lower limit leaves more differences to the less sensitive random points.
const MAX_SMALL_MINORS: u64 = 200_000;

/// The largest number of disagreeing entries for which the minor on a shortest cycle is compared.
const MAX_CYCLES: usize = 32;

/// A bound on the relative difference that rounding can hide in two logarithms, per unit of their magnitude.
/// With a smaller bound, [`may_differ`] could filter out a true difference.
const LOGARITHM_ROUNDING: f64 = 4.0 * f64::EPSILON;

type Pair = [Array2<Complex64>; 2];

/// The options of a comparison in floats.
pub(super) struct FloatComparer<'a> {
    pub(super) tolerance: Tolerance,
    pub(super) seed: u64,
    pub(super) monitor: &'a Monitor,
}

impl FloatComparer<'_> {
    /// Compares two square matrices of the same order.
    pub(super) fn compare(&self, a: &Array2<Complex64>, b: &Array2<Complex64>) -> Result<Equivalence, Error> {
        if let Some(((row, col), _)) =
            a.indexed_iter().chain(b.indexed_iter()).find(|(_, entry)| !entry.is_finite())
        {
            return Err(InputError::NotFinite { row, col }.into());
        }
        let similar = |measure| float_similarity(a, b, self.entry_tolerance(), measure, self.monitor);
        if let similarity @ Some(_) = similar(Measure::Magnitude)? {
            return Ok(Equivalence { verdict: Verdict::Holds, similarity, method: Comparison::Similarity });
        }
        let (verdict, method) = self.by_minors(&[decoupled_floats(a), decoupled_floats(b)])?;
        let similarity = if verdict == Verdict::Holds { similar(Measure::Scale)? } else { None };
        Ok(Equivalence { verdict, similarity, method })
    }

    /// The tolerance on entries. It has a lower bound, because applying a similarity rounds each entry a few
    /// times.
    fn entry_tolerance(&self) -> f64 {
        self.tolerance.get().max(4.0 * f64::EPSILON)
    }

    /// Compares two matrices whose entries between different irreducible components have been set to zero.
    fn by_minors(&self, pair: &Pair) -> Result<(Verdict<Difference>, Comparison), Error> {
        let n = pair[0].nrows();
        let all = Subset::from_iter(0..n);
        if float_similarity(&pair[0], &pair[1], self.entry_tolerance(), Measure::Magnitude, self.monitor)?
            .is_some()
        {
            return Ok((Verdict::Holds, Comparison::Similarity));
        }
        let fits = |&order: &usize| {
            Selection::max_order(order).count(n).is_ok_and(|count| count <= MAX_SMALL_MINORS)
        };
        let order = if n <= EXHAUSTIVE_ORDER { n } else { (3..n).take_while(fits).last().unwrap_or(2) };
        // Most differences show in a pair. Near low rank, the larger minors are very expensive to certify.
        if (3..n).contains(&order)
            && let Some(difference) = self.first_difference(pair, &all, 2)?
        {
            return Ok((Verdict::Fails(difference), Comparison::AllMinors));
        }
        match self.first_difference(pair, &all, order)? {
            Some(difference) => return Ok((Verdict::Fails(difference), Comparison::AllMinors)),
            None if order == n => return Ok((Verdict::Holds, Comparison::AllMinors)),
            None => {}
        }
        for cycle in self.suspect_cycles(pair).into_iter().filter(|cycle| cycle.len() > order) {
            if let Some(difference) = self.difference_within(pair, &cycle)? {
                return Ok((Verdict::Fails(difference), Comparison::Cycle));
            }
        }
        Ok((self.at_random_points(pair, &all)?, Comparison::RandomPoints))
    }

    fn difference_on(&self, [a, b]: &Pair, subset: &Subset) -> Result<Option<Difference>, Error> {
        Ok(differing_minors(&|position| [a[position], b[position]], subset, self.tolerance, self.monitor)?)
    }

    /// The first difference on a subset of `set` if that is small, and otherwise the difference on `set`
    /// itself.
    fn difference_within(&self, pair: &Pair, set: &Subset) -> Result<Option<Difference>, Error> {
        if set.len() <= EXHAUSTIVE_ORDER {
            self.first_difference(pair, set, set.len())
        } else {
            self.difference_on(pair, set)
        }
    }

    /// The first difference in binary order, among the subsets of `set` with at most `order` members.
    fn first_difference(&self, pair: &Pair, set: &Subset, order: usize) -> Result<Option<Difference>, Error> {
        let selection = if order == set.len() { Selection::all() } else { Selection::max_order(order) };
        let logarithms = |matrix: &Array2<Complex64>| {
            let part = submatrix(matrix, set);
            let mut query =
                Query::logarithms(&part).selection(selection.clone()).monitor(self.monitor.clone());
            if let Some(accuracy) = minor_accuracy(self.tolerance) {
                query = query.tolerance(accuracy);
            }
            query.to_vec()
        };
        let (left, right) = (logarithms(&pair[0])?, logarithms(&pair[1])?);
        for (position, subset) in selection.subsets(set.len())?.enumerate() {
            // The sensitivity of a minor is at least its order times its modulus.
            if may_differ(left[position], right[position], self.tolerance.get() * subset.len() as f64) {
                self.monitor.report(position as u64, left.len() as u64)?;
                let subset = subset.iter().map(|&member| set[member]).collect();
                if let found @ Some(_) = self.difference_on(pair, &subset)? {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// A shortest cycle through each entry that no similarity matches. In a sparse matrix, one long cycle can
    /// hold the only difference, and have too little weight to show at a random point.
    fn suspect_cycles(&self, [a, b]: &Pair) -> Vec<Subset> {
        let entrywise = Entrywise { a, b, tolerance: self.entry_tolerance(), measure: Measure::Magnitude };
        let diagonal = entrywise.forest_diagonal().unwrap_or_else(|| vec![Complex64::ONE; a.nrows()]);
        let joins = |i: usize, j: usize| a[[i, j]] != Complex64::ZERO || b[[i, j]] != Complex64::ZERO;
        let suspects = entrywise.disagreements(&diagonal).take(MAX_CYCLES);
        let mut cycles: Vec<Subset> =
            suspects.filter_map(|(i, j)| shortest_path(a.nrows(), joins, j, i)).collect();
        cycles.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
        cycles.dedup();
        cycles
    }

    /// Compares det(A + X) and det(B + X), and confirms a difference on a minimal set for which they differ.
    fn at_random_points(&self, pair: &Pair, all: &Subset) -> Result<Verdict<Difference>, Error> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        let mut differs = |subset: &Subset| {
            let parts = pair.each_ref().map(|matrix| submatrix(matrix, subset));
            determinants_differ(&parts, self.tolerance.get(), &mut rng, self.monitor)
        };
        if !differs(all)? {
            return Ok(Verdict::Holds);
        }
        let found = match self.difference_within(pair, &all.clone().shrink(differs)?)? {
            None => self.difference_on(pair, all)?,
            found => found,
        };
        Ok(found.map_or(Verdict::Undecided, Verdict::Fails))
    }
}

/// A cheap filter, which is false only if the two minors agree to the relative tolerance `limit`.
fn may_differ(left: SignedLog<Complex64>, right: SignedLog<Complex64>, limit: f64) -> bool {
    let largest = left.log_abs.max(right.log_abs);
    let [left, right] = [left, right].map(|log| log.sign * (log.log_abs - largest).exp());
    largest.is_finite() && (left - right).norm() + LOGARITHM_ROUNDING * (1.0 + largest.abs()) > limit / 2.0
}

/// The indices on a shortest directed path, by breadth-first search.
fn shortest_path(n: usize, joins: impl Fn(usize, usize) -> bool, start: usize, end: usize) -> Option<Subset> {
    let mut previous = vec![None; n];
    let mut queue = VecDeque::from([start]);
    while let Some(from) = queue.pop_front() {
        if from == end {
            return Some(std::iter::successors(Some(end), |&index| previous[index]).collect());
        }
        for (to, previous) in previous.iter_mut().enumerate() {
            if to != start && previous.is_none() && joins(from, to) {
                *previous = Some(from);
                queue.push_back(to);
            }
        }
    }
    None
}
