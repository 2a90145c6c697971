//! Spanning forests, with the lowest index of each component as its root.

use std::collections::VecDeque;

use pm_types::{Integer, Sign};

use crate::Error;
use crate::graph::{Graph, Walk};

/// A rooted spanning forest of a graph.
#[derive(Clone, Debug)]
pub(crate) struct Forest {
    /// A root is its own parent.
    pub(crate) parent: Vec<usize>,
    pub(crate) depth: Vec<usize>,
    /// The vertices that are not roots, each after its parent.
    pub(crate) children: Vec<usize>,
}

impl Forest {
    pub(crate) fn breadth_first(graph: &Graph) -> Self {
        Self::search(&graph.neighbours)
    }

    fn search(neighbours: &[Vec<usize>]) -> Self {
        let n = neighbours.len();
        let mut forest = Self { parent: (0..n).collect(), depth: vec![0; n], children: Vec::new() };
        let mut seen = vec![false; n];
        let mut queue = VecDeque::new();
        for root in 0..n {
            if !seen[root] {
                seen[root] = true;
                queue.push_back(root);
            }
            while let Some(vertex) = queue.pop_front() {
                for &child in &neighbours[vertex] {
                    if !seen[child] {
                        seen[child] = true;
                        forest.parent[child] = vertex;
                        forest.depth[child] = forest.depth[vertex] + 1;
                        forest.children.push(child);
                        queue.push_back(child);
                    }
                }
            }
        }
        forest
    }

    fn of_edges(n: usize, edges: impl Iterator<Item = [usize; 2]>) -> Self {
        let mut neighbours = vec![Vec::new(); n];
        for [i, j] in edges {
            neighbours[i].push(j);
            neighbours[j].push(i);
        }
        Self::search(&neighbours)
    }

    /// The forest with the edges `tree`, which must span each component, or else the breadth-first forest.
    pub(crate) fn chosen_or_breadth_first(graph: &Graph, tree: Option<&[[usize; 2]]>) -> Result<Self, Error> {
        let Some(tree) = tree else { return Ok(Self::breadth_first(graph)) };
        let mut parts = UnionFind::new(graph.n());
        for &[row, col] in tree {
            if row.max(col) >= graph.n() || !graph.joins(row, col) {
                return Err(Error::NotAnEdge { row, col });
            }
            if !parts.union(row, col) {
                return Err(Error::TreeHasCycle { row, col });
            }
        }
        match graph.edges.iter().find(|&&[i, j]| parts.find(i) != parts.find(j)) {
            Some(&[row, col]) => Err(Error::TreeNotSpanning { row, col }),
            None => Ok(Self::of_edges(graph.n(), tree.iter().copied())),
        }
    }

    /// The maximum-weight forest for one strength on each edge, by Kruskal's algorithm in O(m·log m)
    /// operations.
    pub(crate) fn strongest(graph: &Graph, strengths: &[f64]) -> Self {
        let mut numbers: Vec<usize> = (0..graph.edges.len()).collect();
        numbers.sort_by(|&left, &right| strengths[right].total_cmp(&strengths[left]));
        let mut parts = UnionFind::new(graph.n());
        let edges = numbers.into_iter().map(|number| graph.edges[number]);
        Self::of_edges(graph.n(), edges.filter(|&[i, j]| parts.union(i, j)))
    }

    pub(crate) fn contains(&self, [i, j]: [usize; 2]) -> bool {
        self.parent[i] == j || self.parent[j] == i
    }

    /// The number of symmetric matrices with the same minors, 2^(n − components), by Corollary 3.15.
    pub(crate) fn solutions(&self) -> Integer {
        Integer::ONE << self.children.len()
    }

    /// The rooted colouring of Lemma 3.5: each child has its parent's sign times their edge's.
    pub(crate) fn colouring(&self, sign: impl Fn([usize; 2]) -> Sign) -> Vec<Sign> {
        let mut colours = vec![Sign::Positive; self.parent.len()];
        for &child in &self.children {
            colours[child] = colours[self.parent[child]] * sign([self.parent[child], child]);
        }
        colours
    }

    /// The path between two vertices of one component.
    pub(crate) fn path(&self, [mut from, mut to]: [usize; 2]) -> Walk {
        let (mut up, mut down) = (Walk::new(), Walk::new());
        while from != to {
            if self.depth[from] >= self.depth[to] {
                up.push(from);
                from = self.parent[from];
            } else {
                down.push(to);
                to = self.parent[to];
            }
        }
        up.push(from);
        up.extend(down.into_iter().rev());
        up
    }
}

/// Disjoint sets of vertices, with path halving.
struct UnionFind {
    parent: Vec<usize>,
}

impl UnionFind {
    fn new(n: usize) -> Self {
        Self { parent: (0..n).collect() }
    }

    /// The representative of the set that contains `vertex`.
    fn find(&mut self, mut vertex: usize) -> usize {
        while self.parent[vertex] != vertex {
            self.parent[vertex] = self.parent[self.parent[vertex]];
            vertex = self.parent[vertex];
        }
        vertex
    }

    /// Merges the sets of `i` and `j`, and returns whether they were different.
    fn union(&mut self, i: usize, j: usize) -> bool {
        let (first, second) = (self.find(i), self.find(j));
        self.parent[first.max(second)] = first.min(second);
        first != second
    }
}
