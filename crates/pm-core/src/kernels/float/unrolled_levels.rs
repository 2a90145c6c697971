//! The levels of the pivoted tree within a chunk, unrolled for their sizes.
//!
//! Finding a pivot and dividing by it is a long chain of dependent instructions. So each level looks ahead:
//! it reduces its children's last pair of columns first and starts on their pivots, and the other columns
//! are reduced while those are in flight.
//!
//! This is the largest code of the crate, so it is compiled only for plain floats, and not for the baseline
//! instruction set. Everything else takes [`recursive_tree`](super::recursive_tree), which does the same
//! operations and so gives the same values.

use super::elimination::{choose_pivots, reduce_column, two_by_two};
use crate::enumeration::plan::CHUNK_LEVELS;
use crate::kernels::pivot::node_len;
use crate::simd::{LaneArithmetic, Mask, Simd, vectorized};

/// An elimination that is ready to be applied, and leaves `ROWS` rows.
#[derive(Clone, Copy)]
struct Step<S: Simd, E, const ROWS: usize> {
    swaps: [Mask<S>; ROWS],
    multipliers: [E; ROWS],
    /// The product of all pivots so far, including this one.
    product: E,
}

impl<S: Simd, E: LaneArithmetic<S>, const ROWS: usize> Step<S, E, ROWS> {
    #[inline(always)]
    fn new(simd: S, column: &[E], product: E) -> Self {
        let (mut swaps, mut multipliers) = ([Mask::none(simd); ROWS], [product; ROWS]);
        let pivot = choose_pivots(&column[..=ROWS], &mut swaps, &mut multipliers);
        Self { swaps, multipliers, product: product.times(pivot) }
    }

    /// The steps for both columns of a pair, by loops that are not unrolled. They serve the root of a chunk
    /// that is shorter than usual, which only a matrix of order below 11 has.
    #[inline(always)]
    fn pair(simd: S, columns: &[E], product: E) -> [Self; 2] {
        let mut steps = [Self { swaps: [Mask::none(simd); ROWS], multipliers: [product; ROWS], product }; 2];
        for (step, column) in steps.iter_mut().zip(columns.chunks_exact(ROWS + 1)) {
            prepare_step(simd, column, &mut step.swaps, &mut step.multipliers, &mut step.product);
        }
        steps
    }

    /// Column `j` of `node`, reduced.
    #[inline(always)]
    fn column(&self, node: &[E], j: usize) -> [E; ROWS] {
        let mut reduced = self.multipliers;
        reduce_column(&node[j * (ROWS + 1)..][..=ROWS], &self.swaps, &self.multipliers, &mut reduced);
        reduced
    }

    /// The two steps that can follow this one; `NEXT` is `ROWS` − 1.
    #[inline(always)]
    fn following<const NEXT: usize>(&self, simd: S, node: &[E]) -> [Step<S, E, NEXT>; 2] {
        let (skipped, taken) = (self.column(node, 2 * NEXT), self.column(node, 2 * NEXT + 1));
        [Step::new(simd, &skipped, self.product), Step::new(simd, &taken, self.product)]
    }
}

#[inline(never)]
fn prepare_step<S: Simd, E: LaneArithmetic<S>>(
    simd: S,
    column: &[E],
    swaps: &mut [Mask<S>],
    multipliers: &mut [E],
    product: &mut E,
) {
    vectorized!(simd, *product = product.times(choose_pivots(column, swaps, multipliers)));
}

/// Defines one level. It takes a node without its last pair of columns, and the two steps prepared from them.
macro_rules! level {
    ($name:ident, $rows:literal, $below:ident) => {
        fn $name<S: Simd, E: LaneArithmetic<S>>(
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
fn last_four<S: Simd, E: LaneArithmetic<S>>(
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
fn last_two<S: Simd, E: LaneArithmetic<S>>(step: &Step<S, E, 2>, node: &[E], out: &mut [E::Slot]) {
    let columns = [step.column(node, 0), step.column(node, 1), step.column(node, 2), step.column(node, 3)];
    for (choice, slot) in out[..4].iter_mut().enumerate() {
        two_by_two(step.product, &columns[choice % 2], &columns[2 + choice / 2]).store(slot);
    }
}

/// The 2^m slots of minors below a node, for m from 5 to `CHUNK_LEVELS`.
pub(super) fn unrolled_subtree<S: Simd, E: LaneArithmetic<S>>(
    simd: S,
    m: usize,
    node: &[E],
    product: E,
    work: &mut [E],
    out: &mut [E::Slot],
) {
    const { assert!(CHUNK_LEVELS <= 8) };
    let pair = &node[node_len(m) - 2 * m..];
    match m {
        5 => last_five(simd, node, &Step::pair(simd, pair, product), work, out),
        6 => last_six(simd, node, &Step::pair(simd, pair, product), work, out),
        7 => last_seven(simd, node, &Step::pair(simd, pair, product), work, out),
        _ => vectorized!(simd, {
            let steps = [Step::new(simd, pair, product), Step::new(simd, &pair[m..], product)];
            last_eight(simd, node, &steps, work, out);
        }),
    }
}
