//! A cycle basis from a breadth-first forest (Algorithm 6).

use super::CycleBasis;
use crate::Method;
use crate::forest::Forest;
use crate::graph::{Graph, Walk};

impl CycleBasis {
    /// Takes the edges in ascending order of depth, with O(n) steps for each.
    pub(crate) fn bfs(graph: &Graph) -> Self {
        let forest = Forest::breadth_first(graph);
        let shallower_first =
            |&[i, j]: &[usize; 2]| if forest.depth[i] <= forest.depth[j] { [i, j] } else { [j, i] };
        let mut edges: Vec<[usize; 2]> =
            graph.edges.iter().filter(|&&ends| !forest.contains(ends)).map(shallower_first).collect();
        edges.sort_by_key(|ends| ends.map(|end| forest.depth[end]));
        let cycles = edges.into_iter().map(|ends| chordless_cycle(graph, &forest, ends)).collect();
        Self { method: Method::Bfs, forest, cycles }
    }
}

/// Theorem 5.1: goes up the tree from both ends of an edge to the nearest edge between the two tree paths.
fn chordless_cycle(graph: &Graph, forest: &Forest, [i, j]: [usize; 2]) -> Walk {
    let (mut left, mut right) = (Walk::from_slice(&[i]), Walk::from_slice(&[j]));
    let lead = forest.depth[j] - forest.depth[i];
    let mut steps = 0;
    loop {
        steps += 1;
        left.push(forest.parent[left[steps - 1]]);
        right.push(forest.parent[right[steps - 1]]);
        // The ends of an edge differ in depth by 1 at most, which leaves two ways to split the steps.
        let mut splits =
            ((steps + lead) / 2..=(steps + lead).div_ceil(2)).map(|on_right| (steps - on_right, on_right));
        if let Some((a, b)) = splits.find(|&(a, b)| graph.joins(left[a], right[b])) {
            return left[..=a].iter().chain(right[..=b].iter().rev()).copied().collect();
        }
    }
}
