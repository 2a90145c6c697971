//! The first guarded kernel for all minors: [threshold pivoting](super::threshold_step) in double-doubles,
//! with a bound on each error. It does a third of the work of partial pivoting, but its bounds are wider, so
//! it keeps only the chunks that they settle.

use super::chunk::{FloatChunk, FloatKernel, Need};
use super::guard::Guard;
use super::threshold_levels::ThresholdLevels;
use super::unscaling::Unscaling;
use crate::buffer::repeated;
use crate::error::Error;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{DoubleBalls, Enclosures, KernelFloat, LANE_BITS, LaneArithmetic, Simd};

/// The limits on the growth of one step, within a chunk and above it. They cannot make a minor inaccurate.
/// Lower ones delay more pivots, and higher ones leave more error bounds too wide.
const MAX_GROWTH: f64 = 1e6;
const MAX_GROWTH_ABOVE: f64 = 1e3;

/// If more minors of a chunk are not settled, partial pivoting of the whole chunk is cheaper than computing
/// each of them again alone.
const MAX_REFERRED: u32 = 2;

pub(crate) struct GuardedThresholdTree<'a, S: Simd, F: KernelFloat> {
    simd: S,
    matrix: &'a FloatMatrix<F>,
    unscaling: Unscaling,
    tree: ThresholdLevels<S, DoubleBalls<S, F>>,
    minors: Vec<Enclosures<S, F::Lanes<S>>>,
}

impl<'a, S: Simd, F: KernelFloat> GuardedThresholdTree<'a, S, F> {
    pub(crate) fn new(simd: S, matrix: &'a FloatMatrix<F>) -> Self {
        let bits = matrix.plan.bits;
        Self {
            simd,
            matrix,
            unscaling: Unscaling::new(&matrix.scaled.exponents, bits),
            tree: ThresholdLevels::new(simd, matrix, MAX_GROWTH_ABOVE),
            minors: repeated(&DoubleBalls::<S, F>::one(simd).enclosures(), 1 << (bits - LANE_BITS)),
        }
    }
}

impl<S: Simd, F: KernelFloat> FloatKernel<F> for GuardedThresholdTree<'_, S, F> {
    fn run(&mut self, chunk: u64, _: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        out.reset(1 << self.matrix.plan.bits);
        let (exponent, growth) = self.tree.run(chunk, MAX_GROWTH, &mut self.minors);
        let guard = Guard::with_wide_bounds(self.matrix);
        guard.record_tree(self.simd, self.matrix, &self.minors, out);
        if !growth.is_finite() || out.referred_count() > MAX_REFERRED {
            out.refer_whole();
        } else {
            self.unscaling.apply(self.simd, exponent + self.unscaling.above(chunk), true, out);
        }
        Ok(())
    }
}
