//! The plain kernel for all minors of a general matrix. Each minor is an LU factorization with partial
//! pivoting, and the factorizations share their first steps.
//!
//! To prove signs, the levels above a chunk run in ball arithmetic. One error bound then covers the whole
//! chunk, and only if a minor falls below it is the chunk computed again in balls.

use super::chunk::{FloatChunk, FloatKernel, Need};
use super::half_vectors::PlainSubtree;
use super::pivoted_path::{PivotedPath, Pivots, Root};
use super::recursive_tree::RecursiveSubtree;
use super::unscaling::Unscaling;
use crate::error::Error;
use crate::kernels::pivot::node_len;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{
    Ball, Balls, FloatVector, KernelFloat, LANE_BITS, LANES, LaneArithmetic, Pivotable, ROUNDING, SLACK,
    Simd, TINY, Vector, vectorized,
};

/// 2⁻³⁶. A smaller pivot of a scaled matrix suggests a nearly singular submatrix. Plain floats meet the
/// contract there only while no second singular value is near the roundoff, so the chunk is guarded.
const NEARLY_SINGULAR: f64 = 1.0 / (1_u64 << 36) as f64;

/// Added to the error bound of a chunk. Below it, an underflow or a pivot under [`TINY`] may have
/// affected a value, so a smaller floor could let a wrong sign count as proved.
const ERROR_FLOOR: f64 = 1e-100;

pub(crate) struct PivotedTree<'a, S: Simd, F: KernelFloat> {
    simd: S,
    matrix: &'a FloatMatrix<F>,
    unscaling: Unscaling,
    plain: Option<PivotedPath<S, F::Lanes<S>>>,
    /// The path in balls, for chunks whose signs are to be proved.
    checked: Option<PivotedPath<S, Balls<S, F>>>,
    midpoints: Vec<F::Lanes<S>>,
    within: PlainSubtree<S, F::Lanes<S>>,
    within_checked: Option<RecursiveSubtree<S, Balls<S, F>>>,
}

impl<'a, S: Simd, F: KernelFloat> PivotedTree<'a, S, F> {
    pub(crate) fn new(simd: S, matrix: &'a FloatMatrix<F>) -> Self {
        let unscaling = Unscaling::new(&matrix.scaled.exponents, matrix.plan.bits);
        Self {
            simd,
            matrix,
            unscaling,
            plain: None,
            checked: None,
            midpoints: Vec::new(),
            within: PlainSubtree::new(),
            within_checked: None,
        }
    }

    /// Leaves the scaled minors in `out`. Returns the exponent that they share, and whether a pivot was tiny.
    #[inline(always)]
    fn compute(&mut self, chunk: u64, m: usize, out: &mut FloatChunk<F>) -> (i64, bool) {
        let path =
            self.plain.get_or_insert_with(|| Root::new(self.matrix).path(self.simd, &self.matrix.plan));
        let (root, pivots) = path.seek(chunk);
        self.within.run(self.simd, m, root, pivots.product.lanes, out.slots_mut());
        (pivots.product.exponent, is_nearly_singular(pivots, least_sizes(self.simd, out)))
    }

    /// Like `compute`, and marks the minors that might be zero, unless the chunk is going to be guarded.
    #[inline(always)]
    fn compute_checked(&mut self, chunk: u64, m: usize, need: Need, out: &mut FloatChunk<F>) -> (i64, bool) {
        let simd = self.simd;
        let path = self.checked.get_or_insert_with(|| Root::new(self.matrix).path(simd, &self.matrix.plan));
        let (root, pivots) = path.seek(chunk);
        let product = pivots.product.lanes;
        self.midpoints.resize(node_len(m), product.mid);
        for (mid, ball) in self.midpoints.iter_mut().zip(root) {
            *mid = ball.mid;
        }
        self.within.run(simd, m, &self.midpoints, product.mid, out.slots_mut());

        let least = least_sizes(simd, out);
        let needs_guard = need != Need::Signs && is_nearly_singular(pivots, least);
        let has_proved_signs = F::IS_REAL && least.simd_gt(error_bound(m, root, product)).bits() == u8::MAX;
        if !needs_guard && !has_proved_signs {
            let balls = self.within_checked.get_or_insert_with(|| RecursiveSubtree::new(simd));
            balls.run(m, root, &product, &mut out.uncertain_mut()[..1 << m]);
        }
        (pivots.product.exponent, needs_guard)
    }
}

impl<S: Simd, F: KernelFloat> FloatKernel<F> for PivotedTree<'_, S, F> {
    fn run(&mut self, chunk: u64, need: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        let m = self.matrix.plan.bits - LANE_BITS;
        out.reset(LANES << m);
        vectorized!(self.simd, {
            let (exponent, needs_guard) = match need {
                Need::Values => self.compute(chunk, m, out),
                _ => self.compute_checked(chunk, m, need, out),
            };
            if needs_guard {
                out.refer_whole();
            } else if need != Need::Signs {
                self.unscaling.apply(self.simd, exponent + self.unscaling.above(chunk), false, out);
            }
        });
        Ok(())
    }
}

/// The size of the smallest value of a chunk, in each lane.
#[inline(always)]
fn least_sizes<S: Simd, F: KernelFloat>(simd: S, chunk: &FloatChunk<F>) -> Vector<S> {
    let mut least = [Vector::splat(simd, f64::INFINITY); 4];
    for slots in chunk.slots().as_chunks::<4>().0 {
        for (least, slot) in least.iter_mut().zip(slots) {
            *least = least.min(F::Lanes::load(simd, slot).l1_norm());
        }
    }
    least[0].min(least[1]).min(least[2].min(least[3]))
}

/// Whether a pivot above a chunk is tiny, or the product of those within it is for some minor.
#[inline(always)]
fn is_nearly_singular<S: Simd, E: LaneArithmetic<S>>(above: Pivots<S, E>, least_minors: Vector<S>) -> bool {
    let is_regular = above.least.simd_gt(NEARLY_SINGULAR)
        & least_minors.simd_gt(above.product.lanes.l1_norm() * NEARLY_SINGULAR);
    is_regular.bits() != u8::MAX
}

/// A bound on the error of every real minor below a node, far cheaper than ball arithmetic.
///
/// Partial pivoting gives the exact determinant of columns whose errors are at most (m+3)·2^(m+1) roundoffs
/// of their norms (Wilkinson 1961). By Hadamard's inequality, errors of norm e in columns of norm N change
/// the determinant by at most ∏(N + e) − ∏N.
#[inline(always)]
fn error_bound<S: Simd, E: FloatVector<S>>(m: usize, node: &[Ball<S, E>], product: Ball<S, E>) -> Vector<S> {
    let backward_error = ((m + 3) << m) as f64 * f64::EPSILON;
    let zero = Vector::splat(product.radius.simd(), 0.0);
    let mut norms = product.l1_norm();
    let mut error = norms.mul_add(m as f64 * ROUNDING, product.radius);
    for pair in node[..node_len(m)].chunks_exact(2 * m) {
        let (mut squares, mut radii) = ([zero; 2], zero);
        for i in 0..m {
            let (unit, taken) = (pair[i], pair[m + i]);
            squares = [
                unit.l1_norm().mul_add(unit.l1_norm(), squares[0]),
                taken.l1_norm().mul_add(taken.l1_norm(), squares[1]),
            ];
            radii += unit.radius + taken.radius;
        }
        let norm = squares[0].max(squares[1]).sqrt() + TINY;
        let off = norm.mul_add(backward_error, radii);
        error = error.mul_add(norm + off, norms * off);
        norms *= norm;
    }

    error.mul_add(SLACK, ERROR_FLOOR)
}
