//! A maximum matching of a symmetric pattern, as diagonal entries, pairs and odd cycles.
//!
//! With these entries large and all others small, the inertia is theirs. So it is
//! attainable, and if the signs determine an inertia, it is this one.

use pm_types::{Inertia, Sign};

use crate::graph::{Graph, NONE};
use crate::matching::Matching;

/// Disjoint blocks of indices, each in its sequence around a cycle of length 1, 2 or an odd number.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cover {
    members: Vec<u32>,
    ends: Vec<u32>,
}

impl Cover {
    /// Splits each even cycle and each path of the matching into pairs.
    pub(crate) fn of(matching: &Matching) -> Self {
        let n = matching.col_of.len();
        let (mut cover, mut seen, mut walk) = (Self::default(), vec![false; n], Vec::new());
        for start in (0..n).filter(|&i| matching.row_of[i] == NONE).chain(0..n) {
            let mut at = start as u32;
            walk.clear();
            while at != NONE && !std::mem::replace(&mut seen[at as usize], true) {
                walk.push(at);
                at = matching.col_of[at as usize];
            }
            if at != NONE && walk.len() % 2 == 1 {
                cover.push(&walk);
            } else {
                walk.chunks_exact(2).for_each(|pair| cover.push(pair));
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

    /// The blocks that lie outside rising `members`.
    pub(crate) fn without(&self, members: &[u32]) -> Self {
        let mut cover = Self::default();
        self.blocks()
            .filter(|block| members.binary_search(&block[0]).is_err())
            .for_each(|block| cover.push(block));
        cover
    }

    /// With `part`, a cover of the submatrix on `members`, in place of the blocks there.
    pub(crate) fn with_part(&self, members: &[u32], part: &Self) -> Self {
        let mut cover = self.without(members);
        part.blocks().for_each(|block| {
            cover.push(&block.iter().map(|&local| members[local as usize]).collect::<Vec<_>>())
        });
        cover
    }

    /// The entries of the blocks, one of each mirror pair.
    pub(crate) fn entries(&self) -> impl Iterator<Item = [usize; 2]> {
        self.blocks().flat_map(|block| around(block).take(if block.len() == 2 { 1 } else { block.len() }))
    }

    /// Lemmas 5.2 to 5.4. Each index that is left over counts as a zero.
    pub(crate) fn inertia(&self, graph: &Graph) -> Inertia {
        let mut inertia = Inertia { zero: graph.n() - self.members.len(), ..Inertia::default() };
        for block in self.blocks() {
            let half = block.len() / 2;
            (inertia.positive, inertia.negative) = (inertia.positive + half, inertia.negative + half);
            if block.len() % 2 == 1 {
                let negative = around(block).filter(|&[i, j]| graph.sign(i, j) == Sign::Negative).count();
                *if negative % 2 == half % 2 { &mut inertia.positive } else { &mut inertia.negative } += 1;
            }
        }
        inertia
    }
}

fn around(block: &[u32]) -> impl Iterator<Item = [usize; 2]> {
    block.iter().zip(block.iter().cycle().skip(1)).map(|(&i, &j)| [i as usize, j as usize])
}
