//! The two kernels that fill a chunk one minor at a time.

use pm_types::Wide;

use super::chunk::{FloatChunk, FloatKernel, Need};
use super::single_minor::SingleMinors;
use crate::error::Error;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::KernelFloat;

/// Computes each minor from its submatrix alone.
pub(crate) struct OneByOne<'a, F> {
    pub(crate) matrix: &'a FloatMatrix<F>,
    pub(crate) single: &'a SingleMinors<F>,
}

impl<F: KernelFloat> FloatKernel<F> for OneByOne<'_, F> {
    fn run(&mut self, chunk: u64, _: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        let FloatMatrix { plan, monitor, .. } = self.matrix;
        out.reset(plan.len(chunk));
        for (offset, subset) in (0..plan.len(chunk)).zip(plan.subsets_from(chunk)) {
            if subset.len() > 2 {
                monitor.report(chunk, plan.chunks())?;
            }
            let minor = self.single.minor(&subset)?;
            out.set(offset, minor.value, minor.is_uncertain);
        }
        Ok(())
    }
}

/// Unscales the minors that MAT2PM has computed beforehand.
pub(crate) struct StoredFloats<'a, F> {
    pub(crate) matrix: &'a FloatMatrix<F>,
    pub(crate) minors: &'a [F],
}

impl<F: KernelFloat> FloatKernel<F> for StoredFloats<'_, F> {
    fn run(&mut self, chunk: u64, _: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        let FloatMatrix { plan, scaled, .. } = self.matrix;
        out.reset(plan.len(chunk));
        for (offset, subset) in (0..plan.len(chunk)).zip(plan.subsets_from(chunk)) {
            let minor = self.minors[plan.minor_index(chunk, offset) as usize];
            if !minor.is_finite() {
                return Err(Error::Overflow { subset });
            }
            out.set(offset, Wide::new(minor, scaled.exponent_of(&subset)), false);
        }
        Ok(())
    }
}
