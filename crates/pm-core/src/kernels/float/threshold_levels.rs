//! The tree by [threshold pivoting](super::threshold_step), in any arithmetic: the levels above a chunk,
//! and those within it.

use super::elimination::{Product, choose_pivots, reduce_column, two_by_two};
use super::threshold_step::{
    Shape, Steps, complement, largest_in_border, node_len, root_entry, take, take_with_delays,
};
use crate::buffer::repeated;
use crate::enumeration::plan::CHUNK_LEVELS;
use crate::kernels::path::{Path, TreeRule};
use crate::prepare::float_matrix::FloatMatrix;
use crate::prepare::scaling::Scaled;
use crate::simd::{KernelFloat, LANE_BITS, LANES, LaneArithmetic, Mask, Simd, Vector, vectorized};

/// A chunk is given up once its nodes with several delayed indices hold more entries than this, since partial
/// pivoting is then cheaper. Moving it changes which kernel computes a chunk, and so the last digits.
const MAX_DELAYED_ENTRIES: usize = 1 << 9;

/// What a node above a chunk holds in addition to its entries.
#[derive(Clone, Copy)]
struct Carry<S: Simd, E> {
    shape: Shape,
    product: Product<E>,
    growth: Vector<S>,
}

struct Threshold<S: Simd> {
    limit: Vector<S>,
}

impl<S: Simd, E: LaneArithmetic<S>> TreeRule<E> for Threshold<S> {
    type Carry = Carry<S, E>;
    const SKIPPING_KEEPS_PREFIX: bool = true;

    fn len(m: usize) -> usize {
        node_len(m)
    }

    #[inline(never)]
    fn descend(
        &mut self,
        parent: &[E],
        m: usize,
        _: bool,
        carry: Self::Carry,
        child: &mut [E],
    ) -> Self::Carry {
        let simd = self.limit.simd();
        vectorized!(simd, {
            let mut steps = Steps { growth: carry.growth, ..Steps::none(simd) };
            let shape = take((parent, carry.shape), m, &self.limit, &mut steps, child);
            Carry { shape, product: carry.product.times(steps.product), growth: steps.growth }
        })
    }
}

/// The whole tree of a scaled matrix.
pub(super) struct ThresholdLevels<S: Simd, E: LaneArithmetic<S>> {
    simd: S,
    levels: usize,
    path: Path<E, Threshold<S>>,
    within: ThresholdSubtree<S, E>,
}

impl<S: Simd, E: LaneArithmetic<S, Scalar: KernelFloat>> ThresholdLevels<S, E> {
    /// `limit` is the limit on the growth above a chunk.
    #[inline(never)]
    pub(super) fn new(simd: S, matrix: &FloatMatrix<E::Scalar>, limit: f64) -> Self {
        let plan = &matrix.plan;
        let values = root(&matrix.scaled, 1.0);
        let corrections = matrix.corrections.as_ref().map(|corrections| root(corrections, 0.0));
        vectorized!(simd, {
            let Steps { product, growth } = Steps::<S, E>::none(simd);
            let mut node = repeated(&product, values.len());
            for (position, (entry, values)) in node.iter_mut().zip(&values).enumerate() {
                *entry = match &corrections {
                    Some(corrections) => E::load_corrected(simd, values, &corrections[position]),
                    None => E::load(simd, values),
                };
            }
            let product = Product { lanes: product, exponent: 0 };
            let start = Carry { shape: Shape::square(plan.n), product, growth };
            Self {
                simd,
                levels: plan.bits - LANE_BITS,
                path: Path::new(Threshold { limit: Vector::splat(simd, limit) }, plan, node, start),
                within: ThresholdSubtree {
                    budget: MAX_DELAYED_ENTRIES,
                    ..ThresholdSubtree::new(simd, CHUNK_LEVELS)
                },
            }
        })
    }

    /// Computes the minors of a chunk, with this limit on the growth within it. Returns the power of two that
    /// they are still to be multiplied by, and the largest sum of growths of any of them.
    #[inline(never)]
    pub(super) fn run(&mut self, chunk: u64, limit: f64, out: &mut [E::Slot]) -> (i64, f64) {
        vectorized!(self.simd, {
            let (entries, Carry { shape, product, growth }) = self.path.seek(chunk);
            let steps = Steps { product: product.lanes, growth };
            let node = Node { entries, shape, undecided: self.levels, steps };
            let growth = self.within.run(&node, Vector::splat(self.simd, limit), out);
            (product.exponent, growth.reduce_max())
        })
    }
}

fn root<F: KernelFloat>(scaled: &Scaled<F>, unit: f64) -> Vec<[F; LANES]> {
    let n = scaled.entries.nrows();
    let entry = |i, j| scaled.entries[[i, j]];
    (0..n * n).map(|flat| root_entry(n, [flat / n, flat % n], entry, [F::zero(), unit.into()])).collect()
}

/// A node, with the steps that have led to it.
pub(super) struct Node<'a, S: Simd, E> {
    pub(super) entries: &'a [E],
    pub(super) shape: Shape,
    pub(super) undecided: usize,
    pub(super) steps: Steps<S, E>,
}

/// Scratch space for the levels below a node.
pub(super) struct ThresholdSubtree<S: Simd, E> {
    work: Vec<E>,
    /// How many entries the nodes with several delayed indices may hold in one run.
    budget: usize,
    growth: Growth<S>,
}

/// The limit on the growth of one step, and the largest sum of growths so far.
struct Growth<S: Simd> {
    limit: Vector<S>,
    largest: Vector<S>,
    /// How many more entries the nodes with several delayed indices may hold.
    delayed_entries_left: usize,
}

impl<S: Simd, E: LaneArithmetic<S>> ThresholdSubtree<S, E> {
    pub(super) fn new(simd: S, levels: usize) -> Self {
        let zero = Vector::splat(simd, 0.0);
        Self {
            work: repeated(&E::one(simd), (0..=levels).map(node_len).sum()),
            budget: usize::MAX,
            growth: Growth { limit: zero, largest: zero, delayed_entries_left: 0 },
        }
    }

    /// Computes the slots of minors below a node. Returns the largest sum of growths in each lane, which is
    /// infinite if the subtree has been given up.
    #[inline(always)]
    pub(super) fn run(&mut self, node: &Node<'_, S, E>, limit: Vector<S>, out: &mut [E::Slot]) -> Vector<S> {
        self.growth = Growth { limit, largest: node.steps.growth, delayed_entries_left: self.budget };
        subtree(&mut self.growth, node, &mut self.work, out);
        if self.growth.delayed_entries_left == 0 {
            Vector::splat(limit.simd(), f64::INFINITY)
        } else {
            self.growth.largest
        }
    }
}

/// The arguments of this function and the next fit in registers. Passing more costs a fifth of the time.
#[inline(never)]
fn subtree<S: Simd, E: LaneArithmetic<S>>(
    growth: &mut Growth<S>,
    node: &Node<'_, S, E>,
    work: &mut [E],
    out: &mut [E::Slot],
) {
    vectorized!(growth.limit.simd(), {
        growth.largest = growth.largest.max(node.steps.growth);
        let (entries, stride) = (&node.entries[node.shape.start..], node.shape.stride);
        let product = node.steps.product;
        // Each round fills the half of the slots that take the last index, and goes on with the other half.
        for m in (0..=node.undecided).rev() {
            if const { E::IS_CHEAP && !S::IS_BASELINE }
                && node.shape.delayed == 0
                && (3..=5).contains(&m)
                && try_unrolled(growth, node, m, out)
            {
                return;
            }
            match (node.shape.delayed, m) {
                (0, 0) => product.store(&mut out[0]),
                (0, 1) => product.times(entries[0]).store(&mut out[1]),
                (0, 2) => return last_two(entries, stride, product, out),
                (1, 0) => product.times(entries[0]).store(&mut out[0]),
                (2, 0) | (1, 1) => two_by_two(product, entries, &entries[stride..]).store(&mut out[m]),
                (delayed, _) => {
                    if delayed > 1 {
                        let left = growth.delayed_entries_left.saturating_sub((delayed + m).pow(2));
                        growth.delayed_entries_left = left;
                        if left == 0 {
                            return;
                        }
                    }
                    let (child, work) = work.split_at_mut(node_len(m.saturating_sub(1)));
                    let mut steps = node.steps;
                    let shape = if m == 0 {
                        // The last delayed index is treated as an undecided one that is taken.
                        let shape = Shape { delayed: node.shape.delayed - 1, ..node.shape };
                        take_with_delays((node.entries, shape), 1, &growth.limit, &mut steps, child)
                    } else {
                        take((node.entries, node.shape), m, &growth.limit, &mut steps, child)
                    };
                    let child = Node { entries: child, shape, undecided: m.saturating_sub(1), steps };
                    subtree(growth, &child, work, &mut out[(1 << m) / 2..]);
                }
            }
        }
    });
}

/// Computes the last three to five levels without a branch, and only then looks at their growth. Returns
/// false if that is too large, and the slots have to be computed again.
#[inline(never)]
fn try_unrolled<S: Simd, E: LaneArithmetic<S>>(
    growth: &mut Growth<S>,
    node: &Node<'_, S, E>,
    m: usize,
    out: &mut [E::Slot],
) -> bool {
    vectorized!(growth.limit.simd(), {
        let (entries, stride) = (&node.entries[node.shape.start..], node.shape.stride);
        let product = node.steps.product;
        let mut largest = Vector::splat(growth.limit.simd(), 0.0);
        match m {
            3 => last_three(&compact::<E, 3, 9>(entries, stride), 3, product, out, &mut largest),
            4 => last_four(&compact::<E, 4, 16>(entries, stride), 4, product, out, &mut largest),
            _ => last_five(&compact::<E, 5, 25>(entries, stride), 5, product, out, &mut largest),
        }
        let passes = largest.simd_lt(growth.limit).bits() == u8::MAX;
        if passes {
            growth.largest = growth.largest.max(largest.mul_add((m - 3) as f64, node.steps.growth));
        }
        passes
    })
}

/// A node of order `M` with that stride, so that no index into it has to be checked.
#[inline(always)]
fn compact<E: Copy, const M: usize, const LEN: usize>(node: &[E], stride: usize) -> [E; LEN] {
    let mut entries = [node[0]; LEN];
    for i in 0..M {
        let row = &node[i * stride..][..M];
        for j in 0..M {
            entries[i * M + j] = row[j];
        }
    }
    entries
}

/// Defines a level whose child stays in registers. It raises `growth` to that of each of its steps.
macro_rules! unrolled_level {
    ($name:ident, $m:literal, $below:ident) => {
        #[inline(always)]
        fn $name<S: Simd, E: LaneArithmetic<S>>(
            node: &[E],
            stride: usize,
            product: E,
            out: &mut [E::Slot],
            growth: &mut Vector<S>,
        ) {
            let (skipped, taken) = out[..1 << $m].split_at_mut(1 << ($m - 1));
            let pivot = node[($m - 1) * (stride + 1)];
            // The division is under way while the first half is computed.
            let reciprocal = pivot.reciprocal();
            $below(node, stride, product, skipped, growth);
            let [column, row] = largest_in_border(node, stride, $m);
            *growth = growth.max(column * row * reciprocal.l1_norm());
            let mut child = [pivot; ($m - 1) * ($m - 1)];
            complement(node, stride, $m, reciprocal, &mut child);
            $below(&child, $m - 1, product.times(pivot), taken, growth);
        }
    };
}

unrolled_level!(last_five, 5, last_four);
unrolled_level!(last_four, 4, last_three);

/// The one determinant of order 3 has partial pivoting, which costs less than the steps that would fail. So
/// this level leaves the growth as it is.
#[inline(always)]
fn last_three<S: Simd, E: LaneArithmetic<S>>(
    node: &[E],
    stride: usize,
    product: E,
    out: &mut [E::Slot],
    growth: &mut Vector<S>,
) {
    let (rows, out) = ([&node[..3], &node[stride..][..3], &node[2 * stride..][..3]], &mut out[..8]);
    // The rows serve as the columns of the transpose.
    let (mut swaps, mut multipliers) = ([Mask::none(growth.simd()); 2], [product; 2]);
    let pivot = choose_pivots(rows[2], &mut swaps, &mut multipliers);
    last_two(node, stride, product, out);
    product.times(rows[2][2]).store(&mut out[4]);
    for i in 0..2 {
        two_by_two(product, &[rows[i][i], rows[i][2]], &[rows[2][i], rows[2][2]]).store(&mut out[5 + i]);
    }
    let mut reduced = [multipliers; 2];
    reduce_column(rows[0], &swaps, &multipliers, &mut reduced[0]);
    reduce_column(rows[1], &swaps, &multipliers, &mut reduced[1]);
    two_by_two(product.times(pivot), &reduced[0], &reduced[1]).store(&mut out[7]);
}

/// The last two levels need no division, and so no test.
#[inline(always)]
fn last_two<S: Simd, E: LaneArithmetic<S>>(node: &[E], stride: usize, product: E, out: &mut [E::Slot]) {
    let (top, bottom, out) = (&node[..2], &node[stride..][..2], &mut out[..4]);
    product.store(&mut out[0]);
    product.times(top[0]).store(&mut out[1]);
    product.times(bottom[1]).store(&mut out[2]);
    two_by_two(product, top, bottom).store(&mut out[3]);
}
