//! The arguments that take linear time, and the parts of a pattern that they leave open.

use pm_types::Sign;

use crate::Reason;
use crate::graph::{Graph, NONE};
use crate::matching::Matching;

/// A connected set of usable entries on which a null vector is not ruled out yet.
pub(crate) struct Part {
    /// Rising.
    pub(crate) members: Vec<u32>,
    /// Whether its indices fall on two sides, as [`Reason::QuasiDefinite`] asks.
    pub(crate) is_two_sided: bool,
}

pub(crate) struct Survey {
    pub(crate) usable: Graph,
    /// Where a null vector that lowers the rank may still be nonzero.
    pub(crate) is_open: Vec<bool>,
    /// Within a two-sided part, the side of each index.
    pub(crate) sides: Vec<Sign>,
    /// The smallest first.
    pub(crate) parts: Vec<Part>,
    /// What settled the rest.
    pub(crate) reason: Reason,
}

/// Closes each index that is the last open one in some row.
fn force(graph: &Graph, is_open: &mut [bool]) {
    let open_in = |i: usize| graph.cols(i).iter().filter(|&&j| is_open[j as usize]).count() as u32;
    let mut counts: Vec<u32> = (0..graph.n()).map(open_in).collect();
    let mut ready: Vec<usize> = (0..graph.n()).filter(|&i| counts[i] == 1).collect();
    while let Some(i) = ready.pop() {
        let Some(&j) = graph.cols(i).iter().find(|&&j| is_open[j as usize]) else { continue };
        is_open[j as usize] = false;
        for &row in graph.cols(j as usize) {
            counts[row as usize] -= 1;
            ready.extend((counts[row as usize] == 1).then_some(row as usize));
        }
    }
}

impl Survey {
    pub(crate) fn new(graph: &Graph, matching: &Matching) -> Self {
        let (n, usable) = (graph.n(), matching.usable_entries(graph));
        // Every matrix has null vectors on the rows that some maximum matching leaves out.
        let mut is_open: Vec<bool> = matching.layers(graph).into_iter().map(|layer| layer == NONE).collect();
        let (mut seen, mut sides) = (vec![false; n], vec![Sign::Positive; n]);
        let (mut parts, mut reason) = (Vec::new(), Reason::Forcing);
        for root in 0..n {
            if seen[root] {
                continue;
            }
            let members = usable.reach(root, &mut seen, |i, from| sides[i] = sides[from] * Sign::Negative);
            let indices = || members.iter().map(|&i| i as usize);
            let mut leanings =
                indices().map(|i| usable.sign(i, i) * sides[i]).filter(|&leaning| leaning != Sign::Zero);
            let leaning = leanings.next();
            let is_two_sided = leanings.all(|other| Some(other) == leaning)
                && indices().all(|i| usable.row(i).all(|(j, _)| j == i || sides[j] != sides[i]));
            if is_two_sided && leaning.is_some() && members.len() > 1 {
                reason = Reason::QuasiDefinite;
                indices().filter(|&i| usable.place(i, i).is_some()).for_each(|i| is_open[i] = false);
            } else if !is_two_sided && leaning.is_none() && indices().all(|i| usable.cols(i).len() == 2) {
                reason = reason.max(Reason::OddCycles);
                indices().for_each(|i| is_open[i] = false);
            }
            if members.len() > 2 || !is_two_sided {
                parts.push(Part { members, is_two_sided });
            }
        }
        force(&usable, &mut is_open);
        parts.retain(|part| part.members.iter().any(|&i| is_open[i as usize]));
        parts.iter_mut().for_each(|part| part.members.sort_unstable());
        parts.sort_by_key(|part| part.members.len());
        Self { usable, is_open, sides, parts, reason }
    }
}
