//! The traversal of a truncated tree, a chunk at a time.

use std::ops::Range;

use super::super::chunk::{FloatChunk, FloatKernel, Need};
use super::super::elimination::{Eliminator, two_by_two};
use super::node::{Node, Pair, Source, broadcast, broadcast_pair, line_after_any_updates, updated};
use super::root::{Root, line_start};
use super::window::{Scales, Test, Window};
use crate::buffer::repeated;
use crate::error::Error;
use crate::prepare::float_choice::MAX_GUARDED_ORDER;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{DoubleBalls, KernelFloat, LANES, LaneArithmetic, RowArithmetic, Simd, Vector, vectorized};

/// A chunk is referred as a whole if more than one minor in this many fails, since a factorization of each
/// of its submatrices is then cheaper than computing those minors again alone.
const MINORS_PER_FAILURE: usize = 32;

/// The kernel for this root, in plain floats if it allows them.
pub(crate) fn truncated_tree<'a, S: Simd, F: KernelFloat>(
    simd: S,
    matrix: &'a FloatMatrix<F>,
    root: &'a Root<F>,
) -> Box<dyn FloatKernel<F> + 'a> {
    if root.allows_plain_floats {
        Box::new(TruncatedTree::<S, F, F::Lanes<S>>::new(simd, matrix, root))
    } else {
        Box::new(TruncatedTree::<S, F, DoubleBalls<S, F>>::new(simd, matrix, root))
    }
}

struct TruncatedTree<'a, S: Simd, F, E> {
    simd: S,
    matrix: &'a FloatMatrix<F>,
    root: &'a Root<F>,
    /// Whether every node is a minor, and not only the leaves. The empty set then has position 0.
    keeps_lower_orders: bool,
    /// `counts[r][m]` is the number of minors below a node with `m` undecided indices, of which `r` are still to
    /// be chosen. It is also the position of child `m` within any such node that has more.
    counts: Vec<Vec<u64>>,
    /// The nodes from the root to the current row, of which the first `valid` are ancestors of each other.
    path: Vec<Node<E>>,
    valid: usize,
    line: Vec<Pair<E>>,
    scales: Scales,
    determinants: Determinants<S, E>,
    window: Window<F>,
}

impl<'a, S: Simd, F: KernelFloat, E: RowArithmetic<S, Scalar = F>> TruncatedTree<'a, S, F, E> {
    fn new(simd: S, matrix: &'a FloatMatrix<F>, root: &'a Root<F>) -> Self {
        let (n, depth) = (matrix.plan.n, root.depth);
        let keeps_lower_orders = matrix.plan.has_several_orders();
        let needs_signs = F::IS_REAL && !matrix.definite && !matrix.contract.is_strict();
        let one = E::one(simd);
        let node = |level: usize| Node::new(one, n - level, level > 0 && level + 3 <= depth);
        let mut path: Vec<Node<E>> = (0..depth).map(node).collect();
        path[0].load_root(simd, root);
        Self {
            simd,
            matrix,
            root,
            keeps_lower_orders,
            counts: counts(n, depth, keeps_lower_orders),
            path,
            valid: 1,
            line: repeated(&[one; 2], n.div_ceil(LANES)),
            scales: Scales::new(&root.exponents),
            determinants: Determinants::new(simd, depth + root.border),
            window: Window::new(&matrix.plan, Test { tolerance: matrix.contract.relative, needs_signs }),
        }
    }

    /// Stores the minors in the window that lie below the node at `level`, whose first position is `start`.
    fn descend(&mut self, level: usize, start: u64) {
        let remaining = self.root.depth - level;
        let undecided = self.path[level].undecided;
        if self.keeps_lower_orders && self.window.positions.contains(&start) {
            self.store_row(level, start, false);
        }
        if remaining == 1 {
            return self.store_row(level, start + u64::from(self.keeps_lower_orders), true);
        }
        let starts = &self.counts[remaining][..=undecided];
        let (from, to) =
            (self.window.positions.start.saturating_sub(start), self.window.positions.end - start);
        // Most nodes lie wholly within the window, and need no search.
        let lowest = if self.keeps_lower_orders { 0 } else { remaining - 1 };
        let first = if from == 0 { lowest } else { starts[1..].partition_point(|&end| end <= from) };
        let end = if starts[undecided] <= to { undecided } else { starts.partition_point(|&own| own < to) };
        let mut i = first;
        while i < end {
            if remaining == 2 && self.path[level].delayed == 0 {
                i = self.store_rows(level, start, i..end);
                if i >= end {
                    break;
                }
            }
            if self.valid <= level + 1 || self.path[level + 1].undecided != i {
                let (above, below) = self.path.split_at_mut(level + 1);
                let sources =
                    [above[level.saturating_sub(1)].source(self.root), above[level].source(self.root)];
                below[0].take(self.simd, &above[level], &sources, (i, self.root.exponents[i]));
                self.valid = level + 2;
            }
            self.descend(level + 1, start + self.counts[remaining][i]);
            i += 1;
        }
    }

    /// Stores the rows `children` below a node that has two indices to choose and none delayed. They need no
    /// division, and take most of the time. It stops at a row with an unusual minor, and returns the first
    /// child that it has not stored.
    #[inline(never)]
    fn store_rows(&mut self, level: usize, start: u64, children: Range<usize>) -> usize {
        let simd = self.simd;
        vectorized!(simd, {
            let node = &self.path[level];
            let (Some((update, earlier)), Some(factor)) =
                (node.updates().split_last(), self.scales.safe_factor(node.product.exponent))
            else {
                return children.start;
            };
            let source = self.path[level - 1].source(self.root);
            let stored = if let (Source::Stored(lines), []) = (source, earlier) { Some(lines) } else { None };
            let width = children.end.div_ceil(LANES);
            let (update, diagonal) = (&update[..width], &node.diagonal[..width]);
            let (factors, scratch) = (&self.scales.factors[..width], &mut self.line[..width]);
            let (product, test, keeps_own) = (node.product.lanes, self.window.test, self.keeps_lower_orders);
            let first = self.window.index_of(start + self.counts[2][children.start]);
            let mut out = &mut self.window.values[first..];
            for i in children.clone() {
                let len = i.div_ceil(LANES);
                let line = match stored {
                    Some(lines) => &lines[line_start(i)..][..len],
                    None => {
                        line_after_any_updates(simd, &source, earlier, i, &mut scratch[..len]);
                        &scratch[..len]
                    }
                };
                let own = product.times(broadcast(diagonal, i));
                let at_index = broadcast_pair(update, i);
                let scale = Vector::splat(simd, factors[i / LANES][i % LANES] * factor);
                if keeps_own {
                    let minor = own.rounded();
                    if E::HAS_BOUNDS && test.unusual(&minor) != 0 {
                        return i;
                    }
                    minor.values.scaled(scale).store(&mut out.as_chunks_mut().0[0]);
                    out = &mut out[1..];
                }
                let slots = &mut out.as_chunks_mut().0[..len];
                let (update, diagonal, factors) = (&update[..len], &diagonal[..len], &factors[..len]);
                for v in 0..len {
                    let [row, column] = updated(&line[v], &update[v], &at_index);
                    let minors = own.times(diagonal[v]).minus_product(product.times(row), column).rounded();
                    // The lanes from index i on hold no minors.
                    if E::HAS_BOUNDS
                        && (test.unusual(&minors).trailing_zeros() as usize) < LANES.min(i - v * LANES)
                    {
                        return i;
                    }
                    minors.values.scaled(Vector::from_array(simd, &factors[v]) * scale).store(&mut slots[v]);
                }
                out = &mut out[i..];
            }
            children.end
        })
    }

    /// Stores the minor of a node itself, or else those that add one undecided index to it.
    #[inline(never)]
    fn store_row(&mut self, level: usize, start: u64, adds_index: bool) {
        let simd = self.simd;
        vectorized!(simd, {
            let node = &self.path[level];
            let factor = self.scales.safe_factor(node.product.exponent);
            let exponents = if adds_index { &self.scales.exponents[..node.undecided] } else { &[0] };
            for (v, exponents) in exponents.chunks(LANES).enumerate() {
                let minors = self.determinants.of_delayed(node, adds_index.then_some(v));
                let factors = if adds_index { &self.scales.factors[v] } else { &[1.0; LANES] };
                let scales = Vector::from_array(simd, factors) * factor.unwrap_or(1.0);
                let position = start + (v * LANES) as u64;
                self.window.store(
                    position,
                    minors,
                    (node.product.exponent, exponents),
                    factor.and(Some(scales)),
                );
            }
        });
    }
}

impl<S: Simd, F: KernelFloat, E: RowArithmetic<S, Scalar = F>> FloatKernel<F> for TruncatedTree<'_, S, F, E> {
    fn run(&mut self, chunk: u64, need: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        let plan = &self.matrix.plan;
        let (position, len) = (plan.position(chunk), plan.len(chunk));
        let is_inverse = self.root.is_inverse;
        let start = if is_inverse {
            plan.count - position - len as u64
        } else {
            position + u64::from(self.keeps_lower_orders)
        };
        self.window.reset(start..start + len as u64);
        self.descend(0, 0);
        out.reset(len);
        // Large submatrices are computed alone after a referral too, and they prove no more signs together.
        let is_large = plan.largest_order > MAX_GUARDED_ORDER;
        let tests_signs = self.window.test.needs_signs;
        let failures = self.window.failures(tests_signs && !is_inverse);
        if failures * if is_large { 2 } else { MINORS_PER_FAILURE } > len {
            out.refer_whole();
        } else {
            self.window.flush(is_inverse, tests_signs && need == Need::CheckedValues, out);
        }
        Ok(())
    }
}

/// Binomial coefficients, or their partial sums. Those that saturate belong to no node.
fn counts(n: usize, depth: usize, keeps_lower_orders: bool) -> Vec<Vec<u64>> {
    let mut counts = vec![vec![1_u64; n + 1]];
    for r in 0..depth {
        let mut row = vec![u64::from(keeps_lower_orders)];
        (0..n).for_each(|m| row.push(row[m].saturating_add(counts[r][m])));
        counts.push(row);
    }
    counts
}

/// Scratch space for the minors of a node whose delays have not ended.
struct Determinants<S: Simd, E> {
    parent: Vec<E>,
    child: Vec<E>,
    eliminator: Eliminator<S, E>,
}

impl<S: Simd, E: RowArithmetic<S>> Determinants<S, E> {
    fn new(simd: S, largest_order: usize) -> Self {
        let square = repeated(&E::one(simd), if E::HAS_BOUNDS { largest_order.pow(2) } else { 0 });
        Self { parent: square.clone(), child: square, eliminator: Eliminator::new(simd, largest_order) }
    }

    /// The product of the pivots, times the determinant on the delayed indices and on one undecided index from
    /// the vector `added` in each lane.
    #[inline(always)]
    fn of_delayed(&mut self, node: &Node<E>, added: Option<usize>) -> E {
        let (mut product, delayed) = (node.product.lanes, node.delayed);
        let order = delayed + usize::from(added.is_some());
        match (delayed, added) {
            (0, None) => return product,
            _ if order == 1 || !E::HAS_BOUNDS => {
                return product.times(added.map_or_else(|| node.delayed_entry(0, 0), |v| node.diagonal[v]));
            }
            _ => {}
        }
        for a in 0..delayed {
            for b in 0..delayed {
                self.parent[a * order + b] = node.delayed_entry(a, b);
            }
            if let Some(v) = added {
                [self.parent[a * order + delayed], self.parent[delayed * order + a]] =
                    node.delayed_border(a)[v];
                self.parent[delayed * (order + 1)] = node.diagonal[v];
            }
        }
        for m in (3..=order).rev() {
            let columns = self.parent[..m * m].split_at(m * (m - 1));
            product = product.times(self.eliminator.eliminate(columns, &mut self.child));
            std::mem::swap(&mut self.parent, &mut self.child);
        }
        two_by_two(product, &self.parent[..2], &self.parent[2..4])
    }
}
