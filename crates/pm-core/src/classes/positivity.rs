//! Whether all principal minors are positive, or nonnegative.

use std::ops::Range;

use ndarray::ArrayRef2;
use pm_exact::Eliminator;
use pm_types::{Rational, Selection, Shard, Sign, Subset, Verdict};

use super::elimination::{first_nonpositive_leading, symmetric_failure, z_failure, z_obstacle};
use super::signs::SignProblem;
use super::structure::{
    comparison_matrix, irreducible_blocks, positive_off_diagonal, submatrix, symmetric_part,
    symmetric_rescaling, within,
};
use super::{Bound, Finding, Proof, finding};
use crate::Error;
use crate::engine::Settings;

/// Up to this order, all minors cost less than the small ones first.
const WALKED_AT_ONCE: usize = 14;

/// How many small minors are worth trying before a walk.
const SMALL_MINORS: u64 = 20_000_000;

/// How a decision is to be reached.
#[derive(Clone, Debug)]
pub(super) struct Search {
    pub(super) settings: Settings,
    /// The largest block whose minors may all be walked.
    pub(super) largest_walk: usize,
    /// The part of the walks of all minors that is done here.
    pub(super) shard: Shard,
}

impl Search {
    pub(super) fn eliminator(&self) -> Eliminator {
        Eliminator::new().monitor(self.settings.monitor.clone())
    }

    pub(super) fn positivity(&self, a: &ArrayRef2<Rational>, bound: Bound) -> Result<Finding, Error> {
        if let Some(i) = a.diag().iter().position(|entry| !bound.admits(Sign::of(entry))) {
            return Ok(finding(Some(Subset::from_iter([i])), Proof::Entries));
        }
        let (mut verdict, mut dearest, mut hard) = (Verdict::Holds, Proof::Entries, Vec::new());
        for block in irreducible_blocks(a).into_iter().filter(|block| block.len() > 1) {
            match self.in_polynomial_time(&submatrix(a, &block), bound)? {
                (Verdict::Fails(subset), proof) => return Ok(finding(Some(within(&block, &subset)), proof)),
                (Verdict::Holds, proof) => dearest = dearest.max(proof),
                _ => hard.push(block),
            }
        }
        if !hard.is_empty() {
            dearest = Proof::AllMinors;
        }
        if hard.extract_if(.., |block| block.len() > self.largest_walk).count() > 0 {
            verdict = Verdict::Undecided;
        }
        for (block, share) in
            hard.iter().zip(shares(&hard, self.shard)).filter(|(_, share)| !share.is_empty())
        {
            let problem = SignProblem::new(&submatrix(a, block), &self.settings)?;
            let walked = |place: u128| ((place * u128::from(problem.plan().blocks())) >> block.len()) as u64;
            if let Some(subset) = problem.first_failure(walked(share.start)..walked(share.end), bound)? {
                return Ok(finding(Some(within(block, &subset)), dearest));
            }
        }
        Ok((verdict, dearest))
    }

    /// For an irreducible matrix whose diagonal is within `bound`.
    fn in_polynomial_time(&self, a: &ArrayRef2<Rational>, bound: Bound) -> Result<Finding, Error> {
        let (n, eliminator) = (a.nrows(), &self.eliminator());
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
        if z_obstacle(&comparison_matrix(a), bound, eliminator)?.is_none() {
            return Ok(finding(None, Proof::DiagonalDominance));
        }
        if n > WALKED_AT_ONCE {
            for selection in [2, 3].map(Selection::order) {
                if selection.count(n)? <= SMALL_MINORS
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
        problem.first_failure(0..problem.plan().blocks(), bound)
    }
}

/// A shard's part of the subsets of each block. Those of all blocks are cut as one row,
/// so the first shard that finds a failure finds the one that the whole walk would.
fn shares(blocks: &[Subset], shard: Shard) -> impl Iterator<Item = Range<u128>> {
    let sizes = || blocks.iter().map(|block| 1_u128 << block.len());
    let [start, end] = [shard.part() - 1, shard.part()]
        .map(|part| sizes().sum::<u128>() * u128::from(part) / u128::from(shard.parts()));
    sizes().scan(0, move |before: &mut u128, size| {
        let inside = |place: u128| place.saturating_sub(*before).min(size);
        let share = inside(start)..inside(end);
        *before += size;
        Some(share)
    })
}
