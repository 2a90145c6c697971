//! The kernel for general matrices: every minor an LU factorization with partial
//! pivoting, and all of them sharing their first steps.

use fearless_simd::Simd;

use super::ball::{Ball, Balls, ROUNDING, SLACK};
use super::block::{Block, Kernel, Need};
use super::halves::PlainWalk;
use super::lanes::{Arithmetic, Laned, Plain, TINY};
use super::pivoted_block::{WORK_LEN, subtree};
use super::pivoted_path::{PivotedPath, Pivots, Root};
use super::problem::Problem;
use super::units::Units;
use crate::Error;
use crate::instructions::vectorized;
use crate::pivot::{Lanes, node_len};
use crate::vector::{LANE_BITS, LANES, Vector};

/// 2⁻³⁶. A smaller pivot of a scaled matrix suggests a nearly singular submatrix. Plain floats meet the
/// contract there only while no second singular value is near the roundoff, so the block is guarded.
const NEARLY_SINGULAR: f64 = 1.0 / (1_u64 << 36) as f64;

pub(crate) struct PivotedTree<'a, S: Simd, F: Laned> {
    simd: S,
    problem: &'a Problem<F>,
    units: Units,
    plain: Option<PivotedPath<S, F::Lanes<S>>>,
    /// Balls lead down to a block, which is then walked in plain floats.
    checked: Option<PivotedPath<S, Balls<S, F>>>,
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

    /// Leaves the scaled minors in `out`. Returns the exponent that they share, and whether a pivot was tiny.
    #[inline(always)]
    fn walk(&mut self, block: u64, m: usize, out: &mut Block<F>) -> (i64, bool) {
        let path =
            self.plain.get_or_insert_with(|| Root::new(self.problem).path(self.simd, &self.problem.plan));
        let (root, pivots) = path.seek(block);
        self.within.subtree(self.simd, m, root, pivots.product.lanes, out.slots_mut());
        (pivots.product.exponent, is_nearly_singular(pivots, least_sizes(self.simd, out)))
    }

    /// Like `walk`, and marks the minors that might be zero, unless the block is going to be guarded.
    #[inline(always)]
    fn walk_checked(&mut self, block: u64, m: usize, need: Need, out: &mut Block<F>) -> (i64, bool) {
        let simd = self.simd;
        let path = self.checked.get_or_insert_with(|| Root::new(self.problem).path(simd, &self.problem.plan));
        let (root, pivots) = path.seek(block);
        let product = pivots.product.lanes;
        self.midpoints.resize(node_len(m), product.mid);
        for (mid, ball) in self.midpoints.iter_mut().zip(root) {
            *mid = ball.mid;
        }
        self.within.subtree(simd, m, &self.midpoints, product.mid, out.slots_mut());

        let least = least_sizes(simd, out);
        let needs_guard = need != Need::Signs && is_nearly_singular(pivots, least);
        let has_proved_signs = F::IS_REAL && least.simd_gt(error_bound(m, root, product)).bits() == u8::MAX;
        if !needs_guard && !has_proved_signs {
            self.ball_work.resize(WORK_LEN, product);
            subtree(simd, m, root, product, &mut self.ball_work, &mut out.doubts_mut()[..1 << m]);
        }
        (pivots.product.exponent, needs_guard)
    }
}

impl<S: Simd, F: Laned> Kernel<F> for PivotedTree<'_, S, F> {
    fn run(&mut self, block: u64, need: Need, out: &mut Block<F>) -> Result<(), Error> {
        let m = self.problem.plan.bits - LANE_BITS;
        out.reset(LANES << m);
        vectorized!(self.simd, {
            let (exponent, needs_guard) = match need {
                Need::Values => self.walk(block, m, out),
                _ => self.walk_checked(block, m, need, out),
            };
            if needs_guard {
                out.refer_to_guard();
            } else if need != Need::Signs {
                self.units.apply(self.simd, exponent + self.units.above(block), false, out);
            }
        });
        Ok(())
    }
}

/// The size of the smallest value of a block, in each lane.
#[inline(always)]
fn least_sizes<S: Simd, F: Laned>(simd: S, block: &Block<F>) -> Vector<S> {
    let mut least = [Vector::splat(simd, f64::INFINITY); 4];
    for slots in block.slots().as_chunks::<4>().0 {
        for (least, slot) in least.iter_mut().zip(slots) {
            *least = least.min(F::Lanes::load(simd, slot).size());
        }
    }
    least[0].min(least[1]).min(least[2].min(least[3]))
}

/// Whether a pivot above a block is tiny, or the product of those within it is for some minor.
#[inline(always)]
fn is_nearly_singular<S: Simd, E: Arithmetic<S>>(above: Pivots<S, E>, least_minors: Vector<S>) -> bool {
    let is_regular = above.least.simd_gt(NEARLY_SINGULAR)
        & least_minors.simd_gt(above.product.lanes.size() * NEARLY_SINGULAR);
    is_regular.bits() != u8::MAX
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
