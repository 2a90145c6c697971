//! The decomposition of a maximum matching of a symmetric pattern into diagonal entries, symmetric pairs
//! and odd cycles.
//!
//! If these entries are large and all others are small, they alone decide the inertia. So that inertia is
//! attainable, and if the signs determine the inertia, it is this one.

use pm_types::{Inertia, Sign};

use crate::graph::{Graph, NONE};
use crate::matching::Matching;

/// A cycle cover: disjoint blocks of indices, each listed in order around a cycle whose length is 1, 2 or
/// odd.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cover {
    members: Vec<u32>,
    /// The end of each block in `members`.
    ends: Vec<u32>,
}

impl Cover {
    /// Decomposes a matching, regarded as a partial permutation, into cycles and paths. Even cycles and
    /// paths are split into pairs.
    pub(crate) fn of(matching: &Matching) -> Self {
        let n = matching.col_of.len();
        let mut cover = Self::default();
        let mut seen = vec![false; n];
        let mut orbit = Vec::new();
        // The starts of paths come first, so that no path is entered in its middle. n], Vec::new());
        for start in (0..n).filter(|&i| matching.row_of[i] == NONE).chain(0..n) {
            let mut at = start as u32;
            orbit.clear();
            while at != NONE && !std::mem::replace(&mut seen[at as usize], true) {
                orbit.push(at);
                at = matching.col_of[at as usize];
            }
            if at != NONE && orbit.len() % 2 == 1 {
                cover.push(&orbit);
            } else {
                orbit.chunks_exact(2).for_each(|pair| cover.push(pair));
            }
        }
        cover
    }

    pub(crate) fn push(&mut self, block: &[u32]) {
        self.members.extend(block);
        self.ends.push(self.members.len() as u32);
    }

    pub(crate) fn blocks(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.members[start as usize..end as usize])
    }

    /// The blocks that lie outside `members`, which must be sorted.
    pub(crate) fn without(&self, members: &[u32]) -> Self {
        let mut cover = Self::default();
        self.blocks()
            .filter(|block| members.binary_search(&block[0]).is_err())
            .for_each(|block| cover.push(block));
        cover
    }

    /// Replaces the blocks inside `members` by `replacement`, a cover of the submatrix on `members`.
    pub(crate) fn with_replaced(&self, members: &[u32], replacement: &Self) -> Self {
        let mut cover = self.without(members);
        for block in replacement.blocks() {
            cover.push(&block.iter().map(|&local| members[local as usize]).collect::<Vec<_>>());
        }
        cover
    }

    /// The entries of the blocks. Of the entries (i,j) and (j,i), only one is listed.
    pub(crate) fn entries(&self) -> impl Iterator<Item = [usize; 2]> {
        self.blocks()
            .flat_map(|block| cycle_edges(block).take(if block.len() == 2 { 1 } else { block.len() }))
    }

    /// The inertia of the matrix that has only the entries of the blocks (Lemmas 5.2 to 5.4).
    ///
    /// A block of length 2h or 2h + 1 has h eigenvalues of each sign, and the last eigenvalue of an odd
    /// block follows from the sign of its determinant. Each uncovered index contributes a zero.
    pub(crate) fn inertia(&self, graph: &Graph) -> Inertia {
        let mut inertia = Inertia { zero: graph.n() - self.members.len(), ..Inertia::default() };
        for block in self.blocks() {
            let half = block.len() / 2;
            inertia.positive += half;
            inertia.negative += half;
            if block.len() % 2 == 1 {
                let negative =
                    cycle_edges(block).filter(|&[i, j]| graph.sign(i, j) == Sign::Negative).count();
                if negative % 2 == half % 2 {
                    inertia.positive += 1;
                } else {
                    inertia.negative += 1;
                }
            }
        }
        inertia
    }
}

fn cycle_edges(block: &[u32]) -> impl Iterator<Item = [usize; 2]> {
    block.iter().zip(block.iter().cycle().skip(1)).map(|(&i, &j)| [i as usize, j as usize])
}
