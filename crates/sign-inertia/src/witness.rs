//! Constructs integer matrices with a given pattern, and proves their inertia.

use pm_exact::Eliminator;
use pm_types::{Inertia, Monitor, SparseMatrix};

use crate::circulation::Magnitudes;
use crate::cover::Cover;
use crate::graph::Graph;
use crate::{Error, Witness};

/// A pattern with a magnitude for each entry, in the order of [`Graph::entries`].
struct WitnessBuilder<'a> {
    graph: &'a Graph,
    magnitudes: Vec<i64>,
}

impl<'a> WitnessBuilder<'a> {
    /// Gives the entries of `cover` magnitudes that are large enough for [`dominates`], and all other
    /// entries magnitude 1.
    fn dominated_by(graph: &'a Graph, cover: &Cover) -> Self {
        let mut weights = vec![0; graph.n()];
        for block in cover.blocks() {
            let longest = block.iter().map(|&i| graph.cols(i as usize).len()).max().unwrap_or(0);
            block.iter().for_each(|&i| weights[i as usize] = (longest * block.len()) as i64);
        }
        let mut builder = Self { graph, magnitudes: vec![1; graph.len()] };
        cover.entries().for_each(|position| builder.set(position, weights[position[0]]));
        builder
    }

    fn set(&mut self, [i, j]: [usize; 2], magnitude: i64) {
        for position in [self.graph.position(i, j), self.graph.position(j, i)].into_iter().flatten() {
            self.magnitudes[position] = magnitude;
        }
    }

    fn into_matrix(self) -> Result<SparseMatrix<i64>, Error> {
        let entries = self
            .graph
            .entries()
            .zip(self.magnitudes)
            .map(|((position, sign), magnitude)| (position, magnitude * sign as i64));
        Ok(SparseMatrix::new(self.graph.n(), self.graph.n(), entries)?)
    }
}

/// Whether each block of `cover` dominates the other entries of its rows. If so, shrinking those entries to
/// zero moves no eigenvalue through zero.
///
/// Every eigenvalue of a block of order k with entries ±w is at least w·min(1, 2/k) in absolute value.
fn dominates(a: &SparseMatrix<i64>, cover: &Cover) -> bool {
    let mut off_block_sums = vec![0; a.dim().0];
    let mut weights = vec![None; a.dim().0];
    a.entries().iter().for_each(|&([i, _], entry)| off_block_sums[i] += i128::from(entry.abs()));
    for [i, j] in cover.entries() {
        let magnitude = a.get([i, j]).map_or(0, |entry| i128::from(entry.abs()));
        let ends: &[usize] = if i == j { &[i] } else { &[i, j] };
        for &end in ends {
            off_block_sums[end] -= magnitude;
            if *weights[end].get_or_insert(magnitude) != magnitude {
                return false;
            }
        }
    }
    let is_dominant = |block: &[u32], i: usize| {
        off_block_sums[i] * (block.len() as i128).max(2) < 2 * weights[i].unwrap_or(0)
    };
    cover.blocks().all(|block| block.iter().all(|&i| is_dominant(block, i as usize)))
}

/// Constructs a matrix with the inertia of `cover`, or returns `None` if its verification fails. The cover
/// attains the term rank, so the uncovered indices contribute only zero eigenvalues.
pub(crate) fn dominated(graph: &Graph, cover: &Cover) -> Result<Option<Witness>, Error> {
    let matrix = WitnessBuilder::dominated_by(graph, cover).into_matrix()?;
    Ok(dominates(&matrix, cover).then(|| Witness { matrix, inertia: cover.inertia(graph) }))
}

/// Constructs the matrix that has `magnitudes` in the submatrix on `members`. The inertia of the connected
/// component that contains them is computed by exact elimination, and `cover` dominates the other
/// components.
pub(crate) fn with_magnitudes(
    graph: &Graph,
    cover: &Cover,
    members: &[u32],
    magnitudes: &Magnitudes,
    monitor: &Monitor,
) -> Result<Option<Witness>, Error> {
    let mut component = graph.breadth_first(members[0] as usize, &mut vec![false; graph.n()], |_, _| {});
    component.sort_unstable();
    let others = cover.without(&component);
    let mut builder = WitnessBuilder::dominated_by(graph, &others);
    magnitudes.iter().for_each(|(position, &magnitude)| {
        builder.set(position.map(|local| members[local] as usize), magnitude)
    });
    let matrix = builder.into_matrix()?;

    let local = |i: usize| component.binary_search(&(i as u32)).ok();
    let inside = matrix.entries().iter().filter_map(|&([i, j], entry)| Some(([local(i)?, local(j)?], entry)));
    let inside = SparseMatrix::new(component.len(), component.len(), inside)?;
    let inside = Eliminator::new().monitor(monitor.clone()).sparse_inertia(&inside)?;
    let outside = others.inertia(graph);
    let inertia = Inertia {
        positive: inside.positive + outside.positive,
        negative: inside.negative + outside.negative,
        zero: inside.zero + outside.zero - component.len(),
    };
    Ok(dominates(&matrix, &others).then_some(Witness { matrix, inertia }))
}
