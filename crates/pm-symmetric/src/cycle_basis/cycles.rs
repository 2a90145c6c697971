//! Algorithms 4 and 5.

use pm_types::{Cancelled, Monitor};

use super::Plan;
use crate::Method;
use crate::forest::Forest;
use crate::graph::{Graph, Walk};

impl Plan {
    /// Algorithm 5, for any forest. O(m) steps for each edge.
    pub(crate) fn cycles(graph: &Graph, forest: Forest, monitor: &Monitor) -> Result<Self, Cancelled> {
        let mut marked: Vec<bool> = graph.edges.iter().map(|&ends| forest.holds(ends)).collect();
        let (mut cycles, mut places) = (Vec::new(), vec![0; graph.n()]);
        for (edge, &ends) in graph.edges.iter().enumerate() {
            if !marked[edge] {
                monitor.report(cycles.len() as u64, graph.edges.len() as u64)?;
                cycles.extend(mark_cycle(graph, &forest.path(ends), &mut marked, &mut places));
            }
        }
        Ok(Self { method: Method::Cycles, forest, cycles })
    }
}

/// Algorithm 4, with a stack for its recursion: the chordless cycles that mark the edge
/// between the ends of `path`, and before it the chords that this needs.
fn mark_cycle(graph: &Graph, path: &[usize], marked: &mut [bool], places: &mut [usize]) -> Vec<Walk> {
    let (mut pending, mut cycles) = (vec![path], Vec::new());
    while let Some(path) = pending.pop() {
        marked[graph.edge([path[0], path[path.len() - 1]])] = true;
        let kept = graph.without_chords(path, places);
        let unmarked = kept.windows(2).filter(|ends| !marked[graph.edge([path[ends[0]], path[ends[1]]])]);
        pending.extend(unmarked.map(|ends| &path[ends[0]..=ends[1]]));
        cycles.push(kept.iter().map(|&place| path[place]).collect());
    }
    cycles.reverse();
    cycles
}
