//! Linear-time proofs that a pattern determines its inertia.
//!
//! The signs determine the inertia if and only if no matrix with them has a rank below the term rank
//! (Theorem 7.1). Such a matrix would have an additional null vector. This module proves, index by index,
//! that such a vector must be zero, by the arguments that [`Reason`] lists. The connected components in
//! which that fails are left to [`search`](crate::search).

use pm_types::Sign;

use crate::Reason;
use crate::graph::{Graph, NONE};
use crate::matching::Matching;

/// A connected component of the matchable entries in which a null vector has not been ruled out.
pub(crate) struct Component {
    /// Its indices, in ascending order.
    pub(crate) members: Vec<u32>,
    /// Whether it is bipartite, with no negative diagonal entry on one side and no positive one on the
    /// other. Its diagonal may be entirely zero.
    pub(crate) is_quasi_definite: bool,
}

/// What the linear-time arguments prove about a pattern.
pub(crate) struct Analysis {
    /// The entries that lie in some maximum matching. No other entry affects the answer.
    pub(crate) matchable: Graph,
    /// For each index, whether a null vector that lowers the rank may still be nonzero there.
    pub(crate) may_be_nonzero: Vec<bool>,
    /// The side of each index within a quasi-definite component.
    pub(crate) sides: Vec<Sign>,
    /// The unresolved components, smallest first.
    pub(crate) components: Vec<Component>,
    /// The strongest argument that was used.
    pub(crate) reason: Reason,
}

/// Zero forcing: if a row has only one entry at which the null vector may be nonzero, then the vector is
/// zero there too. This is repeated until no such row is left.
fn force_zeros(graph: &Graph, may_be_nonzero: &mut [bool]) {
    let candidates_in =
        |i: usize| graph.cols(i).iter().filter(|&&j| may_be_nonzero[j as usize]).count() as u32;
    let mut counts: Vec<u32> = (0..graph.n()).map(candidates_in).collect();
    let mut ready: Vec<usize> = (0..graph.n()).filter(|&i| counts[i] == 1).collect();
    while let Some(i) = ready.pop() {
        let Some(&j) = graph.cols(i).iter().find(|&&j| may_be_nonzero[j as usize]) else { continue };
        may_be_nonzero[j as usize] = false;
        for &row in graph.cols(j as usize) {
            counts[row as usize] -= 1;
            if counts[row as usize] == 1 {
                ready.push(row as usize);
            }
        }
    }
}

impl Analysis {
    pub(crate) fn new(graph: &Graph, matching: &Matching) -> Self {
        let n = graph.n();
        let matchable = matching.matchable_entries(graph);
        // Every matrix with this pattern has null vectors on the rows that some maximum matching leaves
        // unmatched. They only account for the term rank, so those rows are excluded.
        let mut may_be_nonzero: Vec<bool> =
            matching.layers(graph).into_iter().map(|layer| layer == NONE).collect();
        let mut seen = vec![false; n];
        let mut sides = vec![Sign::Positive; n];
        let mut components = Vec::new();
        let mut reason = Reason::Forcing;
        for root in 0..n {
            if seen[root] {
                continue;
            }
            let members =
                matchable.breadth_first(root, &mut seen, |i, from| sides[i] = sides[from] * Sign::Negative);
            let indices = || members.iter().map(|&i| i as usize);
            // With the diagonal of one side negated, all nonzero diagonal entries must have the same sign.
            let mut diagonal_signs = indices()
                .map(|i| matchable.sign(i, i) * sides[i])
                .filter(|&diagonal_sign| diagonal_sign != Sign::Zero);
            let diagonal_sign = diagonal_signs.next();
            let is_quasi_definite = diagonal_signs.all(|other| Some(other) == diagonal_sign)
                && indices().all(|i| matchable.row(i).all(|(j, _)| j == i || sides[j] != sides[i]));
            if is_quasi_definite && diagonal_sign.is_some() && members.len() > 1 {
                reason = Reason::QuasiDefinite;
                indices()
                    .filter(|&i| matchable.position(i, i).is_some())
                    .for_each(|i| may_be_nonzero[i] = false);
            } else if !is_quasi_definite
                && diagonal_sign.is_none()
                && indices().all(|i| matchable.cols(i).len() == 2)
            {
                reason = reason.max(Reason::OddCycles);
                indices().for_each(|i| may_be_nonzero[i] = false);
            }
            // A quasi-definite component on one or two indices always has its term rank.
            if members.len() > 2 || !is_quasi_definite {
                components.push(Component { members, is_quasi_definite });
            }
        }
        force_zeros(&matchable, &mut may_be_nonzero);
        components.retain(|component| component.members.iter().any(|&i| may_be_nonzero[i as usize]));
        components.iter_mut().for_each(|component| component.members.sort_unstable());
        components.sort_by_key(|component| component.members.len());
        Self { matchable, may_be_nonzero, sides, components, reason }
    }
}
