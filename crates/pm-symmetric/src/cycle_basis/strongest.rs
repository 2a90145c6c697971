//! The strongest cycles among those whose minors are given.
//!
//! A sign moves its cycle's minor by four times the product of the entries. So the larger
//! that product, and with it the shorter the cycle, the more noise the sign survives.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pm_types::{Cancelled, Monitor, Subset};

use super::{Plan, subset_of};
use crate::Method;
use crate::forest::Forest;
use crate::graph::{Graph, Walk};

/// The chordless paths and cycles on three vertices or more among `given`, or among all subsets.
pub(crate) fn induced_walks<'a>(graph: &'a Graph, given: Option<&'a [Subset]>) -> impl Iterator<Item = Walk> {
    let all = given.is_none().then(|| {
        let masks: Vec<u64> =
            graph.neighbours.iter().map(|near| near.iter().map(|&j| 1 << j).sum()).collect();
        let is_thin = move |&index: &u64| {
            let members =
                std::iter::successors(Some(index), |&rest| Some(rest & (rest - 1)).filter(|&rest| rest != 0));
            members
                .map(|rest| (masks[rest.trailing_zeros() as usize] & index).count_ones())
                .all(|degree| matches!(degree, 1 | 2))
        };
        (1..1 << graph.n()).filter(is_thin).filter_map(|index| graph.trace(&Subset::from_index(index)))
    });
    let listed = given
        .into_iter()
        .flatten()
        .filter(|subset| subset.len() >= 3)
        .filter_map(|subset| graph.trace(subset));
    all.into_iter().flatten().chain(listed).filter(|walk| walk.len() >= 3)
}

impl Plan {
    /// For a caller who can answer any cycle: the strongest among each edge's three best
    /// triangles and the cycles of the strongest forest. Those alone always suffice.
    pub(crate) fn strong(graph: &Graph, strengths: &[f64], monitor: &Monitor) -> Result<Self, Cancelled> {
        let fallback = Self::cycles(graph, Forest::strongest(graph, strengths), monitor)?;
        let (n, mut offered) = (graph.n(), Vec::from_iter(fallback.subsets()));
        let mut rows = vec![f64::NEG_INFINITY; n * n];
        for (&[i, j], &strength) in graph.edges.iter().zip(strengths) {
            (rows[i * n + j], rows[j * n + i]) = (strength, strength);
        }
        for (done, &[i, j]) in graph.edges.iter().enumerate() {
            monitor.report(done as u64, graph.edges.len() as u64)?;
            let mut best = [(f64::NEG_INFINITY, 0); 3];
            for &k in &graph.neighbours[i] {
                let strength = rows[i * n + k] + rows[j * n + k];
                if strength > best[0].0 {
                    best[0] = (strength, k);
                    best.sort_by(|left, right| left.0.total_cmp(&right.0));
                }
            }
            offered
                .extend(best.iter().filter(|best| best.0.is_finite()).map(|&(_, k)| subset_of(&[i, j, k])));
        }
        offered.sort_unstable();
        offered.dedup();
        Ok(Self::strongest(graph, strengths, Some(&offered))
            .unwrap_or(Self { method: Method::Strongest, ..fallback }))
    }

    /// Starts from the strongest forest, and always takes the strongest cycle with one unmarked
    /// edge. `strengths` are logarithms. `None` if the given cycles run out, which all cannot.
    pub(crate) fn strongest(graph: &Graph, strengths: &[f64], given: Option<&[Subset]>) -> Option<Self> {
        let forest = Forest::strongest(graph, strengths);
        let mut marked: Vec<bool> = graph.edges.iter().map(|&ends| forest.holds(ends)).collect();
        // Each further vertex adds terms to the minor, and so noise.
        let strength =
            |cycle: &Walk| graph.edges_around(cycle).iter().map(|&edge| strengths[edge].min(0.0) - 0.5).sum();
        let mut ranked: Vec<(f64, Walk)> = induced_walks(graph, given)
            .filter(|walk| graph.joins(walk[0], walk[walk.len() - 1]))
            .map(|cycle| (strength(&cycle), cycle))
            .collect();
        ranked.sort_by(|left, right| right.0.total_cmp(&left.0));

        let (mut through, mut unmarked) = (vec![Vec::new(); marked.len()], vec![0_u32; ranked.len()]);
        for (rank, (_, cycle)) in ranked.iter().enumerate() {
            for edge in graph.edges_around(cycle).into_iter().filter(|&edge| !marked[edge]) {
                through[edge].push(rank);
                unmarked[rank] += 1;
            }
        }
        let mut ready: BinaryHeap<_> =
            (0..ranked.len()).filter(|&rank| unmarked[rank] == 1).map(Reverse).collect();
        let mut cycles = Vec::new();
        while let Some(Reverse(rank)) =
            ready.pop().filter(|_| cycles.len() + forest.children.len() < marked.len())
        {
            let mut cycle = std::mem::take(&mut ranked[rank].1);
            let edges = graph.edges_around(&cycle);
            let Some(place) = edges.iter().position(|&edge| !marked[edge]) else { continue };
            marked[edges[place]] = true;
            cycle.rotate_left(place + 1);
            cycles.push(cycle);
            for &other in &through[edges[place]] {
                unmarked[other] -= 1;
                ready.extend((unmarked[other] == 1).then_some(Reverse(other)));
            }
        }
        marked.iter().all(|&done| done).then_some(Self { method: Method::Strongest, forest, cycles })
    }
}
