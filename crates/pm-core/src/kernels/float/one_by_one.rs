//! The kernels that fill a chunk one minor at a time.

use pm_types::Wide;

use super::chunk::{FloatChunk, FloatKernel, Need};
use super::single_minor::SingleMinors;
use super::small_tree::AllMinors;
use crate::error::Error;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{KernelFloat, LANES};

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

/// Copies the minors that the route for small matrices has computed beforehand.
pub(crate) struct StoredSmall<'a, F> {
    pub(crate) matrix: &'a FloatMatrix<F>,
    pub(crate) minors: &'a AllMinors<F>,
}

impl<F: KernelFloat> FloatKernel<F> for StoredSmall<'_, F> {
    fn run(&mut self, chunk: u64, need: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        let plan = &self.matrix.plan;
        let (len, first) = (plan.len(chunk), plan.minor_index(chunk, 0) as usize / LANES);
        out.reset(len);
        if plan.is_tree() && self.minors.uncertain[first..][..len / LANES].iter().all(|&bits| bits == 0) {
            out.slots_mut().copy_from_slice(&self.minors.values[first..][..len / LANES]);
            return Ok(());
        }
        let mut subsets = (!plan.is_tree()).then(|| plan.subsets_from(chunk));
        for offset in 0..len {
            let index = subsets.as_mut().and_then(|subsets| subsets.advance()?.to_index());
            let index = index.unwrap_or(plan.minor_index(chunk, offset)) as usize;
            out.slots_mut()[offset / LANES][offset % LANES] =
                self.minors.values[index / LANES][index % LANES];
            if self.minors.uncertain[index / LANES] >> (index % LANES) & 1 == 1 {
                out.set_uncertain(offset, true);
                if F::IS_REAL && need == Need::CheckedValues {
                    out.referrals_mut()[offset / LANES].uncertain_sign |= 1 << (offset % LANES);
                }
            }
        }
        Ok(())
    }
}
