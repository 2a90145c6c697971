//! A cycle basis of the cycles with the largest products of entries, for noisy minors.
//!
//! Flipping a sign changes the minor of its cycle by four times the product of the entries. So the larger
//! that product is, the more noise the sign withstands. That usually favours short cycles.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pm_types::{Cancelled, Monitor, Subset};

use super::{CycleBasis, subset_of};
use crate::Method;
use crate::forest::Forest;
use crate::graph::{Graph, Walk};

/// The number of triangles through each edge that are considered when no minors are given. With fewer, more
/// edges must take a longer and weaker cycle.
const TRIANGLES_PER_EDGE: usize = 3;

/// What each vertex subtracts from the logarithmic strength of a cycle, since it adds terms and thus noise to
/// the minor. With 0, a long cycle of large entries would tie with a triangle.
const LENGTH_PENALTY: f64 = 0.5;

/// The chordless paths and cycles on three vertices or more among `given`, or among all subsets.
pub(crate) fn induced_walks<'a>(graph: &'a Graph, given: Option<&'a [Subset]>) -> impl Iterator<Item = Walk> {
    let all = given.is_none().then(|| {
        let masks: Vec<u64> =
            graph.neighbours.iter().map(|near| near.iter().map(|&j| 1 << j).sum()).collect();
        let has_degrees_one_or_two = move |&index: &u64| {
            let members =
                std::iter::successors(Some(index), |&rest| Some(rest & (rest - 1)).filter(|&rest| rest != 0));
            members
                .map(|rest| (masks[rest.trailing_zeros() as usize] & index).count_ones())
                .all(|degree| matches!(degree, 1 | 2))
        };
        (1..1 << graph.n())
            .filter(has_degrees_one_or_two)
            .filter_map(|index| graph.induced_walk(&Subset::from_index(index)))
    });
    let listed = given
        .into_iter()
        .flatten()
        .filter(|subset| subset.len() >= 3)
        .filter_map(|subset| graph.induced_walk(subset));
    all.into_iter().flatten().chain(listed).filter(|walk| walk.len() >= 3)
}

impl CycleBasis {
    /// A basis for a caller who can evaluate any cycle. It is chosen among the best triangles of each edge
    /// and the cycles of the maximum-weight forest. The latter always suffice.
    pub(crate) fn strongest_without_minors(
        graph: &Graph,
        strengths: &[f64],
        monitor: &Monitor,
    ) -> Result<Self, Cancelled> {
        let fallback = Self::cycles(graph, Forest::strongest(graph, strengths), monitor)?;
        let n = graph.n();
        let mut candidates = Vec::from_iter(fallback.subsets());
        let mut rows = vec![f64::NEG_INFINITY; n * n];
        for (&[i, j], &strength) in graph.edges.iter().zip(strengths) {
            (rows[i * n + j], rows[j * n + i]) = (strength, strength);
        }
        for (done, &[i, j]) in graph.edges.iter().enumerate() {
            monitor.report(done as u64, graph.edges.len() as u64)?;
            let mut best = [(f64::NEG_INFINITY, 0); TRIANGLES_PER_EDGE];
            for &k in &graph.neighbours[i] {
                let strength = rows[i * n + k] + rows[j * n + k];
                if strength > best[0].0 {
                    best[0] = (strength, k);
                    best.sort_by(|left, right| left.0.total_cmp(&right.0));
                }
            }
            candidates
                .extend(best.iter().filter(|best| best.0.is_finite()).map(|&(_, k)| subset_of(&[i, j, k])));
        }
        candidates.sort_unstable();
        candidates.dedup();
        Ok(Self::strongest(graph, strengths, Some(&candidates))
            .unwrap_or(Self { method: Method::Strongest, ..fallback }))
    }

    /// Starts from the maximum-weight forest, and greedily takes the strongest cycle that has exactly one
    /// unmarked edge. `strengths` are logarithms. Returns `None` if the `given` subsets do not suffice.
    pub(crate) fn strongest(graph: &Graph, strengths: &[f64], given: Option<&[Subset]>) -> Option<Self> {
        let forest = Forest::strongest(graph, strengths);
        let mut marked: Vec<bool> = graph.edges.iter().map(|&ends| forest.contains(ends)).collect();
        let strength = |cycle: &Walk| {
            graph.edges_around(cycle).iter().map(|&edge| strengths[edge].min(0.0) - LENGTH_PENALTY).sum()
        };
        let mut ranked: Vec<(f64, Walk)> = induced_walks(graph, given)
            .filter(|walk| graph.joins(walk[0], walk[walk.len() - 1]))
            .map(|cycle| (strength(&cycle), cycle))
            .collect();
        ranked.sort_by(|left, right| right.0.total_cmp(&left.0));

        // The cycles through each unmarked edge, and the number of unmarked edges on each cycle.
        let mut through = vec![Vec::new(); marked.len()];
        let mut unmarked = vec![0_u32; ranked.len()];
        for (rank, (_, cycle)) in ranked.iter().enumerate() {
            for edge in graph.edges_around(cycle).into_iter().filter(|&edge| !marked[edge]) {
                through[edge].push(rank);
                unmarked[rank] += 1;
            }
        }
        let mut ready: BinaryHeap<_> =
            (0..ranked.len()).filter(|&rank| unmarked[rank] == 1).map(Reverse).collect();
        let mut cycles = Vec::new();
        while cycles.len() + forest.children.len() < marked.len()
            && let Some(Reverse(rank)) = ready.pop()
        {
            let mut cycle = std::mem::take(&mut ranked[rank].1);
            let edges = graph.edges_around(&cycle);
            let Some(position) = edges.iter().position(|&edge| !marked[edge]) else { continue };
            marked[edges[position]] = true;
            cycle.rotate_left(position + 1);
            cycles.push(cycle);
            for &other in &through[edges[position]] {
                unmarked[other] -= 1;
                if unmarked[other] == 1 {
                    ready.push(Reverse(other));
                }
            }
        }
        marked.iter().all(|&done| done).then_some(Self { method: Method::Strongest, forest, cycles })
    }
}
