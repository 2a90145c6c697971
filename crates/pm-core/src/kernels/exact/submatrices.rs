//! The exact kernels for selections whose minors share no work.

use ndarray::{Array2, ArrayView2};
use pm_exact::{Eliminator, generic};
use pm_types::{Integer, Rational};

use super::chunk::{ExactChunk, ExactKernel};
use crate::buffer::tabulate;
use crate::enumeration::plan::Plan;
use crate::error::Error;
use crate::prepare::exact_choice::MIN_MODULAR_ORDER;
use crate::prepare::exact_matrix::ExactMatrix;

/// From this order on, one determinant takes long enough to report its own progress.
const MIN_MONITORED_ORDER: usize = 100;

/// Computes the determinant of each submatrix, in O(k³) operations for order k.
pub(crate) struct ExactSubmatrices<'a> {
    matrix: &'a ExactMatrix,
    /// The numerators as machine integers, if those cannot overflow.
    machine_entries: Option<&'a Array2<i128>>,
    scratch: Vec<i128>,
}

impl<'a> ExactSubmatrices<'a> {
    pub(crate) fn new(matrix: &'a ExactMatrix, machine_entries: Option<&'a Array2<i128>>) -> Self {
        Self { matrix, machine_entries, scratch: Vec::new() }
    }

    fn numerator(&mut self, chunk: u64, subset: &[usize]) -> Result<Integer, Error> {
        let ExactMatrix { plan, rows, monitor, .. } = self.matrix;
        let k = subset.len();
        if let Some(a) = self.machine_entries {
            self.scratch.clear();
            subset.iter().for_each(|&i| self.scratch.extend(subset.iter().map(|&j| a[[i, j]])));
            let submatrix = ArrayView2::from_shape((k, k), &self.scratch).expect("k rows of k entries");
            return Ok(generic::determinant(&submatrix)?.into());
        }
        monitor.report(plan.position(chunk), plan.count)?;
        let submatrix = tabulate((k, k), &|i, j| rows.numerators[[subset[i], subset[j]]].clone());
        Ok(match k {
            ..MIN_MODULAR_ORDER => generic::determinant(&submatrix)?,
            MIN_MODULAR_ORDER..MIN_MONITORED_ORDER => pm_exact::determinant(&submatrix)?.into_parts().0,
            _ => Eliminator::new().monitor(monitor.clone()).determinant(&submatrix)?.into_parts().0,
        })
    }
}

impl ExactKernel for ExactSubmatrices<'_> {
    fn run(&mut self, chunk: u64, out: &mut ExactChunk) -> Result<(), Error> {
        out.fill_selected(self.matrix, chunk, |subset| self.numerator(chunk, subset))
    }
}

/// Hands out the minors that MAT2PM has computed beforehand.
pub(crate) struct StoredFractions<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) minors: &'a [Rational],
}

impl ExactKernel for StoredFractions<'_> {
    fn run(&mut self, chunk: u64, out: &mut ExactChunk) -> Result<(), Error> {
        let minors = &self.minors[self.plan.position(chunk) as usize..][..self.plan.len(chunk)];
        *out = ExactChunk::Fractions(minors.to_vec());
        Ok(())
    }
}
