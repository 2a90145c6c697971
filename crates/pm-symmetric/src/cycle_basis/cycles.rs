//! A cycle basis from any spanning forest (Algorithms 4 and 5).

use pm_types::{Cancelled, Monitor};

use super::CycleBasis;
use crate::Method;
use crate::forest::Forest;
use crate::graph::{Graph, Walk};

impl CycleBasis {
    /// Algorithm 5, with O(m) steps for each of the m edges.
    pub(crate) fn cycles(graph: &Graph, forest: Forest, monitor: &Monitor) -> Result<Self, Cancelled> {
        let mut marked: Vec<bool> = graph.edges.iter().map(|&ends| forest.contains(ends)).collect();
        let mut cycles = Vec::new();
        let mut positions = vec![0; graph.n()];
        for (edge, &ends) in graph.edges.iter().enumerate() {
            if !marked[edge] {
                monitor.report(cycles.len() as u64, graph.edges.len() as u64)?;
                cycles.extend(mark_cycle(graph, &forest.path(ends), &mut marked, &mut positions));
            }
        }
        Ok(Self { method: Method::Cycles, forest, cycles })
    }
}

/// Algorithm 4, with a stack for its recursion: the chordless cycles that mark the edge
/// between the ends of `path`, and before it the chords that this needs.
fn mark_cycle(graph: &Graph, path: &[usize], marked: &mut [bool], positions: &mut [usize]) -> Vec<Walk> {
    let mut pending = vec![path];
    let mut cycles = Vec::new();
    while let Some(path) = pending.pop() {
        marked[graph.edge([path[0], path[path.len() - 1]])] = true;
        let kept = graph.without_chords(path, positions);
        let unmarked = kept.windows(2).filter(|ends| !marked[graph.edge([path[ends[0]], path[ends[1]]])]);
        pending.extend(unmarked.map(|ends| &path[ends[0]..=ends[1]]));
        cycles.push(kept.iter().map(|&position| path[position]).collect());
    }
    cycles.reverse();
    cycles
}
