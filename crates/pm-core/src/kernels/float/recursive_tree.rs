//! The pivoted tree by plain recursion, for arithmetics whose operations are too long to gain from unrolling.

use super::elimination::{Eliminator, two_by_two};
use super::pivoted_path::{PivotedPath, Root};
use crate::buffer::repeated;
use crate::enumeration::plan::{CHUNK_LEVELS, Plan};
use crate::kernels::pivot::{WORK_LEN, node_len, split_node};
use crate::simd::{KernelFloat, LANE_BITS, LaneArithmetic, Simd, vectorized};

/// The whole tree in one arithmetic.
pub(super) struct RecursiveTree<S: Simd, E: LaneArithmetic<S>> {
    simd: S,
    path: PivotedPath<S, E>,
    subtree: RecursiveSubtree<S, E>,
    /// The minors of the scaled matrix in the last chunk, still to be multiplied by 2 to `exponent`.
    pub(super) minors: Vec<E::Slot>,
    pub(super) exponent: i64,
}

impl<S: Simd, E: LaneArithmetic<S, Scalar: KernelFloat, Slot: Copy>> RecursiveTree<S, E> {
    /// `filler` is any slot, to initialize the memory with.
    pub(super) fn new(simd: S, plan: &Plan, root: &Root<E::Scalar>, filler: E::Slot) -> Self {
        Self {
            simd,
            path: root.path(simd, plan),
            subtree: RecursiveSubtree::new(simd),
            minors: repeated(&filler, 1 << (plan.bits - LANE_BITS)),
            exponent: 0,
        }
    }

    #[inline(never)]
    pub(super) fn run(&mut self, chunk: u64) {
        let levels = self.minors.len().ilog2() as usize;
        vectorized!(self.simd, {
            let (root, pivots) = self.path.seek(chunk);
            self.subtree.run(levels, root, &pivots.product.lanes, &mut self.minors);
            self.exponent = pivots.product.exponent;
        });
    }
}

/// Scratch space for the levels within a chunk.
pub(super) struct RecursiveSubtree<S: Simd, E> {
    simd: S,
    eliminator: Eliminator<S, E>,
    work: Vec<E>,
}

impl<S: Simd, E: LaneArithmetic<S>> RecursiveSubtree<S, E> {
    pub(super) fn new(simd: S) -> Self {
        Self {
            simd,
            eliminator: Eliminator::new(simd, CHUNK_LEVELS),
            work: repeated(&E::one(simd), WORK_LEN),
        }
    }

    /// Computes the 2^m slots of minors below a node with m ≥ 3 undecided indices.
    pub(super) fn run(&mut self, m: usize, node: &[E], product: &E, out: &mut [E::Slot]) {
        subtree(self.simd, &mut self.eliminator, m, node, product, &mut self.work, out);
    }
}

#[inline(never)]
fn subtree<S: Simd, E: LaneArithmetic<S>>(
    simd: S,
    eliminator: &mut Eliminator<S, E>,
    m: usize,
    node: &[E],
    product: &E,
    work: &mut [E],
    out: &mut [E::Slot],
) {
    vectorized!(simd, {
        let (child, work) = work.split_at_mut(node_len(m - 1));
        for (choice, out) in out.chunks_exact_mut(1 << (m - 1)).enumerate() {
            let product = product.times(eliminator.eliminate(split_node(node, m, choice == 1), child));
            if m > 3 {
                subtree(simd, eliminator, m - 1, child, &product, work, out);
                continue;
            }
            let columns: &[[E; 2]] = child.as_chunks().0;
            for (right, out) in columns[2..4].iter().zip(out.chunks_exact_mut(2)) {
                for (left, slot) in columns[..2].iter().zip(out) {
                    two_by_two(product, left, right).store(slot);
                }
            }
        }
    });
}
