//! A float matrix made ready, and the choice of its kernel.

use ndarray::Array2;
use pm_types::{Subset, Wide};

use super::block::{Block, Kernel, Need};
use super::definite::definite_scaling;
use super::lanes::{Laned, all_positive};
use super::pivoted_tree::PivotedTree;
use super::scaling::Scaled;
use super::schur_tree::SchurTree;
use super::submatrices::{Submatrices, lone_minor};
use crate::engine::Settings;
use crate::instructions::{Token, with_simd};
use crate::irreducible::decoupled;
use crate::plan::Plan;
use crate::{Error, Method, paper};

pub(crate) struct Problem<F> {
    pub(crate) plan: Plan,
    pub(crate) token: Token,
    pub(crate) scaled: Scaled<F>,
    /// The matrix is proved positive definite, so every sign is known.
    pub(crate) definite: bool,
    /// No one scaling suits all submatrices, so a doubtful minor is computed again in its own.
    pub(crate) wide_range: bool,
    original: Array2<Wide<F>>,
    route: Route<F>,
}

enum Route<F> {
    Tuned,
    /// So few minors that scaling each submatrix costs less than scaling the matrix.
    Lone,
    /// The minors of the scaled matrix, from the paper's algorithm.
    Stored(Vec<F>),
}

impl<F: Laned> Problem<F> {
    pub(crate) fn new(original: Array2<Wide<F>>, settings: &Settings) -> Result<Self, Error> {
        let (plan, token) = (settings.plan(original.nrows())?, settings.instructions.token()?);
        let (n, tuned) = (plan.n as f64, settings.method == Method::Auto);
        if tuned && !plan.is_tree() && plan.count as f64 * (plan.largest_order as f64).powi(2) <= n * n {
            let scaled = Scaled { entries: Array2::default((0, 0)), exponents: Vec::new() };
            return Ok(Self {
                plan,
                token,
                scaled,
                definite: false,
                wide_range: false,
                original,
                route: Route::Lone,
            });
        }
        let original = decoupled(original);
        let worth_a_proof =
            tuned && (plan.is_tree() || n.powi(3) < plan.count as f64 * plan.cost_of_a_minor() * 8.0);
        let shifts = worth_a_proof.then(|| definite_scaling(&original)).flatten();
        let definite = shifts.is_some();
        let scaled = match shifts {
            Some(mut shifts) => {
                // Cholesky's method is blind to scaling. Where the indices within a
                // block keep their units, its minors need no second pass.
                if plan.is_tree() && shifts[..plan.bits].iter().map(|shift| shift.abs()).sum::<i64>() <= 130 {
                    shifts[..plan.bits].fill(0);
                }
                Scaled::new(&original, &shifts, &shifts)
            }
            None => Scaled::equilibrated(&original),
        };
        let wide_range = tuned && !definite && scaled.has_wide_range(plan.largest_order);
        let route = match settings.method {
            Method::Auto => Route::Tuned,
            Method::Mat2pm if scaled.has_wide_range(1) => return Err(Error::RangeTooWide),
            Method::Mat2pm => Route::Stored(paper::selected(&scaled.entries, &plan, settings)?),
        };

        Ok(Self { plan, token, scaled, definite, wide_range, original, route })
    }

    pub(crate) fn block_cost(&self) -> f64 {
        self.plan.cost_of_a_minor() * (1 << self.plan.bits) as f64
    }

    /// A minor of order k is a multiple of the k-th power of the entries' last bit, and
    /// at most k! times that of the largest entry.
    pub(crate) fn may_leave_range(&self) -> bool {
        let extreme = self.original.iter().map(|entry| entry.exponent().unsigned_abs()).max().unwrap_or(0);
        !F::IS_REAL || (extreme + 53).saturating_mul(self.plan.largest_order as u64) > 1000
    }

    fn lone_minor(&self, subset: &Subset) -> Result<(Wide<F>, bool), Error> {
        match **subset {
            [i] => Ok((self.original[[i, i]], false)),
            [i, j] => {
                let a = &self.original;
                let (main, cross) = (a[[i, i]] * a[[j, j]], a[[i, j]] * a[[j, i]] * Wide::new(-F::one(), 0));
                let minor = main + cross;
                let cancels =
                    minor.is_zero() || minor.exponent() < main.exponent().max(cross.exponent()) - 46;
                Ok((minor, cancels && !main.is_zero() && !cross.is_zero()))
            }
            _ => with_simd!(self.token, simd => lone_minor(simd, &self.original, subset)),
        }
    }
}

/// The kernel for the routes that take minors one by one.
struct OneByOne<'a, F>(&'a Problem<F>);

impl<F: Laned> Kernel<F> for OneByOne<'_, F> {
    fn run(&mut self, block: u64, _: Need, out: &mut Block<F>) -> Result<(), Error> {
        let (problem, plan) = (self.0, &self.0.plan);
        out.reset(plan.len(block));
        for (offset, subset) in (0..plan.len(block)).zip(plan.subsets_from(block)) {
            let (minor, doubtful) = match &problem.route {
                Route::Stored(minors) => match minors[plan.place(block, offset) as usize] {
                    minor if minor.is_finite() => {
                        (Wide::new(minor, problem.scaled.exponent_of(&subset)), false)
                    }
                    _ => return Err(Error::Overflow { subset }),
                },
                _ => problem.lone_minor(&subset)?,
            };
            out.set(offset, minor, doubtful);
        }
        Ok(())
    }
}

/// One thread's kernel and its current block.
pub(crate) struct Walker<'a, F> {
    pub(crate) problem: &'a Problem<F>,
    kernel: Box<dyn Kernel<F> + 'a>,
    pub(crate) block: Block<F>,
}

impl<'a, F: Laned> Walker<'a, F> {
    pub(crate) fn new(problem: &'a Problem<F>) -> Self {
        let kernel: Box<dyn Kernel<F>> = with_simd!(problem.token, simd => match problem.route {
            Route::Lone | Route::Stored(_) => Box::new(OneByOne(problem)),
            Route::Tuned if !problem.plan.is_tree() => Box::new(Submatrices::new(simd, problem)),
            Route::Tuned if problem.definite => Box::new(SchurTree::new(simd, problem)),
            Route::Tuned => Box::new(PivotedTree::new(simd, problem)),
        });
        Self { problem, kernel, block: Block::new(problem.plan.bits) }
    }

    /// Computes a block as far as the kernel's proofs of its signs go.
    pub(crate) fn visit_for_signs(&mut self, block: u64) -> Result<(), Error> {
        self.kernel.run(block, Need::Signs, &mut self.block)
    }

    /// Whether every value of the block is proved positive.
    pub(crate) fn is_positive(&self) -> bool {
        !self.block.has_a_doubt()
            && with_simd!(self.problem.token, simd => all_positive(simd, self.block.slots()))
    }

    /// Computes a block; if `checked`, with a doubt on each minor whose sign is not proved.
    pub(crate) fn visit(&mut self, block: u64, checked: bool) -> Result<(), Error> {
        let (problem, plan) = (self.problem, &self.problem.plan);
        let need = if checked || problem.wide_range { Need::CheckedValues } else { Need::Values };
        self.kernel.run(block, need, &mut self.block)?;
        if problem.wide_range && self.block.has_a_doubt() {
            let mut doubtful = Vec::new();
            plan.for_each_kept(block, |offset, _| {
                doubtful.extend(self.block.is_doubtful(offset).then_some(offset))
            });
            for offset in doubtful {
                let (minor, doubtful) = problem.lone_minor(&plan.subset(plan.place(block, offset)))?;
                self.block.set(offset, minor, doubtful);
            }
        }
        // The diagonal comes back as it was given, and a pair with no noise from other rows.
        if plan.is_tree() && block.count_ones() <= 2 {
            let room = 2 - block.count_ones();
            let pairs = (0..=plan.bits).flat_map(|j| (0..=j).map(move |i| (1_usize << i | 1 << j) >> 1));
            for offset in pairs.filter(|offset| offset.count_ones() <= room && plan.place(block, *offset) > 0)
            {
                let (minor, doubtful) = problem.lone_minor(&plan.subset(plan.place(block, offset)))?;
                self.block.set(offset, minor, doubtful);
            }
        }
        self.block.settle();
        Ok(())
    }
}
