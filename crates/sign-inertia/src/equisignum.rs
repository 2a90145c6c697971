//! Whether all nonzero terms of a determinant have one sign (Section 2).

use pm_types::{Cancelled, Monitor, Sign};
use rand::SeedableRng;

use crate::ZeroBlock;
use crate::graph::Graph;
use crate::matching::Matching;
use crate::signing::Signings;
use crate::terms::{exchanged, flipping_cycle};

/// A nonzero term of a determinant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The column that each row takes its entry from.
    pub cols: Vec<usize>,
    /// The sign of the permutation times those of the entries.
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
    let mut sorting = cols.clone();
    for i in 0..sorting.len() {
        while sorting[i] != i {
            let home = sorting[i];
            sorting.swap(i, home);
            sign = sign * Sign::Negative;
        }
    }
    Term { cols, sign }
}

/// In a balanced row, some entry opposes the diagonal one. Following those closes a cycle that flips the term.
fn cycle_within(graph: &Graph, signs: &[Sign]) -> Option<Vec<usize>> {
    let (mut walk, mut seen) = (Vec::new(), vec![false; graph.n()]);
    let mut at = signs.iter().position(|&sign| sign != Sign::Zero)?;
    while !std::mem::replace(&mut seen[at], true) {
        walk.push(at);
        let own = graph.sign(at, at) * signs[at];
        at = graph.row(at).find(|&(j, sign)| sign * signs[j] * own == Sign::Negative)?.0;
    }
    Some(walk.into_iter().skip_while(|&row| row != at).collect())
}

/// Each fully indecomposable block is searched alone, with its matched entries on the diagonal.
fn search(usable: &Graph, matching: &Matching, monitor: &Monitor) -> Result<Option<Vec<usize>>, Cancelled> {
    let mut moved: Vec<_> =
        usable.entries().map(|([i, j], sign)| ([i, matching.row_of[j] as usize], sign)).collect();
    moved.sort_unstable();
    let (graph, mut seen) = (Graph::new(usable.n(), moved), vec![false; usable.n()]);
    for root in 0..graph.n() {
        if seen[root] {
            continue;
        }
        let mut members = graph.reach(root, &mut seen, |_, _| {});
        // A single cycle has been walked already.
        if members.iter().all(|&i| graph.cols(i as usize).len() <= 2) {
            continue;
        }
        members.sort_unstable();
        let block = graph.induced(&members);
        if let Some(signs) = Signings::new(&block, |_| true, monitor).find()? {
            return Ok(Some(
                cycle_within(&block, &signs)
                    .ok_or(Cancelled)?
                    .into_iter()
                    .map(|local| members[local] as usize)
                    .collect(),
            ));
        }
    }
    Ok(None)
}

pub(crate) fn conflict(graph: &Graph, monitor: &Monitor) -> Result<Option<TermConflict>, Cancelled> {
    let matching = Matching::maximum(graph, &graph.transposed());
    if let Some(block) = matching.zero_block(graph) {
        return Ok(Some(TermConflict::ZeroBlock(block)));
    }
    let (usable, rng) = (matching.usable_entries(graph), &mut rand_chacha::ChaCha8Rng::seed_from_u64(0));
    let cycle = match (0..3).find_map(|_| flipping_cycle(&usable, &matching, rng)) {
        None => search(&usable, &matching, monitor)?,
        found => found,
    };
    Ok(cycle.map(|cycle| {
        TermConflict::OppositeTerms([term(graph, &matching), term(graph, &exchanged(&matching, &cycle))])
    }))
}
