//! Blocks of minors that meet the contract: the kernel of the problem's route, and then the slower
//! methods for whatever that kernel refers to them.

use pm_types::{Subset, Wide};

use super::block::{Block, Kernel, Need};
use super::guarded_tree::GuardedTree;
use super::lanes::{Laned, all_positive};
use super::pivoted_tree::PivotedTree;
use super::problem::{Problem, Route};
use super::schur_tree::SchurTree;
use super::single::Minor;
use super::submatrices::{DefiniteSubmatrices, GuardedSubmatrices};
use super::underflows;
use crate::Error;
use crate::instructions::with_simd;
use crate::vector::LANES;

/// Once this many uncertain signs of a block have stayed so in their own scaling, the others are not
/// tried. The submatrices are then ill-conditioned, and each attempt costs as much as 300 guarded minors.
const MOST_FAILED_PROOFS: usize = 1;

/// The kernel for the routes that take minors one by one.
struct OneByOne<'a, F>(&'a Problem<F>);

impl<F: Laned> Kernel<F> for OneByOne<'_, F> {
    fn run(&mut self, block: u64, _: Need, out: &mut Block<F>) -> Result<(), Error> {
        let (problem, plan) = (self.0, &self.0.plan);
        out.reset(plan.len(block));
        for (offset, subset) in (0..plan.len(block)).zip(plan.subsets_from(block)) {
            let minor = match &problem.route {
                Route::Stored(minors) => match minors[plan.place(block, offset) as usize] {
                    minor if minor.is_finite() => Minor {
                        value: Wide::new(minor, problem.scaled.exponent_of(&subset)),
                        is_doubtful: false,
                    },
                    _ => return Err(Error::Overflow { subset }),
                },
                _ => {
                    if subset.len() > 2 {
                        problem.monitor.report(block, plan.blocks())?;
                    }
                    problem.single.minor(&subset)?
                }
            };
            out.set(offset, minor.value, minor.is_doubtful);
        }
        Ok(())
    }
}

type AnyKernel<'a, F> = Box<dyn Kernel<F> + 'a>;

/// The kernel in plain floats. For a tree it also serves the tests of signs, whatever the route.
fn plain_kernel<F: Laned>(problem: &Problem<F>) -> AnyKernel<'_, F> {
    with_simd!(problem.token, simd => match problem.route {
        Route::Single | Route::Stored(_) => Box::new(OneByOne(problem)),
        Route::Definite if problem.plan.is_tree() => Box::new(SchurTree::new(simd, problem)),
        Route::Definite => Box::new(DefiniteSubmatrices::new(simd, problem)),
        Route::Plain | Route::Guarded => Box::new(PivotedTree::new(simd, problem)),
    })
}

fn guarded_kernel<F: Laned>(problem: &Problem<F>) -> AnyKernel<'_, F> {
    with_simd!(problem.token, simd => match problem.plan.is_tree() {
        true => Box::new(GuardedTree::new(simd, problem)),
        false => Box::new(GuardedSubmatrices::new(simd, problem)),
    })
}

/// One thread's kernels, each made when it is first needed, and its current block.
pub(crate) struct Walker<'a, F> {
    pub(crate) problem: &'a Problem<F>,
    plain: Option<AnyKernel<'a, F>>,
    guarded: Option<AnyKernel<'a, F>>,
    pub(crate) block: Block<F>,
}

impl<'a, F: Laned> Walker<'a, F> {
    pub(crate) fn new(problem: &'a Problem<F>) -> Self {
        Self { problem, plain: None, guarded: None, block: Block::new(problem.plan.bits) }
    }

    /// Computes a block as far as the kernel's proofs of its signs go.
    pub(crate) fn visit_for_signs(&mut self, block: u64) -> Result<(), Error> {
        self.run_kernels(block, Need::Signs)
    }

    /// Whether every value of the block is proved positive.
    pub(crate) fn is_positive(&self) -> bool {
        !self.block.has_a_doubt()
            && with_simd!(self.problem.token, simd => all_positive(simd, self.block.slots()))
    }

    /// Computes a block; if `checked`, with a doubt on each minor whose sign is not proved.
    pub(crate) fn visit(&mut self, block: u64, checked: bool) -> Result<(), Error> {
        self.run_kernels(block, if checked { Need::CheckedValues } else { Need::Values })?;
        self.settle_referrals(block)?;
        self.use_formulas(block)?;
        if self.problem.contract.is_strict() {
            self.block.clear_doubts();
        }
        self.block.settle();
        Ok(())
    }

    /// Whether a minor of a checked block is too small for a float, and also too small for its
    /// sign to survive the rounding of the entries. Such a minor may be flushed to zero.
    pub(crate) fn is_underflowing_noise(&self, block: u64, offset: usize) -> bool {
        let minor = self.block.get(offset);
        underflows(minor)
            && self.block.is_doubtful(offset)
            && !self.problem.single.has_proved_sign(&self.subset(block, offset))
    }

    fn run_kernels(&mut self, block: u64, need: Need) -> Result<(), Error> {
        let problem = self.problem;
        let starts_guarded =
            matches!(problem.route, Route::Guarded) && !(need == Need::Signs && problem.plan.is_tree());
        if !starts_guarded {
            self.plain.get_or_insert_with(|| plain_kernel(problem)).run(block, need, &mut self.block)?;
        }
        if starts_guarded || self.block.needs_guard() {
            self.guarded.get_or_insert_with(|| guarded_kernel(problem)).run(block, need, &mut self.block)?;
        }
        Ok(())
    }

    fn subset(&self, block: u64, offset: usize) -> Subset {
        self.problem.plan.subset(self.problem.plan.place(block, offset))
    }

    fn settle_referrals(&mut self, block: u64) -> Result<(), Error> {
        let Problem { plan, single, monitor, .. } = self.problem;
        let mut failed_proofs = 0;
        for slot in 0..self.block.referrals().len() {
            let referrals = self.block.referrals()[slot];
            let retried = if failed_proofs < MOST_FAILED_PROOFS { referrals.uncertain_sign } else { 0 };
            let referred = referrals.possibly_zero | referrals.inaccurate | retried;
            for lane in (0..LANES).filter(|lane| referred >> lane & 1 == 1) {
                let offset = slot * LANES + lane;
                let subset = self.subset(block, offset);
                if offset >= plan.len(block) || !plan.keeps(subset.len()) {
                    continue;
                }
                monitor.report(block, plan.blocks())?;
                if referrals.uncertain_sign >> lane & 1 == 1 {
                    let is_proved = single.has_proved_sign(&subset);
                    self.block.set_doubt(offset, !is_proved);
                    failed_proofs += usize::from(!is_proved);
                } else if referrals.possibly_zero >> lane & 1 == 1 && single.is_evidently_zero(&subset) {
                    self.block.set(offset, Wide::default(), true);
                } else {
                    let minor = single.minor(&subset)?;
                    self.block.set(offset, minor.value, minor.is_doubtful && self.block.is_doubtful(offset));
                }
            }
        }
        Ok(())
    }

    /// In a tree, the diagonal comes back as it was given, and a minor of order 2 with no noise from other rows.
    fn use_formulas(&mut self, block: u64) -> Result<(), Error> {
        let plan = &self.problem.plan;
        if plan.is_tree() && block.count_ones() <= 2 {
            let room = 2 - block.count_ones();
            let pairs = (0..=plan.bits).flat_map(|j| (0..=j).map(move |i| (1_usize << i | 1 << j) >> 1));
            for offset in pairs.filter(|offset| offset.count_ones() <= room && plan.place(block, *offset) > 0)
            {
                let minor = self.problem.single.minor(&self.subset(block, offset))?;
                self.block.set(offset, minor.value, minor.is_doubtful);
            }
        }
        Ok(())
    }
}
