//! One level of the tree by threshold pivoting, with delayed pivots as in multifrontal solvers (Duff and
//! Reid 1983).
//!
//! Taking an index forms the Schur complement on its diagonal entry, unless the *growth*, the largest
//! product of a multiplier and an entry of the pivot row, exceeds a limit in some lane. Then the index is
//! *delayed*: its row and column stay in the node, and belong to every submatrix below it. Each later step
//! takes its pivots from the whole square of delayed rows and columns, so the delay seldom lasts.
//!
//! A node is a square matrix by rows, with the delayed indices first and the undecided ones after them. So
//! skipping the last index costs nothing, and a minor is computed from its own submatrix alone.

use crate::kernels::path::{index_at, lane_holds};
use crate::simd::{LANES, LaneArithmetic, Mask, Simd, TINY, Vector, vectorized};

/// With more delayed indices a subtree is given up, since partial pivoting is then cheaper.
const MAX_DELAYED: usize = 6;

/// Room for a node with `m` undecided indices.
pub(super) const fn node_len(m: usize) -> usize {
    (m + MAX_DELAYED + 1).pow(2)
}

/// Where a node lies in its buffer, and how many of its indices are delayed.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) start: usize,
    pub(super) stride: usize,
    pub(super) delayed: usize,
}

impl Shape {
    pub(super) fn square(order: usize) -> Self {
        Self { start: 0, stride: order, delayed: 0 }
    }

    fn without_first(self) -> Self {
        Self { start: self.start + self.stride + 1, stride: self.stride, delayed: self.delayed - 1 }
    }
}

/// The steps of elimination that lead to a node.
#[derive(Clone, Copy)]
pub(super) struct Steps<S: Simd, E> {
    /// The product of the pivots, with the sign of the exchanges.
    pub(super) product: E,
    /// The sum of the growths, which bounds what has been added to any entry. It is infinite in a subtree
    /// that has been given up, whose values mean nothing.
    pub(super) growth: Vector<S>,
}

impl<S: Simd, E: LaneArithmetic<S>> Steps<S, E> {
    #[inline(always)]
    pub(super) fn none(simd: S) -> Self {
        Self { product: E::one(simd), growth: Vector::splat(simd, 0.0) }
    }
}

/// The entry of the root at this position. Each lane has unit rows and columns for the indices that it skips.
#[inline(always)]
pub(super) fn root_entry<T: Copy>(
    n: usize,
    [row, col]: [usize; 2],
    entry: impl FnOnce(usize, usize) -> T,
    [zero, one]: [T; 2],
) -> [T; LANES] {
    let (i, j) = (index_at(row, n), index_at(col, n));
    let (held, unit) = (entry(i, j), if i == j { one } else { zero });
    std::array::from_fn(|lane| if lane_holds(lane, i) && lane_holds(lane, j) { held } else { unit })
}

/// The largest size in the last column and that in the last row of a node of order m ≥ 2, off the diagonal.
#[inline(always)]
pub(super) fn largest_in_border<S: Simd, E: LaneArithmetic<S>>(
    node: &[E],
    stride: usize,
    m: usize,
) -> [Vector<S>; 2] {
    let last = &node[(m - 1) * stride..][..m];
    let (mut column, mut row) = (node[m - 1].l1_norm(), last[0].l1_norm());
    for i in 1..m - 1 {
        column = column.max(node[i * stride + m - 1].l1_norm());
        row = row.max(last[i].l1_norm());
    }
    [column, row]
}

/// Writes the Schur complement of the last index of a node of order `m` to `child`, given the reciprocal of
/// the pivot.
#[inline(always)]
pub(super) fn complement<S: Simd, E: LaneArithmetic<S>>(
    node: &[E],
    stride: usize,
    m: usize,
    reciprocal: E,
    child: &mut [E],
) {
    let last = &node[(m - 1) * stride..][..m - 1];
    for i in 0..m - 1 {
        let (source, target) = (&node[i * stride..][..m], &mut child[i * (m - 1)..][..m - 1]);
        let multiplier = source[m - 1].times(reciprocal);
        for j in 0..m - 1 {
            target[j] = source[j].minus_product(multiplier, last[j]);
        }
    }
}

/// Takes the last of `m` undecided indices, writes the new node to `child` and returns its shape.
#[inline(always)]
pub(super) fn take<S: Simd, E: LaneArithmetic<S>>(
    (node, shape): (&[E], Shape),
    m: usize,
    limit: &Vector<S>,
    steps: &mut Steps<S, E>,
    child: &mut [E],
) -> Shape {
    if shape.delayed == 0 && m >= 2 {
        let (node, stride) = (&node[shape.start..], shape.stride);
        // The most frequent orders get unrolled loops.
        let passes = match m {
            6 if const { E::IS_CHEAP && !S::IS_BASELINE } => try_single(node, stride, 6, limit, steps, child),
            7 if const { E::IS_CHEAP && !S::IS_BASELINE } => try_single(node, stride, 7, limit, steps, child),
            _ => try_single(node, stride, m, limit, steps, child),
        };
        if passes {
            return Shape::square(m - 1);
        }
    }
    if shape.delayed == 1 && m >= 2 && try_pair(&node[shape.start..], shape.stride, m, limit, steps, child) {
        return Shape::square(m - 1);
    }
    take_with_delays((node, shape), m, limit, steps, child)
}

/// Eliminates the last index of a node without delayed ones, unless the growth is too large.
#[inline(always)]
fn try_single<S: Simd, E: LaneArithmetic<S>>(
    node: &[E],
    stride: usize,
    m: usize,
    limit: &Vector<S>,
    steps: &mut Steps<S, E>,
    child: &mut [E],
) -> bool {
    let pivot = node[(m - 1) * (stride + 1)];
    let reciprocal = pivot.reciprocal();
    let [column, row] = largest_in_border(node, stride, m);
    // The comparison is strict, so that a zero pivot never passes.
    let passes = (column * row).simd_lt(*limit * pivot.l1_norm()).bits() == u8::MAX;
    if passes {
        complement(node, stride, m, reciprocal, child);
        steps.product = steps.product.times(pivot);
        steps.growth += column * row * reciprocal.l1_norm();
    }
    passes
}

/// The usual end of a delay: eliminates the one delayed index and the last of `m` undecided ones in a single
/// pass. Returns false, and leaves `steps` as they were, if either growth is too large.
#[inline(never)]
fn try_pair<S: Simd, E: LaneArithmetic<S>>(
    node: &[E],
    stride: usize,
    m: usize,
    limit: &Vector<S>,
    steps: &mut Steps<S, E>,
    child: &mut [E],
) -> bool {
    vectorized!(limit.simd(), {
        let (first, last) = (&node[..=m], &node[m * stride..][..=m]);
        let (child, spare) = child.split_at_mut((m - 1) * (m - 1));
        let pivot_rows = &mut spare.as_chunks_mut::<2>().0[..m - 1];
        let swaps = last[0].l1_norm().simd_gt(first[0].l1_norm());
        let [pivot, below] = exchanged(swaps, first[0], last[0]);
        let reciprocal = pivot.reciprocal();
        let multiplier = below.times(reciprocal);
        let [corner, second_pivot] = exchanged(swaps, first[m], last[m]);
        let second_pivot = second_pivot.minus_product(multiplier, corner);
        let second_reciprocal = second_pivot.reciprocal();
        let tiny = Vector::splat(limit.simd(), TINY);
        let (mut rows, mut columns) = ([corner.l1_norm().max(tiny), tiny], [pivot.l1_norm().max(tiny), tiny]);
        for (j, entries) in pivot_rows.iter_mut().enumerate() {
            let [upper, lower] = exchanged(swaps, first[j + 1], last[j + 1]);
            *entries = [upper, lower.minus_product(multiplier, upper)];
            rows = [rows[0].max(entries[0].l1_norm()), rows[1].max(entries[1].l1_norm())];
        }
        for i in 1..m {
            let (source, target) = (&node[i * stride..][..=m], &mut child[(i - 1) * (m - 1)..][..m - 1]);
            let multiplier = source[0].times(reciprocal);
            let entry = source[m].minus_product(multiplier, corner);
            let second_multiplier = entry.times(second_reciprocal);
            columns = [columns[0].max(source[0].l1_norm()), columns[1].max(entry.l1_norm())];
            for (j, (target, above)) in target.iter_mut().zip(&*pivot_rows).enumerate() {
                *target = source[j + 1]
                    .minus_product(multiplier, above[0])
                    .minus_product(second_multiplier, above[1]);
            }
        }
        let crosses = [columns[0] * rows[0], columns[1] * rows[1]];
        let passes = crosses[0].simd_lt(*limit * pivot.l1_norm())
            & crosses[1].simd_lt(*limit * second_pivot.l1_norm());
        if passes.bits() != u8::MAX {
            return false;
        }
        steps.product = steps.product.times(E::select(swaps, pivot.negated(), pivot)).times(second_pivot);
        steps.growth += crosses[0] * reciprocal.l1_norm() + crosses[1] * second_reciprocal.l1_norm();
        true
    })
}

/// The two numbers, exchanged in the given lanes.
#[inline(always)]
fn exchanged<S: Simd, E: LaneArithmetic<S>>(lanes: Mask<S>, first: E, second: E) -> [E; 2] {
    [E::select(lanes, second, first), E::select(lanes, first, second)]
}

/// Like [`take`], for any node. If no undecided index is left, it leaves at most two delayed ones.
#[inline(never)]
pub(super) fn take_with_delays<S: Simd, E: LaneArithmetic<S>>(
    (node, shape): (&[E], Shape),
    m: usize,
    limit: &Vector<S>,
    steps: &mut Steps<S, E>,
    child: &mut [E],
) -> Shape {
    vectorized!(limit.simd(), {
        let order = shape.delayed + m;
        // The taken index moves from the last position to the first.
        for i in 0..order {
            let source = &node[shape.start + i * shape.stride..][..order];
            let target = &mut child[if i + 1 == order { 0 } else { (i + 1) * order }..][..order];
            target[0] = source[order - 1];
            target[1..].copy_from_slice(&source[..order - 1]);
        }
        let mut shape = Shape { start: 0, stride: order, delayed: shape.delayed + 1 };
        // A single delayed index has just failed the test.
        while (shape.start > 0 || shape.delayed > 1) && shape.delayed > if m == 1 { 2 } else { 0 } {
            let mut square =
                Square { entries: &mut child[shape.start..], stride: order, order: shape.delayed + m - 1 };
            let is_odd = square.move_largest_to_corner(limit.simd(), shape.delayed);
            steps.product = E::select(is_odd, steps.product.negated(), steps.product);
            if !square.eliminate_corner((m > 1).then_some(limit), steps) {
                break;
            }
            shape = shape.without_first();
        }
        if shape.delayed > MAX_DELAYED {
            steps.growth = Vector::splat(limit.simd(), f64::INFINITY);
            shape = shape.without_first();
        }
        shape
    })
}

/// A node that is changed in place.
struct Square<'a, E> {
    entries: &'a mut [E],
    stride: usize,
    order: usize,
}

impl<E> Square<'_, E> {
    /// Exchanges rows and columns among the first `delayed`, so that each lane has their largest entry in the
    /// top left corner. Returns the lanes with an odd number of exchanges.
    #[inline(always)]
    fn move_largest_to_corner<S: Simd>(&mut self, simd: S, delayed: usize) -> Mask<S>
    where
        E: LaneArithmetic<S>,
    {
        let mut is_odd = Mask::none(simd);
        let mut largest = Vector::splat(simd, 0.0);
        for j in 0..delayed {
            let mut size = self.entries[j].l1_norm();
            for i in 1..delayed {
                size = size.max(self.entries[i * self.stride + j].l1_norm());
            }
            if j > 0 {
                is_odd = is_odd ^ self.exchange(size.simd_gt(largest), j, self.stride);
            }
            largest = largest.max(size);
        }
        for i in 1..delayed {
            let is_larger = self.entries[i * self.stride].l1_norm().simd_gt(self.entries[0].l1_norm());
            is_odd = is_odd ^ self.exchange(is_larger, i * self.stride, 1);
        }
        is_odd
    }

    /// In the given lanes, exchanges the first row or column with the one `distance` entries further. Its
    /// entries are `step` apart. Returns those lanes.
    #[inline(always)]
    fn exchange<S: Simd>(&mut self, lanes: Mask<S>, distance: usize, step: usize) -> Mask<S>
    where
        E: LaneArithmetic<S>,
    {
        for k in 0..self.order {
            let (first, second) = (k * step, k * step + distance);
            [self.entries[first], self.entries[second]] =
                exchanged(lanes, self.entries[first], self.entries[second]);
        }
        lanes
    }

    /// Eliminates with the top left entry as the pivot, unless the growth would exceed `limit`.
    #[inline(always)]
    fn eliminate_corner<S: Simd>(&mut self, limit: Option<&Vector<S>>, steps: &mut Steps<S, E>) -> bool
    where
        E: LaneArithmetic<S>,
    {
        let (top, below) = self.entries.split_at_mut(self.stride);
        let top = &top[..self.order];
        let mut pivot = top[0];
        // A zero pivot passes only with a zero column, whose multipliers are zero whatever its reciprocal is.
        let mut row = Vector::splat(steps.growth.simd(), TINY);
        let mut column = Vector::splat(steps.growth.simd(), 0.0);
        for i in 1..self.order {
            let entry = below[(i - 1) * self.stride];
            row = row.max(top[i].l1_norm());
            column = column.max(entry.l1_norm());
            pivot = pivot.with_column_entry(entry);
        }
        if let Some(&limit) = limit
            && ((column * row).simd_lt(limit * pivot.l1_norm()) | column.simd_eq(0.0)).bits() != u8::MAX
        {
            return false;
        }
        let reciprocal = top[0].reciprocal();
        for i in 1..self.order {
            let target = &mut below[(i - 1) * self.stride..][..self.order];
            let multiplier = target[0].times(reciprocal);
            for j in 1..self.order {
                target[j] = target[j].minus_product(multiplier, top[j]);
            }
        }
        steps.product = steps.product.times(pivot);
        steps.growth += column * row * reciprocal.l1_norm();
        true
    }
}
