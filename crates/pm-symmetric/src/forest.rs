//! Spanning forests, with the lowest index of each component as its root.

use petgraph::unionfind::UnionFind;
use pm_types::{Integer, Sign};

use crate::Error;
use crate::graph::{Graph, Walk};

#[derive(Clone, Debug)]
pub(crate) struct Forest {
    /// A root is its own parent.
    pub(crate) parent: Vec<usize>,
    pub(crate) depth: Vec<usize>,
    /// The vertices that are no roots, each after its parent.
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
        for root in 0..n {
            let mut next = forest.children.len();
            let mut at = (!std::mem::replace(&mut seen[root], true)).then_some(root);
            while let Some(vertex) = at {
                for &child in &neighbours[vertex] {
                    if !std::mem::replace(&mut seen[child], true) {
                        (forest.parent[child], forest.depth[child]) = (vertex, forest.depth[vertex] + 1);
                        forest.children.push(child);
                    }
                }
                at = forest.children.get(next).copied();
                next += 1;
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
        match graph.edges.iter().find(|&&[i, j]| parts.find_mut(i) != parts.find_mut(j)) {
            Some(&[row, col]) => Err(Error::TreeNotSpanning { row, col }),
            None => Ok(Self::of_edges(graph.n(), tree.iter().copied())),
        }
    }

    /// Kruskal's forest for one strength on each edge.
    pub(crate) fn strongest(graph: &Graph, strengths: &[f64]) -> Self {
        let mut numbers: Vec<usize> = (0..graph.edges.len()).collect();
        numbers.sort_by(|&left, &right| strengths[right].total_cmp(&strengths[left]));
        let mut parts = UnionFind::new(graph.n());
        let edges = numbers.into_iter().map(|number| graph.edges[number]);
        Self::of_edges(graph.n(), edges.filter(|&[i, j]| parts.union(i, j)))
    }

    pub(crate) fn holds(&self, [i, j]: [usize; 2]) -> bool {
        self.parent[i] == j || self.parent[j] == i
    }

    /// 2^(n − components), by Corollary 3.15.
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
