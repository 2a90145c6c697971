//! Matrices with a given pattern, and the proofs of their inertia.

use pm_exact::Eliminator;
use pm_types::{Inertia, Monitor, SparseMatrix};

use crate::circulation::Sizes;
use crate::cover::Cover;
use crate::graph::Graph;
use crate::{Error, Witness};

/// The size of each entry of a pattern, row by row.
struct Draft<'a> {
    graph: &'a Graph,
    sizes: Vec<i64>,
}

impl<'a> Draft<'a> {
    /// Ones, and on `cover` sizes that outweigh them.
    fn dominated_by(graph: &'a Graph, cover: &Cover) -> Self {
        let mut weights = vec![0; graph.n()];
        for block in cover.blocks() {
            let longest = block.iter().map(|&i| graph.cols(i as usize).len()).max().unwrap_or(0);
            block.iter().for_each(|&i| weights[i as usize] = (longest * block.len()) as i64);
        }
        let mut draft = Self { graph, sizes: vec![1; graph.len()] };
        cover.entries().for_each(|place| draft.set(place, weights[place[0]]));
        draft
    }

    fn set(&mut self, [i, j]: [usize; 2], size: i64) {
        [self.graph.place(i, j), self.graph.place(j, i)]
            .into_iter()
            .flatten()
            .for_each(|place| self.sizes[place] = size);
    }

    fn into_matrix(self) -> Result<SparseMatrix<i64>, Error> {
        let entries =
            self.graph.entries().zip(self.sizes).map(|((place, sign), size)| (place, size * sign as i64));
        Ok(SparseMatrix::new(self.graph.n(), self.graph.n(), entries)?)
    }
}

/// Whether each block of `cover` outweighs the rest of its rows, so that shrinking that rest to zero
/// moves no eigenvalue through zero. A block of order k with entries ±w has none below w·min(1, 2/k) in size.
fn dominates(a: &SparseMatrix<i64>, cover: &Cover) -> bool {
    let (mut rest, mut weights) = (vec![0; a.dim().0], vec![None; a.dim().0]);
    a.entries().iter().for_each(|&([i, _], entry)| rest[i] += i128::from(entry.abs()));
    for [i, j] in cover.entries() {
        let size = a.get([i, j]).map_or(0, |entry| i128::from(entry.abs()));
        for end in [i, j].into_iter().take(1 + usize::from(i != j)) {
            rest[end] -= size;
            if *weights[end].get_or_insert(size) != size {
                return false;
            }
        }
    }
    let outweighs =
        |block: &[u32], i: usize| rest[i] * (block.len() as i128).max(2) < 2 * weights[i].unwrap_or(0);
    cover.blocks().all(|block| block.iter().all(|&i| outweighs(block, i as usize)))
}

/// A matrix with the inertia of `cover`. The cover's indices have the full term rank, so the others add only zeros.
pub(crate) fn dominated(graph: &Graph, cover: &Cover) -> Result<Option<Witness>, Error> {
    let matrix = Draft::dominated_by(graph, cover).into_matrix()?;
    Ok(dominates(&matrix, cover).then(|| Witness { matrix, inertia: cover.inertia(graph) }))
}

/// The matrix with `sizes` on the submatrix of `members`. Their connected component is eliminated
/// exactly, and `cover` dominates the others.
pub(crate) fn with_sizes(
    graph: &Graph,
    cover: &Cover,
    members: &[u32],
    sizes: &Sizes,
    monitor: &Monitor,
) -> Result<Option<Witness>, Error> {
    let mut component = graph.reach(members[0] as usize, &mut vec![false; graph.n()], |_, _| {});
    component.sort_unstable();
    let others = cover.without(&component);
    let mut draft = Draft::dominated_by(graph, &others);
    sizes.iter().for_each(|(place, &size)| draft.set(place.map(|local| members[local] as usize), size));
    let matrix = draft.into_matrix()?;

    let local = |i: usize| component.binary_search(&(i as u32)).ok();
    let inside = matrix.entries().iter().filter_map(|&([i, j], entry)| Some(([local(i)?, local(j)?], entry)));
    let inside = Eliminator::new().monitor(monitor.clone()).sparse_inertia(&SparseMatrix::new(
        component.len(),
        component.len(),
        inside,
    )?)?;
    let outside = others.inertia(graph);
    let inertia = Inertia {
        positive: inside.positive + outside.positive,
        negative: inside.negative + outside.negative,
        zero: inside.zero + outside.zero - component.len(),
    };
    Ok(dominates(&matrix, &others).then_some(Witness { matrix, inertia }))
}
