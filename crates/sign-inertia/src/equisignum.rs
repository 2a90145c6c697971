//! Decides whether all nonzero terms of a determinant have the same sign (Section 2).
//!
//! The nonzero terms are the perfect matchings. Two of them have opposite signs if and only if exchanging
//! columns along some cycle of rows reverses the sign of a given term. A few random searches look for such
//! a cycle in O(m) steps each. If they fail, a SAT solver looks for the signs of a null vector, from which
//! a cycle follows.

use pm_types::{Cancelled, Monitor, Sign};
use rand::SeedableRng;

use crate::ZeroBlock;
use crate::graph::Graph;
use crate::matching::Matching;
use crate::rematching::{exchanged, sign_reversing_cycle};
use crate::sat::NullSignSolver;

/// The number of random searches for a cycle before the SAT solver starts. It affects the time and which
/// witness is returned.
const RANDOM_SEARCHES: usize = 3;

/// A nonzero term in the Leibniz expansion of a determinant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// For each row, the column of its entry.
    pub cols: Vec<usize>,
    /// The sign of the permutation times the signs of the entries.
    pub sign: Sign,
}

/// Why a determinant is not equisignum.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TermConflict {
    /// It has no nonzero term.
    ZeroBlock(ZeroBlock),
    /// It has these two of opposite sign.
    OppositeTerms([Term; 2]),
}

fn term(graph: &Graph, matching: &Matching) -> Term {
    let cols: Vec<usize> = matching.col_of.iter().map(|&j| j as usize).collect();
    let mut sign = cols.iter().enumerate().fold(Sign::Positive, |sign, (i, &j)| sign * graph.sign(i, j));
    // Sorting the permutation by transpositions gives its sign.
    let mut sorting = cols.clone();
    for i in 0..sorting.len() {
        while sorting[i] != i {
            let target = sorting[i];
            sorting.swap(i, target);
            sign = sign * Sign::Negative;
        }
    }
    Term { cols, sign }
}

/// Finds a cycle that reverses the sign of the diagonal term, given the signs of a null vector.
///
/// In each row of the vector's support, some term has the opposite sign to the diagonal one. Following
/// these terms from row to row must close a cycle.
fn cycle_from_null_signs(graph: &Graph, signs: &[Sign]) -> Option<Vec<usize>> {
    let mut path = Vec::new();
    let mut seen = vec![false; graph.n()];
    let mut at = signs.iter().position(|&sign| sign != Sign::Zero)?;
    while !std::mem::replace(&mut seen[at], true) {
        path.push(at);
        let diagonal_term = graph.sign(at, at) * signs[at];
        at = graph.row(at).find(|&(j, sign)| sign * signs[j] * diagonal_term == Sign::Negative)?.0;
    }
    Some(path.into_iter().skip_while(|&row| row != at).collect())
}

/// Searches exhaustively for a sign-reversing cycle. The columns are permuted to put the matching on the
/// diagonal, and each fully indecomposable block is searched separately.
fn search(
    matchable: &Graph,
    matching: &Matching,
    monitor: &Monitor,
) -> Result<Option<Vec<usize>>, Cancelled> {
    let mut permuted: Vec<_> =
        matchable.entries().map(|([i, j], sign)| ([i, matching.row_of[j] as usize], sign)).collect();
    permuted.sort_unstable();
    let graph = Graph::new(matchable.n(), permuted);
    let mut seen = vec![false; graph.n()];
    for root in 0..graph.n() {
        if seen[root] {
            continue;
        }
        let mut members = graph.breadth_first(root, &mut seen, |_, _| {});
        // If the block is a single cycle, the random search has already tested it.
        if members.iter().all(|&i| graph.cols(i as usize).len() <= 2) {
            continue;
        }
        members.sort_unstable();
        let block = graph.induced(&members);
        if let Some(signs) = NullSignSolver::new(&block, |_| true, monitor).find()? {
            let cycle = cycle_from_null_signs(&block, &signs).ok_or(Cancelled)?;
            return Ok(Some(cycle.into_iter().map(|local| members[local] as usize).collect()));
        }
    }
    Ok(None)
}

pub(crate) fn conflict(graph: &Graph, monitor: &Monitor) -> Result<Option<TermConflict>, Cancelled> {
    let matching = Matching::maximum(graph, &graph.transposed());
    if let Some(block) = matching.zero_block(graph) {
        return Ok(Some(TermConflict::ZeroBlock(block)));
    }
    let matchable = matching.matchable_entries(graph);
    let rng = &mut rand::rngs::ChaCha8Rng::seed_from_u64(0);
    let cycle = match (0..RANDOM_SEARCHES).find_map(|_| sign_reversing_cycle(&matchable, &matching, rng)) {
        None => search(&matchable, &matching, monitor)?,
        found => found,
    };
    Ok(cycle.map(|cycle| {
        TermConflict::OppositeTerms([term(graph, &matching), term(graph, &exchanged(&matching, &cycle))])
    }))
}
