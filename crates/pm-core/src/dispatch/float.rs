//! Chunks of float minors that meet the accuracy contract. The chosen kernel runs first. It may refer
//! the whole chunk to the guarded tree, and a guarded kernel may refer single minors to [`SingleMinors`].

use pm_types::{Subset, Wide};

use crate::enumeration::plan::Plan;
use crate::error::Error;
use crate::kernels::float::chunk::{FloatChunk, FloatKernel, Need};
use crate::kernels::float::guarded_tree::GuardedTree;
use crate::kernels::float::one_by_one::{OneByOne, StoredFloats};
use crate::kernels::float::pivoted_tree::PivotedTree;
use crate::kernels::float::schur_tree::SchurTree;
use crate::kernels::float::single_minor::SingleMinors;
use crate::kernels::float::submatrices::{DefiniteSubmatrices, GuardedSubmatrices};
use crate::kernels::paper;
use crate::numbers::underflows;
use crate::prepare::entries::Entries;
use crate::prepare::float_choice::FloatChoice;
use crate::prepare::float_matrix::FloatMatrix;
use crate::settings::Settings;
use crate::simd::{KernelFloat, LANES, all_positive, with_simd};

/// Once rescaling has failed to prove this many uncertain signs of a chunk, the others are not tried:
/// the submatrices are then ill-conditioned, and each attempt costs as much as 300 guarded minors.
/// A higher limit would leave slightly fewer signs uncertain.
const MAX_FAILED_PROOFS: usize = 1;

pub(crate) struct FloatProblem<F> {
    pub(crate) matrix: FloatMatrix<F>,
    choice: FloatChoice,
    single: SingleMinors<F>,
    /// The scaled minors from MAT2PM, which computes them all at once. Empty for the other kernels.
    stored: Vec<F>,
}

impl<F: KernelFloat> FloatProblem<F> {
    pub(crate) fn new(entries: Entries<F>, settings: &Settings) -> Result<Self, Error> {
        let mut matrix = FloatMatrix::new(entries, settings)?;
        let choice = FloatChoice::new(&mut matrix, settings.method)?;
        let stored =
            if choice == FloatChoice::Mat2pm { paper::selected_floats(&matrix)? } else { Vec::new() };
        let single =
            SingleMinors::new(matrix.entries.clone(), matrix.contract, matrix.token, matrix.monitor.clone());
        Ok(Self { matrix, choice, single, stored })
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.matrix.plan
    }

    pub(crate) fn chunk_cost(&self) -> f64 {
        self.choice.chunk_cost(self.plan())
    }

    /// Constructs a kernel. A new kernel adds one arm here.
    fn kernel(&self, choice: FloatChoice) -> Box<dyn FloatKernel<F> + '_> {
        let matrix = &self.matrix;
        with_simd!(matrix.token, simd => match choice {
            FloatChoice::SchurTree => Box::new(SchurTree::new(simd, matrix)),
            FloatChoice::PivotedTree => Box::new(PivotedTree::new(simd, matrix)),
            FloatChoice::GuardedTree => Box::new(GuardedTree::new(simd, matrix)),
            FloatChoice::DefiniteSubmatrices => Box::new(DefiniteSubmatrices::new(simd, matrix)),
            FloatChoice::GuardedSubmatrices => Box::new(GuardedSubmatrices::new(simd, matrix)),
            FloatChoice::SingleMinors => Box::new(OneByOne { matrix, single: &self.single }),
            FloatChoice::Mat2pm => Box::new(StoredFloats { matrix, minors: &self.stored }),
        })
    }
}

/// One thread's kernels, each constructed when it is first needed, and its current chunk.
pub(crate) struct FloatWorker<'a, F> {
    pub(crate) problem: &'a FloatProblem<F>,
    kernels: Vec<(FloatChoice, Box<dyn FloatKernel<F> + 'a>)>,
    pub(crate) chunk: FloatChunk<F>,
}

impl<'a, F: KernelFloat> FloatWorker<'a, F> {
    pub(crate) fn new(problem: &'a FloatProblem<F>) -> Self {
        Self { problem, kernels: Vec::new(), chunk: FloatChunk::new(problem.plan().bits) }
    }

    /// Computes only the signs of a chunk, and marks those that the kernel cannot prove.
    pub(crate) fn compute_signs(&mut self, chunk: u64) -> Result<(), Error> {
        let choice = match self.problem.choice {
            // Its error bounds prove most signs of any matrix, at a fraction of the cost.
            FloatChoice::GuardedTree => FloatChoice::PivotedTree,
            other => other,
        };
        self.run_kernel(choice, chunk, Need::Signs)
    }

    /// Whether every value of the chunk is proved positive.
    pub(crate) fn is_positive(&self) -> bool {
        !self.chunk.has_uncertain_sign()
            && with_simd!(self.problem.matrix.token, simd => all_positive(simd, self.chunk.slots()))
    }

    /// Computes the values of a chunk. If `checked`, it marks each minor whose sign is not proved.
    pub(crate) fn compute(&mut self, chunk: u64, checked: bool) -> Result<(), Error> {
        let need = if checked { Need::CheckedValues } else { Need::Values };
        self.run_kernel(self.problem.choice, chunk, need)?;
        if self.chunk.needs_guard() {
            self.run_kernel(FloatChoice::GuardedTree, chunk, need)?;
        }
        self.resolve_referrals(chunk)?;
        self.recompute_orders_one_and_two(chunk)?;
        if self.problem.matrix.contract.is_strict() {
            self.chunk.clear_uncertain();
        }
        self.chunk.apply_exponents();
        Ok(())
    }

    /// Whether a minor of a checked chunk is too small for a float, and also too small for its
    /// sign to survive the rounding of the entries. Such a minor may be flushed to zero.
    pub(crate) fn is_underflowing_noise(&self, chunk: u64, offset: usize) -> bool {
        let minor = self.chunk.get(offset);
        underflows(minor)
            && self.chunk.is_uncertain(offset)
            && !self.problem.single.has_proved_sign(&self.subset(chunk, offset))
    }

    fn run_kernel(&mut self, choice: FloatChoice, chunk: u64, need: Need) -> Result<(), Error> {
        let position = self.kernels.iter().position(|(known, _)| *known == choice).unwrap_or_else(|| {
            self.kernels.push((choice, self.problem.kernel(choice)));
            self.kernels.len() - 1
        });
        self.kernels[position].1.run(chunk, need, &mut self.chunk)
    }

    fn subset(&self, chunk: u64, offset: usize) -> Subset {
        self.problem.plan().subset(self.problem.plan().minor_index(chunk, offset))
    }

    /// Computes again each selected minor that the kernel has referred.
    fn resolve_referrals(&mut self, chunk: u64) -> Result<(), Error> {
        let FloatProblem { matrix: FloatMatrix { plan, monitor, .. }, single, .. } = self.problem;
        let mut failed_proofs = 0;
        for slot in 0..self.chunk.referrals().len() {
            let referrals = self.chunk.referrals()[slot];
            let retried = if failed_proofs < MAX_FAILED_PROOFS { referrals.uncertain_sign } else { 0 };
            let referred = referrals.possibly_zero | referrals.inaccurate | retried;
            for lane in (0..LANES).filter(|lane| referred >> lane & 1 == 1) {
                let offset = slot * LANES + lane;
                let subset = self.subset(chunk, offset);
                if offset >= plan.len(chunk) || !plan.keeps(subset.len()) {
                    continue;
                }
                monitor.report(chunk, plan.chunks())?;
                if referrals.uncertain_sign >> lane & 1 == 1 {
                    let is_proved = single.has_proved_sign(&subset);
                    self.chunk.set_uncertain(offset, !is_proved);
                    failed_proofs += usize::from(!is_proved);
                } else if referrals.possibly_zero >> lane & 1 == 1 && single.is_evidently_zero(&subset) {
                    self.chunk.set(offset, Wide::default(), true);
                } else {
                    let minor = single.minor(&subset)?;
                    self.chunk.set(
                        offset,
                        minor.value,
                        minor.is_uncertain && self.chunk.is_uncertain(offset),
                    );
                }
            }
        }
        Ok(())
    }

    /// Replaces a tree's minors of order 1 and 2 by their formulas, so that the diagonal comes back
    /// as it was given and no minor of order 2 has rounding errors from other rows.
    fn recompute_orders_one_and_two(&mut self, chunk: u64) -> Result<(), Error> {
        let plan = self.problem.plan();
        if !plan.is_tree() || chunk.count_ones() > 2 {
            return Ok(());
        }
        for high in 0..=plan.bits {
            for low in 0..=high {
                // Bit 0 stands for no index and is shifted out, so this gives each offset with up to two bits.
                let offset = (1_usize << low | 1 << high) >> 1;
                if (1..=2).contains(&(chunk.count_ones() + offset.count_ones())) {
                    let minor = self.problem.single.minor(&self.subset(chunk, offset))?;
                    self.chunk.set(offset, minor.value, minor.is_uncertain);
                }
            }
        }
        Ok(())
    }
}
