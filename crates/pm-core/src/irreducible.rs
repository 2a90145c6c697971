//! The irreducible blocks of a matrix. Every principal minor is a product of minors within them.

use ndarray::{Array2, ArrayRef2};
use petgraph::graph::DiGraph;
use pm_types::{Float, Subset, Wide};

/// The strongly connected components, smallest first.
pub(crate) fn irreducible_blocks<T>(a: &ArrayRef2<T>, is_zero: impl Fn(&T) -> bool) -> Vec<Subset> {
    if !a.is_empty() && a.indexed_iter().all(|((i, j), entry)| i == j || !is_zero(entry)) {
        return vec![(0..a.nrows()).collect()];
    }
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = (0..a.nrows()).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(
        a.indexed_iter().filter(|(_, entry)| !is_zero(entry)).map(|((i, j), _)| (nodes[i], nodes[j])),
    );
    let components = petgraph::algo::kosaraju_scc(&graph).into_iter();
    let mut blocks: Vec<Subset> =
        components.map(|nodes| nodes.iter().map(|node| node.index()).collect()).collect();
    blocks.sort_by_key(|block| (block.len(), block[0]));
    blocks
}

/// Without the entries between blocks. No principal minor depends on them, but
/// pivoting would spread their rounding errors over the zeros of a triangular matrix.
pub(crate) fn decoupled<F: Float>(mut a: Array2<Wide<F>>) -> Array2<Wide<F>> {
    let mut block_of = vec![0; a.nrows()];
    for (number, block) in irreducible_blocks(&a, |entry| entry.is_zero()).iter().enumerate() {
        block.iter().for_each(|&i| block_of[i] = number);
    }
    a.indexed_iter_mut()
        .filter(|((i, j), _)| block_of[*i] != block_of[*j])
        .for_each(|(_, entry)| *entry = Wide::default());
    a
}
