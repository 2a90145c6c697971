//! The levels of the pivoted tree within a block, unrolled for their sizes.
//!
//! Finding a pivot and dividing by it is a long chain of dependent instructions. So
//! each level looks ahead: it reduces its children's last pair of columns first and
//! starts on their pivots, and the other columns fill the time that those take.

use fearless_simd::Simd;

use super::elimination::{prepare, reduce, two_by_two};
use super::lanes::Arithmetic;
use crate::instructions::vectorized;
use crate::pivot::node_len;
use crate::plan::BLOCK_LEVELS;
use crate::vector::Mask;

/// Room for one node of each level below a block's root: the sum of their `node_len`.
pub(crate) const WORK_LEN: usize = (BLOCK_LEVELS - 1) * BLOCK_LEVELS * (2 * BLOCK_LEVELS - 1) / 3;

/// An elimination that is ready to be applied, and leaves `ROWS` rows.
#[derive(Clone, Copy)]
struct Step<S: Simd, E, const ROWS: usize> {
    swaps: [Mask<S>; ROWS],
    multipliers: [E; ROWS],
    /// Of all pivots so far, this one too.
    product: E,
}

impl<S: Simd, E: Arithmetic<S>, const ROWS: usize> Step<S, E, ROWS> {
    #[inline(always)]
    fn new(simd: S, column: &[E], product: E) -> Self {
        let (mut swaps, mut multipliers) = ([Mask::none(simd); ROWS], [product; ROWS]);
        let pivot = prepare(&column[..=ROWS], &mut swaps, &mut multipliers);
        Self { swaps, multipliers, product: product.times(pivot) }
    }

    /// Column `j` of `node`, reduced.
    #[inline(always)]
    fn column(&self, node: &[E], j: usize) -> [E; ROWS] {
        let mut reduced = self.multipliers;
        reduce(&node[j * (ROWS + 1)..][..=ROWS], &self.swaps, &self.multipliers, &mut reduced);
        reduced
    }

    /// The two steps that can follow this one; `NEXT` is `ROWS` − 1.
    #[inline(always)]
    fn following<const NEXT: usize>(&self, simd: S, node: &[E]) -> [Step<S, E, NEXT>; 2] {
        let (skipped, taken) = (self.column(node, 2 * NEXT), self.column(node, 2 * NEXT + 1));
        [Step::new(simd, &skipped, self.product), Step::new(simd, &taken, self.product)]
    }
}

/// A level takes a node less its last pair of columns, and the two steps that stand for those.
macro_rules! level {
    ($name:ident, $rows:literal, $below:ident) => {
        fn $name<S: Simd, E: Arithmetic<S>>(
            simd: S,
            node: &[E],
            steps: &[Step<S, E, $rows>; 2],
            work: &mut [E],
            out: &mut [E::Slot],
        ) {
            vectorized!(simd, {
                let node = &node[..2 * $rows * ($rows + 1)];
                let (child, work) = work.split_at_mut(2 * ($rows - 1) * $rows);
                // A copy of the step stays in registers, where a reference would be read anew.
                for (&step, out) in steps.iter().zip(out[..2 << $rows].chunks_exact_mut(1 << $rows)) {
                    let following = step.following(simd, node);
                    for (j, column) in child.as_chunks_mut().0.iter_mut().enumerate() {
                        *column = step.column(node, j);
                    }
                    $below(simd, child, &following, work, out);
                }
            });
        }
    };
}

level!(last_eight, 7, last_seven);
level!(last_seven, 6, last_six);
level!(last_six, 5, last_five);
level!(last_five, 4, last_four);

#[inline(always)]
fn last_four<S: Simd, E: Arithmetic<S>>(
    simd: S,
    node: &[E],
    steps: &[Step<S, E, 3>; 2],
    _: &mut [E],
    out: &mut [E::Slot],
) {
    let node = &node[..24];
    let following = [steps[0].following(simd, node), steps[1].following(simd, node)];
    for ((step, following), out) in steps.iter().zip(&following).zip(out[..16].chunks_exact_mut(8)) {
        let child = [step.column(node, 0), step.column(node, 1), step.column(node, 2), step.column(node, 3)];
        let (skipped, taken) = out.split_at_mut(4);
        last_two(&following[0], child.as_flattened(), skipped);
        last_two(&following[1], child.as_flattened(), taken);
    }
}

#[inline(always)]
fn last_two<S: Simd, E: Arithmetic<S>>(step: &Step<S, E, 2>, node: &[E], out: &mut [E::Slot]) {
    let columns = [step.column(node, 0), step.column(node, 1), step.column(node, 2), step.column(node, 3)];
    for (choice, slot) in out[..4].iter_mut().enumerate() {
        two_by_two(step.product, &columns[choice % 2], &columns[2 + choice / 2]).store(slot);
    }
}

/// The 2^m vectors of minors below a node, for m from 5 to `BLOCK_LEVELS`.
pub(crate) fn subtree<S: Simd, E: Arithmetic<S>>(
    simd: S,
    m: usize,
    node: &[E],
    product: E,
    work: &mut [E],
    out: &mut [E::Slot],
) {
    const { assert!(BLOCK_LEVELS <= 8) };
    let pair = &node[node_len(m) - 2 * m..];
    macro_rules! enter {
        ($level:ident) => {
            $level(
                simd,
                node,
                &[Step::new(simd, pair, product), Step::new(simd, &pair[m..], product)],
                work,
                out,
            )
        };
    }
    vectorized!(
        simd,
        match m {
            5 => enter!(last_five),
            6 => enter!(last_six),
            7 => enter!(last_seven),
            _ => enter!(last_eight),
        }
    );
}
