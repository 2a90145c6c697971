//! The kernel for general matrices: every minor an LU factorization with partial
//! pivoting, and all of them sharing their first steps.

use fearless_simd::Simd;

use super::ball::{Ball, Balls, ROUNDING, SLACK};
use super::block::{Block, Kernel, Need};
use super::elimination::{Product, eliminate};
use super::halves::PlainWalk;
use super::lanes::{Arithmetic, Laned, Plain, TINY};
use super::pivoted_block::{WORK_LEN, subtree};
use super::problem::Problem;
use super::units::Units;
use crate::Error;
use crate::instructions::vectorized;
use crate::path::{Descent, Path};
use crate::pivot::{self, Lanes, node_len, split_node};
use crate::vector::{LANE_BITS, LANES, Mask, Vector};

struct Elimination<S: Simd, E> {
    swaps: Vec<Mask<S>>,
    multipliers: Vec<E>,
}

impl<S: Simd, E: Arithmetic<S>> Descent<E> for Elimination<S, E> {
    type Carry = Product<E>;
    const SKIPS_FOR_FREE: bool = false;

    fn len(m: usize) -> usize {
        node_len(m)
    }

    #[inline(always)]
    fn descend(
        &mut self,
        parent: &[E],
        m: usize,
        take: bool,
        product: Product<E>,
        child: &mut [E],
    ) -> Product<E> {
        product.times(eliminate(split_node(parent, m, take), child, &mut self.swaps, &mut self.multipliers))
    }
}

/// The way down to a block, in one arithmetic.
type Tree<S, E> = Path<E, Elimination<S, E>>;

fn tree<S: Simd, E: Arithmetic<S, Scalar: Laned>>(simd: S, problem: &Problem<E::Scalar>) -> Tree<S, E> {
    let n = problem.plan.n;
    let root = pivot::root(n, |i, j| problem.scaled.entries[[i, j]], |_| 1.0.into());
    vectorized!(simd, {
        let one = E::one(simd);
        let mut node = vec![one; root.len()];
        for (entry, values) in node.iter_mut().zip(&root) {
            *entry = E::load(simd, values);
        }
        let rule = Elimination { swaps: vec![Mask::none(simd); n], multipliers: vec![one; n] };
        Path::new(rule, &problem.plan, node, Product { lanes: one, exponent: 0 })
    })
}

pub(crate) struct PivotedTree<'a, S: Simd, F: Laned> {
    simd: S,
    problem: &'a Problem<F>,
    units: Units,
    plain: Option<Tree<S, F::Lanes<S>>>,
    /// Balls lead down to a block, which is then walked in plain floats.
    checked: Option<Tree<S, Balls<S, F>>>,
    midpoints: Vec<F::Lanes<S>>,
    within: PlainWalk<S, F::Lanes<S>>,
    ball_work: Vec<Balls<S, F>>,
}

impl<'a, S: Simd, F: Laned> PivotedTree<'a, S, F> {
    pub(crate) fn new(simd: S, problem: &'a Problem<F>) -> Self {
        let units = Units::new(&problem.scaled.exponents, problem.plan.bits);
        Self {
            simd,
            problem,
            units,
            plain: None,
            checked: None,
            midpoints: Vec::new(),
            within: PlainWalk::new(),
            ball_work: Vec::new(),
        }
    }

    /// Leaves the scaled minors in `out` and returns the exponent that they share.
    #[inline(always)]
    fn walk(&mut self, block: u64, m: usize, out: &mut Block<F>) -> i64 {
        let tree = self.plain.get_or_insert_with(|| tree(self.simd, self.problem));
        let (root, product) = tree.seek(block);
        self.within.subtree(self.simd, m, root, product.lanes, out.slots_mut());
        product.exponent
    }

    /// Like `walk`, and marks the minors that might be zero.
    #[inline(always)]
    fn walk_checked(&mut self, block: u64, m: usize, out: &mut Block<F>) -> i64 {
        let simd = self.simd;
        let tree = self.checked.get_or_insert_with(|| tree(simd, self.problem));
        let (root, product) = tree.seek(block);
        self.midpoints.resize(node_len(m), product.lanes.mid);
        for (mid, ball) in self.midpoints.iter_mut().zip(root) {
            *mid = ball.mid;
        }
        self.within.subtree(simd, m, &self.midpoints, product.lanes.mid, out.slots_mut());

        let mut least = Vector::splat(simd, f64::INFINITY);
        for slot in out.slots() {
            least = least.min(F::Lanes::load(simd, slot).size());
        }
        if !(F::IS_REAL && least.simd_gt(error_bound(m, root, product.lanes)).bits() == u8::MAX) {
            self.ball_work.resize(WORK_LEN, product.lanes);
            subtree(simd, m, root, product.lanes, &mut self.ball_work, &mut out.doubts_mut()[..1 << m]);
        }
        product.exponent
    }
}

impl<S: Simd, F: Laned> Kernel<F> for PivotedTree<'_, S, F> {
    fn run(&mut self, block: u64, need: Need, out: &mut Block<F>) -> Result<(), Error> {
        let m = self.problem.plan.bits - LANE_BITS;
        out.reset(LANES << m);
        vectorized!(self.simd, {
            let exponent = if need != Need::Values {
                self.walk_checked(block, m, out)
            } else {
                self.walk(block, m, out)
            };
            if need != Need::Signs {
                self.units.apply(self.simd, exponent + self.units.above(block), self.problem.wide_range, out);
            }
        });
        Ok(())
    }
}

/// A bound on the error of every real minor below a node, far cheaper than a ball for each.
///
/// Partial pivoting gives the determinant of columns that are off by at most
/// (m+3)·2^(m+1) roundoffs of their norm (Wilkinson 1961). By Hadamard's inequality,
/// columns of norm N that are off by e change it by at most ∏(N + e) − ∏N.
#[inline(always)]
fn error_bound<S: Simd, E: Plain<S>>(m: usize, node: &[Ball<S, E>], product: Ball<S, E>) -> Vector<S> {
    let backward_error = ((m + 3) << m) as f64 * f64::EPSILON;
    let zero = Vector::splat(product.radius.simd(), 0.0);
    let mut norms = product.size();
    let mut error = norms.mul_add(m as f64 * ROUNDING, product.radius);
    for pair in node[..node_len(m)].chunks_exact(2 * m) {
        let (mut squares, mut radii) = ([zero; 2], zero);
        for i in 0..m {
            let (unit, taken) = (pair[i], pair[m + i]);
            squares = [
                unit.size().mul_add(unit.size(), squares[0]),
                taken.size().mul_add(taken.size(), squares[1]),
            ];
            radii += unit.radius + taken.radius;
        }
        let norm = squares[0].max(squares[1]).sqrt() + TINY;
        let off = norm.mul_add(backward_error, radii);
        error = error.mul_add(norm + off, norms * off);
        norms *= norm;
    }
    // Below this floor, underflow or a pivot under `TINY` may have had a part.
    error.mul_add(SLACK, 1e-100)
}
