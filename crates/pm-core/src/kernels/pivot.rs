//! Partial pivoting in vector lanes, where each lane has its own pivot row.
//!
//! A node with m undecided indices is an m×2m array, stored by columns. Each index has a pair of them: the
//! unit column, for skipping it, and the column of the matrix, for taking it. Going down one level
//! eliminates one column of the last pair, so a zero minor needs no special care.

use super::path::{index_at, lane_holds};
use crate::enumeration::plan::CHUNK_LEVELS;
use crate::simd::{LANES, Mask, Pivotable, Simd};

/// Marks in `swaps` the row above the last that holds each lane's largest entry.
/// Returns that entry, and the lanes in which it has to be swapped into the last row.
#[inline(always)]
pub(crate) fn find_pivot<S: Simd, E: Pivotable<S>>(column: &[E], swaps: &mut [Mask<S>]) -> (E, Mask<S>) {
    let last = swaps.len();
    let (mut pivot, mut largest) = (column[last], column[last].l1_norm());
    for i in 0..last {
        let size = column[i].l1_norm();
        swaps[i] = size.simd_gt(largest);
        largest = largest.max(size);
        pivot = E::select(swaps[i], column[i], pivot);
    }
    let mut swapped = swaps[last - 1];
    for swap in swaps[..last - 1].iter_mut().rev() {
        (*swap, swapped) = (*swap & !swapped, *swap | swapped);
    }
    (pivot, swapped)
}

/// The entry of `column` in each lane's pivot row.
#[inline(always)]
pub(crate) fn in_pivot_row<S: Simd, E: Pivotable<S>>(column: &[E], swaps: &[Mask<S>]) -> E {
    let mut entry = column[swaps.len()];
    for i in 0..swaps.len() {
        entry = E::select(swaps[i], column[i], entry);
    }
    entry
}

/// Entry `i` of `column` once the pivot row has been swapped with the last.
#[inline(always)]
pub(crate) fn after_swap<S: Simd, E: Pivotable<S>>(column: &[E], swaps: &[Mask<S>], i: usize) -> E {
    E::select(swaps[i], column[swaps.len()], column[i])
}

pub(crate) const fn node_len(m: usize) -> usize {
    2 * m * m
}

/// Room for one node of each level below the root of a chunk: the sum of their `node_len`.
pub(crate) const WORK_LEN: usize = (CHUNK_LEVELS - 1) * CHUNK_LEVELS * (2 * CHUNK_LEVELS - 1) / 3;

/// The columns that stay undecided, and the chosen one of the last pair.
#[inline(always)]
pub(crate) fn split_node<E>(node: &[E], m: usize, take: bool) -> (&[E], &[E]) {
    let (rest, pair) = node[..node_len(m)].split_at(2 * (m - 1) * m);
    (rest, if take { &pair[m..] } else { &pair[..m] })
}

/// The root of the tree of the matrix with these entries, with `unit(j)` as the nonzero entry of unit
/// column j. Each lane has unit rows and columns for the indices that it skips.
pub(crate) fn root<T: Copy + Default>(
    n: usize,
    entry: impl Fn(usize, usize) -> T,
    unit: impl Fn(usize) -> T,
) -> Vec<[T; LANES]> {
    let at = |flat: usize, lane: usize| {
        let (i, j, take) = (index_at(flat % n, n), index_at(flat / n / 2, n), flat / n % 2 == 1);
        match take && lane_holds(lane, i) && lane_holds(lane, j) {
            true => entry(i, j),
            false if i == j => unit(j),
            false => T::default(),
        }
    };
    (0..node_len(n)).map(|flat| std::array::from_fn(|lane| at(flat, lane))).collect()
}
