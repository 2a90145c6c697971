//! Whether all principal minors are positive, or nonnegative.

use std::ops::Range;

use ndarray::ArrayRef2;
use pm_exact::Eliminator;
use pm_types::{Rational, Selection, Shard, Sign, Subset, Verdict};

use super::decision::{Bound, Finding, Proof, finding};
use super::elimination::{failing_leading_minor, first_nonpositive_leading, symmetric_failure, z_failure};
use super::signs::SignProblem;
use super::structure::{
    comparison_matrix, irreducible_components, positive_off_diagonal, submatrix, symmetric_part,
    symmetric_rescaling, within,
};
use crate::error::Error;
use crate::settings::Settings;

/// Up to this order, enumerating all minors is cheaper than trying small and leading minors first. This and
/// the next limit can change the witness and the reported proof, but no verdict below order 64.
const MAX_ORDER_WITHOUT_SHORTCUTS: usize = 14;

/// The minors of order 2, and those of order 3, are tried first if there are at most this many.
const MAX_SMALL_MINORS: u64 = 20_000_000;

/// How a decision is to be reached.
#[derive(Clone, Debug)]
pub(super) struct Search {
    pub(super) settings: Settings,
    /// The largest order of a component whose minors may all be enumerated.
    pub(super) max_enumerated_order: usize,
    /// The part of the enumeration that is done here.
    pub(super) shard: Shard,
}

impl Search {
    pub(super) fn eliminator(&self) -> Eliminator {
        Eliminator::new().monitor(self.settings.monitor.clone())
    }

    /// Whether all principal minors of `a` are within `bound`, one irreducible component at a time.
    pub(super) fn positivity(&self, a: &ArrayRef2<Rational>, bound: Bound) -> Result<Finding, Error> {
        if let Some(i) = a.diag().iter().position(|entry| !bound.admits(Sign::of(entry))) {
            return Ok(finding(Some(Subset::from_iter([i])), Proof::Entries));
        }
        let mut verdict = Verdict::Holds;
        let mut most_expensive = Proof::Entries;
        let mut hard = Vec::new();
        for component in irreducible_components(a).into_iter().filter(|component| component.len() > 1) {
            match self.in_polynomial_time(&submatrix(a, &component), bound)? {
                (Verdict::Fails(subset), proof) => {
                    return Ok(finding(Some(within(&component, &subset)), proof));
                }
                (Verdict::Holds, proof) => most_expensive = most_expensive.max(proof),
                _ => hard.push(component),
            }
        }
        if !hard.is_empty() {
            most_expensive = Proof::AllMinors;
        }
        if hard.extract_if(.., |component| component.len() > self.max_enumerated_order).count() > 0 {
            verdict = Verdict::Undecided;
        }
        for (component, range) in
            hard.iter().zip(shard_ranges(&hard, self.shard)).filter(|(_, range)| !range.is_empty())
        {
            let problem = SignProblem::new(&submatrix(a, component), &self.settings)?;
            let chunk_at =
                |position: u128| ((position * u128::from(problem.plan().chunks())) >> component.len()) as u64;
            if let Some(subset) = problem.first_failure(chunk_at(range.start)..chunk_at(range.end), bound)? {
                return Ok(finding(Some(within(component, &subset)), most_expensive));
            }
        }
        Ok((verdict, most_expensive))
    }

    /// For an irreducible matrix whose diagonal is within `bound`.
    fn in_polynomial_time(&self, a: &ArrayRef2<Rational>, bound: Bound) -> Result<Finding, Error> {
        let n = a.nrows();
        let eliminator = &self.eliminator();
        if a != a.t() && positive_off_diagonal(a).is_none() {
            return Ok(finding(z_failure(a, bound, eliminator)?, Proof::ZMatrix));
        }
        if let Some(symmetric) = symmetric_rescaling(a) {
            return Ok(finding(
                symmetric_failure(&symmetric, bound, eliminator)?,
                Proof::SymmetricElimination,
            ));
        }
        // Both results are Fiedler and Pták's (1962, 1966).
        if symmetric_failure(&symmetric_part(a), bound, eliminator)?.is_none() {
            return Ok(finding(None, Proof::SymmetricPart));
        }
        if failing_leading_minor(&comparison_matrix(a), bound, eliminator)?.is_none() {
            return Ok(finding(None, Proof::DiagonalDominance));
        }
        if n > MAX_ORDER_WITHOUT_SHORTCUTS {
            for selection in [2, 3].map(Selection::order) {
                if selection.count(n)? <= MAX_SMALL_MINORS
                    && let Some(subset) = self.first_failure(a, selection, bound)?
                {
                    return Ok(finding(Some(subset), Proof::SmallMinors));
                }
            }
            if let Some((order, sign)) = first_nonpositive_leading(a, eliminator)?
                && !bound.admits(sign)
            {
                return Ok(finding(Some((0..order).collect()), Proof::LeadingMinors));
            }
        }
        Ok((Verdict::Undecided, Proof::LeadingMinors))
    }

    fn first_failure(
        &self,
        a: &ArrayRef2<Rational>,
        selection: Selection,
        bound: Bound,
    ) -> Result<Option<Subset>, Error> {
        let settings = Settings { selection, ..self.settings.clone() };
        let problem = SignProblem::new(a, &settings)?;
        problem.first_failure(0..problem.plan().chunks(), bound)
    }
}

/// A shard's part of the subsets of each component. The subsets of all components are cut as one sequence,
/// so the first shard that finds a failure finds the same one as a search without shards.
fn shard_ranges(components: &[Subset], shard: Shard) -> impl Iterator<Item = Range<u128>> {
    let sizes = || components.iter().map(|component| 1_u128 << component.len());
    let [start, end] = [shard.part() - 1, shard.part()]
        .map(|part| sizes().sum::<u128>() * u128::from(part) / u128::from(shard.parts()));
    sizes().scan(0, move |before: &mut u128, size| {
        let inside = |position: u128| position.saturating_sub(*before).min(size);
        let range = inside(start)..inside(end);
        *before += size;
        Some(range)
    })
}
