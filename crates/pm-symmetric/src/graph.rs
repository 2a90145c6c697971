//! The graph of a symmetric matrix: an edge for each nonzero entry above the diagonal.

use smallvec::SmallVec;

/// Vertices in their order along a path or around a cycle.
pub(crate) type Walk = SmallVec<[usize; 4]>;

const NO_EDGE: u32 = u32::MAX;

/// An undirected graph. Edges are numbered by their position in `edges`.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    /// The edges in binary order, each with its lower end first.
    pub(crate) edges: Vec<[usize; 2]>,
    /// The neighbours of each vertex, in ascending order.
    pub(crate) neighbours: Vec<Vec<usize>>,
    /// For each pair in binary order, the number of its edge or `NO_EDGE`.
    numbers: Vec<u32>,
}

/// The position of a pair of different indices among all pairs in binary order.
pub(crate) fn pair_position(i: usize, j: usize) -> usize {
    let (low, high) = (i.min(j), i.max(j));
    high * (high - 1) / 2 + low
}

/// All pairs i < j in binary order.
pub(crate) fn pairs(n: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..n).flat_map(|j| (0..j).map(move |i| [i, j]))
}

/// The consecutive vertices of a cycle, ending with the pair that closes it.
pub(crate) fn around(cycle: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    (0..cycle.len()).map(|position| [cycle[position], *cycle.get(position + 1).unwrap_or(&cycle[0])])
}

impl Graph {
    /// Calls `is_edge` once for each pair i < j, in binary order.
    pub(crate) fn new(n: usize, mut is_edge: impl FnMut(usize, usize) -> bool) -> Self {
        let mut graph = Self { edges: Vec::new(), neighbours: vec![Vec::new(); n], numbers: Vec::new() };
        graph.numbers.reserve(n * n.saturating_sub(1) / 2);
        pairs(n).for_each(|[i, j]| {
            if is_edge(i, j) {
                graph.numbers.push(graph.edges.len() as u32);
                graph.edges.push([i, j]);
                graph.neighbours[i].push(j);
                graph.neighbours[j].push(i);
            } else {
                graph.numbers.push(NO_EDGE);
            }
        });
        graph
    }

    pub(crate) fn n(&self) -> usize {
        self.neighbours.len()
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.edges.len() == self.numbers.len()
    }

    pub(crate) fn joins(&self, i: usize, j: usize) -> bool {
        i != j && self.numbers[pair_position(i, j)] != NO_EDGE
    }

    /// The number of the edge between two vertices that are joined.
    pub(crate) fn edge(&self, [i, j]: [usize; 2]) -> usize {
        self.numbers[pair_position(i, j)] as usize
    }

    /// The numbers of a cycle's edges, the closing one last.
    pub(crate) fn edges_around(&self, cycle: &[usize]) -> Walk {
        around(cycle).map(|ends| self.edge(ends)).collect()
    }

    /// The positions on `path` that remain after taking every shortcut by a chord, the longest first. The
    /// edge between the two ends does not count as a chord. `positions` is scratch space with one entry for
    /// each vertex.
    pub(crate) fn without_chords(&self, path: &[usize], positions: &mut [usize]) -> Walk {
        path.iter().enumerate().for_each(|(position, &vertex)| positions[vertex] = position);
        let mut kept = Walk::from_slice(&[0]);
        let mut at = 0;
        while at + 1 < path.len() {
            let end = path.len() - usize::from(at == 0);
            let neighbours = &self.neighbours[path[at]];
            // Search the shorter of the two lists.
            let farthest = if neighbours.len() < end - at {
                let on_path = |&vertex: &usize| {
                    Some(positions[vertex]).filter(|&position| position < end && path[position] == vertex)
                };
                neighbours.iter().filter_map(on_path).max()
            } else {
                (at + 1..end).rfind(|&position| self.joins(path[at], path[position]))
            };
            at = farthest.unwrap_or(at + 1);
            kept.push(at);
        }
        kept
    }

    /// The vertices of `subset` in order along the path or cycle that they induce, if they induce one.
    pub(crate) fn induced_walk(&self, subset: &[usize]) -> Option<Walk> {
        let neighbours = |i: usize| subset.iter().copied().filter(move |&j| self.joins(i, j));
        let mut start = *subset.first()?;
        for &i in subset {
            match neighbours(i).take(3).count() {
                1 => start = i,
                2 => {}
                _ => return None,
            }
        }
        let mut walk = Walk::from_slice(&[start]);
        let mut before = start;
        while let Some(next) = neighbours(walk[walk.len() - 1]).find(|&j| j != before && j != start) {
            before = walk[walk.len() - 1];
            walk.push(next);
        }
        (walk.len() == subset.len()).then_some(walk)
    }
}
