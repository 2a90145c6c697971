//! The choice of the chordless cycles whose minors give the signs. It does not depend on those minors.
//!
//! As in the paper, an edge is *marked* once its sign is known. The edges of a spanning forest are marked
//! from the start, and each cycle marks one more edge. The *strength* of an edge measures the magnitude of
//! its entry relative to the noise.

mod bfs;
mod cycles;
mod strongest;

use pm_types::Subset;
pub(crate) use strongest::induced_walks;

use crate::Method;
use crate::forest::Forest;
use crate::graph::Walk;

/// A spanning forest, whose edges are taken as positive, and a cycle basis that gives every other edge its
/// sign.
#[derive(Clone, Debug)]
pub(crate) struct CycleBasis {
    pub(crate) method: Method,
    pub(crate) forest: Forest,
    /// Chordless cycles. Each marks its *closing* edge, from its last vertex to its first. Its other edges
    /// are in the forest or were marked by an earlier cycle.
    pub(crate) cycles: Vec<Walk>,
}

impl CycleBasis {
    pub(crate) fn subsets(&self) -> impl Iterator<Item = Subset> {
        self.cycles.iter().map(|cycle| subset_of(cycle))
    }
}

pub(crate) fn subset_of(walk: &[usize]) -> Subset {
    walk.iter().copied().collect()
}
