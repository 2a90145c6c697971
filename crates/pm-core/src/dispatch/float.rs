//! Chunks of float minors that meet the accuracy contract. The chosen kernel runs first. It may refer
//! the whole chunk to a slower kernel, or single minors to [`SingleMinors`].

use std::sync::OnceLock;

use pm_types::{Subset, Wide};

use crate::enumeration::plan::Plan;
use crate::error::Error;
use crate::kernels::float::chunk::{FloatChunk, FloatKernel, Need};
use crate::kernels::float::guarded_threshold_tree::GuardedThresholdTree;
use crate::kernels::float::guarded_tree::GuardedTree;
use crate::kernels::float::one_by_one::{OneByOne, StoredFloats, StoredSmall};
use crate::kernels::float::pivoted_tree::PivotedTree;
use crate::kernels::float::schur_tree::SchurTree;
use crate::kernels::float::single_minor::SingleMinors;
use crate::kernels::float::small_tree::AllMinors;
use crate::kernels::float::submatrices::{DefiniteSubmatrices, GuardedSubmatrices};
use crate::kernels::float::threshold_tree::ThresholdTree;
use crate::kernels::float::truncated::{Root, truncated_tree};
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

/// The kernels are tried on one chunk in this many, and on at most [`MAX_SAMPLE`], if there are at least
/// [`MIN_SAMPLED_CHUNKS`]. Moving these can change the kernel, and so the last digits.
const CHUNKS_PER_SAMPLE: u64 = 64;
const MAX_SAMPLE: u64 = 16;
const MIN_SAMPLED_CHUNKS: u64 = 8;

pub(crate) struct FloatProblem<F> {
    pub(crate) matrix: FloatMatrix<F>,
    /// The kernels in the order in which a chunk tries them, for values and for signs alone.
    for_values: Vec<FloatChoice>,
    for_signs: Vec<FloatChoice>,
    single: SingleMinors<F>,
    /// The scaled minors from MAT2PM, which computes them all at once. Empty for the other kernels.
    stored: Vec<F>,
    /// The same from the route for small matrices.
    small: AllMinors<F>,
    /// The roots of the truncated trees of the matrix and of its inverse, if they are used.
    root: OnceLock<Root<F>>,
    inverse_root: Option<Root<F>>,
}

impl<F: KernelFloat> FloatProblem<F> {
    pub(crate) fn new(entries: Entries<F>, plan: Plan, settings: &Settings) -> Result<Self, Error> {
        let mut matrix = FloatMatrix::new(entries, plan, settings)?;
        let mut for_values = FloatChoice::in_order(&mut matrix, settings.method)?;
        let mut inverse_root = None;
        if for_values[0] == FloatChoice::InverseTree {
            inverse_root = Root::of_inverse(&matrix)?;
            if inverse_root.is_none() {
                for_values.remove(0);
            }
        }
        let choice = for_values[0];
        let stored =
            if choice == FloatChoice::Mat2pm { paper::selected_floats(&matrix)? } else { Vec::new() };
        // The plain kernels prove most signs of any matrix, at a fraction of the cost.
        let for_signs = match choice {
            FloatChoice::ThresholdTree | FloatChoice::PivotedTree | FloatChoice::GuardedThresholdTree => {
                vec![FloatChoice::ThresholdTree, FloatChoice::PivotedTree]
            }
            FloatChoice::GuardedTree => vec![FloatChoice::PivotedTree],
            other => vec![other],
        };
        let mut problem =
            Self { for_values, for_signs, stored, inverse_root, ..Self::without_kernels(matrix) };
        problem.for_values = problem.without_futile_kernels(&problem.for_values, Need::Values)?;
        problem.for_signs = problem.without_futile_kernels(&problem.for_signs, Need::Signs)?;
        Ok(problem)
    }

    /// The problem of a small matrix whose minors are known.
    pub(crate) fn of_minors(
        entries: Entries<F>,
        plan: Plan,
        settings: &Settings,
        small: AllMinors<F>,
    ) -> Result<Self, Error> {
        let [for_values, for_signs] = [(); 2].map(|()| vec![FloatChoice::SmallTree]);
        Ok(Self {
            for_values,
            for_signs,
            small,
            ..Self::without_kernels(FloatMatrix::new(entries, plan, settings)?)
        })
    }

    fn without_kernels(matrix: FloatMatrix<F>) -> Self {
        Self {
            single: SingleMinors::new(
                matrix.entries.clone(),
                matrix.contract,
                matrix.token,
                matrix.monitor.clone(),
            ),
            matrix,
            for_values: Vec::new(),
            for_signs: Vec::new(),
            stored: Vec::new(),
            small: AllMinors { values: Vec::new(), uncertain: Vec::new() },
            root: OnceLock::new(),
            inverse_root: None,
        }
    }

    /// Drops each kernel that refers most of a fixed sample of chunks. The sample depends on neither threads
    /// nor shards.
    fn without_futile_kernels(&self, kernels: &[FloatChoice], need: Need) -> Result<Vec<FloatChoice>, Error> {
        let chunks = self.plan().chunks();
        let size =
            if chunks < MIN_SAMPLED_CHUNKS { 0 } else { (chunks / CHUNKS_PER_SAMPLE).clamp(1, MAX_SAMPLE) };
        // Multiples of 2⁶⁴ over the golden ratio are spread evenly.
        let spread =
            |i: u64| ((u128::from(i.wrapping_mul(0x9e37_79b9_7f4a_7c15)) * u128::from(chunks)) >> 64) as u64;
        let mut sample: Vec<u64> = (1..=size).map(spread).collect();
        let mut worker = None;
        let mut kept = Vec::new();
        for (position, &choice) in kernels.iter().enumerate() {
            let mut referred = Vec::new();
            for &chunk in sample.iter().filter(|_| position + 1 < kernels.len()) {
                let worker = worker.get_or_insert_with(|| FloatWorker::new(self));
                worker.run_kernel(choice, chunk, need)?;
                referred.extend(worker.chunk.is_referred().then_some(chunk));
            }
            if 2 * referred.len() <= sample.len() {
                kept.push(choice);
                sample = referred;
            }
        }
        Ok(kept)
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.matrix.plan
    }

    pub(crate) fn chunk_cost(&self) -> f64 {
        self.for_values[0].chunk_cost(self.plan())
    }

    fn root(&self, choice: FloatChoice) -> &Root<F> {
        match &self.inverse_root {
            Some(root) if choice == FloatChoice::InverseTree => root,
            _ => self.root.get_or_init(|| Root::of_matrix(&self.matrix)),
        }
    }

    /// Constructs a kernel. A new kernel adds one arm here.
    fn kernel(&self, choice: FloatChoice) -> Box<dyn FloatKernel<F> + '_> {
        let matrix = &self.matrix;
        with_simd!(matrix.token, simd => match choice {
            FloatChoice::SchurTree => Box::new(SchurTree::new(simd, matrix)),
            FloatChoice::UnpivotedTree => Box::new(ThresholdTree::new(simd, matrix, false)),
            FloatChoice::ThresholdTree => Box::new(ThresholdTree::new(simd, matrix, true)),
            FloatChoice::GuardedThresholdTree => Box::new(GuardedThresholdTree::new(simd, matrix)),
            FloatChoice::PivotedTree => Box::new(PivotedTree::new(simd, matrix)),
            FloatChoice::GuardedTree => Box::new(GuardedTree::new(simd, matrix)),
            FloatChoice::TruncatedTree | FloatChoice::InverseTree => {
                truncated_tree(simd, matrix, self.root(choice))
            }
            FloatChoice::DefiniteSubmatrices => Box::new(DefiniteSubmatrices::new(simd, matrix)),
            FloatChoice::GuardedSubmatrices => Box::new(GuardedSubmatrices::new(simd, matrix)),
            FloatChoice::SingleMinors => Box::new(OneByOne { matrix, single: &self.single }),
            FloatChoice::SmallTree => Box::new(StoredSmall { matrix, minors: &self.small }),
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
        self.run_until_accepted(&self.problem.for_signs, chunk, Need::Signs)
    }

    /// Whether every value of the chunk is proved positive.
    pub(crate) fn is_positive(&self) -> bool {
        !self.chunk.has_uncertain_sign()
            && with_simd!(self.problem.matrix.token, simd => all_positive(simd, self.chunk.slots()))
    }

    /// Computes the values of a chunk. If `checked`, it marks each minor whose sign is not proved.
    pub(crate) fn compute(&mut self, chunk: u64, checked: bool) -> Result<(), Error> {
        let need = if checked { Need::CheckedValues } else { Need::Values };
        self.run_until_accepted(&self.problem.for_values, chunk, need)?;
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

    fn run_until_accepted(&mut self, kernels: &[FloatChoice], chunk: u64, need: Need) -> Result<(), Error> {
        for &choice in kernels {
            self.run_kernel(choice, chunk, need)?;
            if !self.chunk.is_referred() {
                break;
            }
        }
        Ok(())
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
        // Outside a tree, stepping from one referred subset to the next is cheaper than seeking each.
        let (mut subsets, mut next_offset) = (None, 0);
        for slot in 0..self.chunk.referrals().len() {
            let referrals = self.chunk.referrals()[slot];
            let retried = if failed_proofs < MAX_FAILED_PROOFS { referrals.uncertain_sign } else { 0 };
            let referred = referrals.possibly_zero | referrals.inaccurate | retried;
            for lane in (0..LANES).filter(|lane| referred >> lane & 1 == 1) {
                let offset = slot * LANES + lane;
                let subset = if plan.is_tree() {
                    self.subset(chunk, offset)
                } else {
                    let skipped = offset - std::mem::replace(&mut next_offset, offset + 1);
                    subsets.get_or_insert_with(|| plan.subsets_from(chunk)).nth(skipped).unwrap_or_default()
                };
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
        if !plan.is_tree() || chunk.count_ones() > 2 || self.problem.for_values == [FloatChoice::SmallTree] {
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
