//! Maximum matchings between the rows and the columns of a pattern.
//!
//! A matching is a set of nonzero entries with no two in the same row or column. A row or column that it
//! does not use is called free.

use pm_types::Subset;

use crate::ZeroBlock;
use crate::graph::{Graph, NONE};

/// The column that is matched to each row and the row that is matched to each column, or [`NONE`].
#[derive(Clone, Debug)]
pub(crate) struct Matching {
    pub(crate) col_of: Vec<u32>,
    pub(crate) row_of: Vec<u32>,
}

impl Matching {
    pub(crate) fn empty(n: usize) -> Self {
        Self { col_of: vec![NONE; n], row_of: vec![NONE; n] }
    }

    pub(crate) fn set(&mut self, i: usize, j: usize) {
        self.col_of[i] = j as u32;
        self.row_of[j] = i as u32;
    }

    /// Adds the entry if its row and its column are free.
    pub(crate) fn add_if_free(&mut self, i: usize, j: usize) {
        if self.col_of[i] == NONE && self.row_of[j] == NONE {
            self.set(i, j);
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.col_of.iter().filter(|&&j| j != NONE).count()
    }

    /// Finds a maximum matching in O(m·√n) steps at worst, and usually in nearly O(m). It returns the
    /// diagonal if that has no zero.
    pub(crate) fn maximum(graph: &Graph, transposed: &Graph) -> Self {
        let mut start = Self::empty(graph.n());
        if (0..graph.n()).all(|i| graph.position(i, i).is_some()) {
            (0..graph.n()).for_each(|i| start.set(i, i));
        }
        start.completed(graph, transposed)
    }

    /// Augments this matching to a maximum one.
    pub(crate) fn completed(mut self, graph: &Graph, transposed: &Graph) -> Self {
        if self.size() < graph.n() {
            self.add_greedily([graph, transposed]);
            while self.augment(graph) {}
        }
        self
    }

    /// Whether a row (`side` 0) or a column (`side` 1) is free.
    fn is_free(&self, side: usize, index: usize) -> bool {
        [&self.col_of, &self.row_of][side][index] == NONE
    }

    /// Extends the matching greedily, giving priority to rows and columns that have only one free neighbour
    /// (Karp and Sipser 1981). This alone is optimal on forests and cycles, where augmenting paths are
    /// longest.
    fn add_greedily(&mut self, sides: [&Graph; 2]) {
        let n = sides[0].n();
        let free_degree = |matching: &Self, side: usize, index: usize| {
            sides[side]
                .cols(index)
                .iter()
                .filter(|&&other| matching.is_free(1 - side, other as usize))
                .count() as u32
        };
        let mut degrees: [Vec<u32>; 2] =
            [0, 1].map(|side| (0..n).map(|index| free_degree(self, side, index)).collect());
        let mut degree_one: Vec<(usize, usize)> = (0..2)
            .flat_map(|side| (0..n).map(move |index| (side, index)))
            .filter(|&(side, index)| degrees[side][index] == 1)
            .collect();
        let mut others = (0..n).map(|row| (0, row));
        while let Some((side, index)) = degree_one.pop().or_else(|| others.next()) {
            if !self.is_free(side, index) {
                continue;
            }
            let free = sides[side]
                .cols(index)
                .iter()
                .map(|&other| other as usize)
                .filter(|&other| self.is_free(1 - side, other));
            let Some(other) = free.min_by_key(|&other| degrees[1 - side][other]) else { continue };
            let ends = if side == 0 { [index, other] } else { [other, index] };
            self.set(ends[0], ends[1]);
            for (side, end) in ends.into_iter().enumerate() {
                for &neighbour in sides[side].cols(end) {
                    let degree = &mut degrees[1 - side][neighbour as usize];
                    *degree -= 1;
                    if *degree == 1 {
                        degree_one.push((1 - side, neighbour as usize));
                    }
                }
            }
        }
    }

    /// For each row, the least number of matched entries on an alternating path to it from a free row, or
    /// [`NONE`] if there is no such path.
    pub(crate) fn layers(&self, graph: &Graph) -> Vec<u32> {
        let mut layer: Vec<u32> = self.col_of.iter().map(|&j| if j == NONE { 0 } else { NONE }).collect();
        let mut queue: std::collections::VecDeque<usize> =
            (0..graph.n()).filter(|&i| layer[i] == 0).collect();
        while let Some(i) = queue.pop_front() {
            for next in graph.cols(i).iter().map(|&j| self.row_of[j as usize]).filter(|&next| next != NONE) {
                if layer[next as usize] == NONE {
                    layer[next as usize] = layer[i] + 1;
                    queue.push_back(next as usize);
                }
            }
        }
        layer
    }

    /// Runs one phase of the algorithm of Hopcroft and Karp (1973), and returns whether it found an
    /// augmenting path. Unlike the original, it also accepts paths that are longer than the shortest.
    fn augment(&mut self, graph: &Graph) -> bool {
        let mut layer = self.layers(graph);
        let mut found = false;
        let mut path = Vec::new();
        for root in 0..graph.n() {
            if self.col_of[root] == NONE {
                path.push((root, 0));
            }
            while let Some(&mut (i, ref mut tried)) = path.last_mut() {
                let Some(&j) = graph.cols(i).get(*tried) else {
                    layer[i] = NONE;
                    path.pop();
                    continue;
                };
                *tried += 1;
                match self.row_of[j as usize] {
                    NONE => {
                        for (i, tried) in path.drain(..) {
                            self.set(i, graph.cols(i)[tried - 1] as usize);
                            layer[i] = NONE;
                        }
                        found = true;
                    }
                    next if layer[next as usize] == layer[i] + 1 => path.push((next as usize, 0)),
                    _ => {}
                }
            }
        }
        found
    }

    /// If this maximum matching is not perfect, returns the zero submatrix that proves it, by König's
    /// theorem.
    pub(crate) fn zero_block(&self, graph: &Graph) -> Option<ZeroBlock> {
        let layer = self.layers(graph);
        let is_reached = |i: u32| i != NONE && layer[i as usize] != NONE;
        let rows: Subset = (0..graph.n()).filter(|&i| is_reached(i as u32)).collect();
        (!rows.is_empty()).then(|| ZeroBlock {
            rows,
            cols: (0..graph.n()).filter(|&j| !is_reached(self.row_of[j])).collect(),
        })
    }

    /// Given a maximum matching, returns the entries that lie in some maximum matching (Dulmage and
    /// Mendelsohn 1958). The graph must be symmetric or have a perfect matching. No other entry affects
    /// whether the rank can be below the term rank.
    pub(crate) fn matchable_entries(&self, graph: &Graph) -> Graph {
        let layer = self.layers(graph);
        let component = graph.strong_components(|j| self.row_of[j as usize]);
        let has_free_rows = self.size() < graph.n();
        let is_matchable = |&([i, j], _): &([usize; 2], _)| {
            (has_free_rows && (layer[i] != NONE || layer[j] != NONE))
                || component[i] == component[self.row_of[j] as usize]
        };
        Graph::new(graph.n(), graph.entries().filter(is_matchable))
    }
}
