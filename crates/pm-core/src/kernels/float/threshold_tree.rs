//! The default plain kernel for all minors of a general matrix, by [threshold
//! pivoting](super::threshold_step). It keeps only chunks whose signs it can [prove](super::volume_bound).

use super::chunk::{FloatChunk, FloatKernel, Need};
use super::threshold_levels::ThresholdLevels;
use super::unscaling::Unscaling;
use super::volume_bound::VolumeBound;
use crate::error::Error;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{KernelFloat, Simd};

/// The limit on the growth of one step within a chunk of a scaled matrix. The largest errors grow in
/// proportion to it, and the time spent on delayed pivots in inverse proportion.
const MAX_GROWTH: f64 = 1024.0;

/// Above a chunk a delay costs little, and a large growth would force delays in all the levels below.
const MAX_GROWTH_ABOVE: f64 = 128.0;

/// The rounding errors of a small submatrix have few entries to average over, so a chunk whose minors share no
/// index has this limit. Each shared index doubles it.
const MAX_GROWTH_OF_FIRST_CHUNK: f64 = 16.0;

pub(crate) struct ThresholdTree<'a, S: Simd, F: KernelFloat> {
    simd: S,
    matrix: &'a FloatMatrix<F>,
    unscaling: Unscaling,
    tree: ThresholdLevels<S, F::Lanes<S>>,
    /// `None` for an H-matrix, which needs neither pivoting nor a test of its signs.
    bound: Option<VolumeBound<'a, F>>,
}

impl<'a, S: Simd, F: KernelFloat> ThresholdTree<'a, S, F> {
    pub(crate) fn new(simd: S, matrix: &'a FloatMatrix<F>, pivots: bool) -> Self {
        Self {
            simd,
            matrix,
            unscaling: Unscaling::new(&matrix.scaled.exponents, matrix.plan.bits),
            tree: ThresholdLevels::new(simd, matrix, if pivots { MAX_GROWTH_ABOVE } else { f64::INFINITY }),
            bound: pivots.then(|| VolumeBound::new(matrix)),
        }
    }
}

impl<S: Simd, F: KernelFloat> FloatKernel<F> for ThresholdTree<'_, S, F> {
    fn run(&mut self, chunk: u64, need: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        out.reset(1 << self.matrix.plan.bits);
        if need != Need::Signs && (chunk.count_ones() as usize) < self.matrix.least_threshold_order {
            out.refer_whole();
            return Ok(());
        }
        let limit = match self.bound {
            Some(_) => MAX_GROWTH.min(MAX_GROWTH_OF_FIRST_CHUNK * (1_u64 << chunk.count_ones()) as f64),
            None => f64::INFINITY,
        };
        let (exponent, growth) = self.tree.run(chunk, limit, out.slots_mut());
        if let Some(bound) = &mut self.bound
            && !bound.proves_signs(self.simd, chunk, (exponent, growth), out.slots())
        {
            out.refer_whole();
            return Ok(());
        }
        if need != Need::Signs {
            self.unscaling.apply(self.simd, exponent + self.unscaling.above(chunk), false, out);
        }
        Ok(())
    }
}
