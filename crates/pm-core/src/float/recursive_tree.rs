//! The pivoted tree by plain recursion, for arithmetics whose operations are too long to gain from unrolling.

use fearless_simd::Simd;

use super::elimination::{Eliminator, two_by_two};
use super::lanes::{Arithmetic, Laned};
use super::pivoted_block::WORK_LEN;
use super::pivoted_path::{PivotedPath, Root};
use crate::instructions::vectorized;
use crate::pivot::{node_len, split_node};
use crate::plan::{BLOCK_LEVELS, Plan};
use crate::vector::LANE_BITS;

pub(super) struct RecursiveTree<S: Simd, E: Arithmetic<S>> {
    simd: S,
    path: PivotedPath<S, E>,
    eliminator: Eliminator<S, E>,
    work: Vec<E>,
    /// The minors of the scaled matrix in the last block, still to be multiplied by 2 to `exponent`.
    pub(super) minors: Vec<E::Slot>,
    pub(super) exponent: i64,
}

impl<S: Simd, E: Arithmetic<S, Scalar: Laned, Slot: Clone>> RecursiveTree<S, E> {
    /// `filler` is any slot, to initialize the memory with.
    pub(super) fn new(simd: S, plan: &Plan, root: &Root<E::Scalar>, filler: E::Slot) -> Self {
        Self {
            simd,
            path: root.path(simd, plan),
            eliminator: Eliminator::new(simd, BLOCK_LEVELS),
            work: vec![E::one(simd); WORK_LEN],
            minors: vec![filler; 1 << (plan.bits - LANE_BITS)],
            exponent: 0,
        }
    }

    pub(super) fn run(&mut self, block: u64) {
        let levels = self.minors.len().ilog2() as usize;
        vectorized!(self.simd, {
            let (root, pivots) = self.path.seek(block);
            let product = &pivots.product.lanes;
            subtree(self.simd, &mut self.eliminator, levels, root, product, &mut self.work, &mut self.minors);
            self.exponent = pivots.product.exponent;
        });
    }
}

/// The 2^m vectors of minors below a node with m undecided indices, for m from 3 on.
fn subtree<S: Simd, E: Arithmetic<S>>(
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
