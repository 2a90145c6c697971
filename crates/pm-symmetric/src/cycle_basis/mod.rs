//! Which cycles to ask for. That depends on the graph alone, not on the answers.

mod bfs;
mod cycles;
mod strongest;

use pm_types::Subset;
pub(crate) use strongest::induced_walks;

use crate::Method;
use crate::forest::Forest;
use crate::graph::Walk;

/// A forest whose edges are positive, and a way to the sign of every other edge.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) method: Method,
    pub(crate) forest: Forest,
    /// Chordless cycles. Each marks the edge from its last vertex to its first,
    /// and its other edges are in the forest or were marked before.
    pub(crate) cycles: Vec<Walk>,
}

impl Plan {
    pub(crate) fn subsets(&self) -> impl Iterator<Item = Subset> {
        self.cycles.iter().map(|cycle| subset_of(cycle))
    }
}

pub(crate) fn subset_of(walk: &[usize]) -> Subset {
    walk.iter().copied().collect()
}
