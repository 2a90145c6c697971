//! Partial pivoting in vector lanes, each lane on a row of its own.
//!
//! The minor on S is the determinant of the array that takes column j of A for j
//! in S, and the unit column j otherwise. So a node with m undecided indices is an
//! m×2m array of column pairs, stored by columns. Going down chooses one column of
//! the last pair and eliminates it, so a zero minor needs no special care.

use fearless_simd::Simd;

use crate::path::{index_at, lane_holds};
use crate::vector::{LANES, Mask, Vector};

/// Eight numbers among which pivots can be chosen.
pub(crate) trait Lanes<S: Simd>: Copy + Send {
    /// |re| + |im|.
    fn size(self) -> Vector<S>;
    fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self;
    fn negated(self) -> Self;
}

impl<S: Simd> Lanes<S> for Vector<S> {
    #[inline(always)]
    fn size(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self {
        mask.select(if_true, if_false)
    }

    #[inline(always)]
    fn negated(self) -> Self {
        -self
    }
}

/// Marks in `swaps` the row above the last that holds each lane's largest entry.
/// Returns that entry, and the lanes in which it has to be swapped into the last row.
#[inline(always)]
pub(crate) fn find_pivot<S: Simd, E: Lanes<S>>(column: &[E], swaps: &mut [Mask<S>]) -> (E, Mask<S>) {
    let last = swaps.len();
    let (mut pivot, mut largest) = (column[last], column[last].size());
    for i in 0..last {
        let size = column[i].size();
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
pub(crate) fn in_pivot_row<S: Simd, E: Lanes<S>>(column: &[E], swaps: &[Mask<S>]) -> E {
    let mut entry = column[swaps.len()];
    for i in 0..swaps.len() {
        entry = E::select(swaps[i], column[i], entry);
    }
    entry
}

/// Entry `i` of `column` once the pivot row has been swapped with the last.
#[inline(always)]
pub(crate) fn after_swap<S: Simd, E: Lanes<S>>(column: &[E], swaps: &[Mask<S>], i: usize) -> E {
    E::select(swaps[i], column[swaps.len()], column[i])
}

pub(crate) const fn node_len(m: usize) -> usize {
    2 * m * m
}

/// The columns that stay undecided, and the chosen one of the last pair.
#[inline(always)]
pub(crate) fn split_node<E>(node: &[E], m: usize, take: bool) -> (&[E], &[E]) {
    let (rest, pair) = node[..node_len(m)].split_at(2 * (m - 1) * m);
    (rest, if take { &pair[m..] } else { &pair[..m] })
}

/// The root of the tree of the matrix with these entries, and `unit(j)` as the one
/// entry of unit column j. A lane has unit rows and columns for the indices it lacks.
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
