//! Chunks of exact minors, from the chosen kernel.

use ndarray::ArrayRef2;
use pm_types::Rational;

use crate::error::Error;
use crate::kernels::exact::chinese_remainder::ChineseRemainder;
use crate::kernels::exact::chunk::{ExactChunk, ExactKernel};
use crate::kernels::exact::fraction_free::FractionFreeTree;
use crate::kernels::exact::submatrices::{ExactSubmatrices, StoredFractions};
use crate::kernels::exact::truncated_tree::TruncatedTree;
use crate::kernels::paper;
use crate::prepare::exact_choice::ExactChoice;
use crate::prepare::exact_matrix::ExactMatrix;
use crate::settings::Settings;
use crate::simd::with_simd;

pub(crate) struct ExactProblem {
    pub(crate) matrix: ExactMatrix,
    choice: ExactChoice,
    /// The minors from MAT2PM, which computes them all at once. Empty for the other kernels.
    stored: Vec<Rational>,
}

impl ExactProblem {
    pub(crate) fn new(a: &ArrayRef2<Rational>, settings: &Settings) -> Result<Self, Error> {
        let matrix = ExactMatrix::new(a, settings)?;
        let choice = ExactChoice::new(&matrix, settings);
        let stored = match choice {
            ExactChoice::Mat2pm => paper::selected(a, &matrix.plan, &matrix.monitor)?,
            _ => Vec::new(),
        };
        Ok(Self { matrix, choice, stored })
    }

    pub(crate) fn chunk_cost(&self) -> f64 {
        self.choice.chunk_cost(&self.matrix.plan)
    }

    fn kernel(&self) -> Box<dyn ExactKernel + '_> {
        let matrix = &self.matrix;
        match &self.choice {
            ExactChoice::ChineseRemainder(moduli) => {
                with_simd!(matrix.token, simd => Box::new(ChineseRemainder::new(simd, matrix, moduli)))
            }
            ExactChoice::FractionFreeTree => Box::new(FractionFreeTree(matrix)),
            ExactChoice::MachineTruncatedTree(entries) => Box::new(TruncatedTree::new(matrix, entries)),
            ExactChoice::BigTruncatedTree => Box::new(TruncatedTree::new(matrix, &matrix.rows.numerators)),
            ExactChoice::MachineSubmatrices(entries) => {
                Box::new(ExactSubmatrices::new(matrix, Some(entries)))
            }
            ExactChoice::BigSubmatrices => Box::new(ExactSubmatrices::new(matrix, None)),
            ExactChoice::Mat2pm => Box::new(StoredFractions { plan: &matrix.plan, minors: &self.stored }),
        }
    }
}

/// One thread's kernel and its current chunk.
pub(crate) struct ExactWorker<'a> {
    kernel: Box<dyn ExactKernel + 'a>,
    chunk: ExactChunk,
}

impl<'a> ExactWorker<'a> {
    pub(crate) fn new(problem: &'a ExactProblem) -> Self {
        Self { kernel: problem.kernel(), chunk: ExactChunk::Big(Vec::new()) }
    }

    pub(crate) fn compute(&mut self, chunk: u64) -> Result<&mut ExactChunk, Error> {
        self.kernel.run(chunk, &mut self.chunk)?;
        Ok(&mut self.chunk)
    }
}
