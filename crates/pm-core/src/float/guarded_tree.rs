//! The guarded kernel for all minors: the pivoted tree in double-doubles, with a bound on each error.
//!
//! The second 53 bits absorb both what the pivots lose to tiny entries and the pessimism of the bounds.
//! So nearly every minor is proved to meet the contract, and the rest are referred to a slower method.

use fearless_simd::Simd;

use super::block::{Block, Kernel, Need};
use super::double_ball::DoubleBalls;
use super::guard::Verdicts;
use super::lanes::{Arithmetic, Laned};
use super::perturbation::PerturbedTrees;
use super::pivoted_path::Root;
use super::problem::Problem;
use super::recursive_tree::RecursiveTree;
use super::singular::ZeroFinder;
use super::units::Units;
use crate::Error;
use crate::instructions::vectorized;
use crate::vector::{LANE_BITS, Vector};

/// A block of perturbed minors costs about as much as this many single minors.
const PERTURBED_BLOCK_COST: u32 = 4;

pub(crate) struct GuardedTree<'a, S: Simd, F: Laned> {
    simd: S,
    problem: &'a Problem<F>,
    units: Units,
    tree: RecursiveTree<S, DoubleBalls<S, F>>,
    /// The modulus of the diagonal entry of each index that a slot's number stands for.
    diagonal: Vec<f64>,
    zeros: Option<ZeroFinder<S>>,
    perturbed: Option<PerturbedTrees<'a, S, F>>,
}

impl<'a, S: Simd, F: Laned> GuardedTree<'a, S, F> {
    pub(crate) fn new(simd: S, problem: &'a Problem<F>) -> Self {
        let (one, bits) = (DoubleBalls::<S, F>::one(simd), problem.plan.bits);
        Self {
            simd,
            problem,
            units: Units::new(&problem.scaled.exponents, bits),
            tree: RecursiveTree::new(simd, &problem.plan, &Root::new(problem), one.enclosures()),
            diagonal: (LANE_BITS..bits).map(|i| problem.scaled.entries[[i, i]].abs()).collect(),
            zeros: None,
            perturbed: None,
        }
    }

    /// A lower bound on Σ|aᵢⱼ·cofactorᵢⱼ| in each lane: the cofactor of aᵢᵢ is the minor without i.
    #[inline(always)]
    fn least_sensitivities(&self, slot: usize) -> Vector<S> {
        let mut sum = Vector::splat(self.simd, 0.0);
        for (bit, &entry) in self.diagonal.iter().enumerate() {
            if slot >> bit & 1 == 1 {
                let cofactors = self.tree.minors[slot ^ 1 << bit].least_moduli();
                sum = cofactors.simd_gt(0.0).select(cofactors.mul_add(entry, sum), sum);
            }
        }
        sum
    }

    /// Settles at once the minors of the block that are referred as possibly zero, if there are many.
    fn find_zeros(&mut self, block: u64, out: &mut Block<F>) {
        let Problem { plan, contract, .. } = self.problem;
        let mut zeros: Vec<u8> = out.referrals().iter().map(|referrals| referrals.possibly_zero).collect();
        let finder = self
            .zeros
            .get_or_insert_with(|| ZeroFinder::new(self.simd, &self.problem.single.entries, plan, *contract));
        if !finder.retain_zeros(plan, block, &mut zeros) {
            return;
        }
        for (slot, zeros) in zeros.into_iter().enumerate() {
            let referrals = &mut out.referrals_mut()[slot];
            referrals.inaccurate |= std::mem::take(&mut referrals.possibly_zero) & !zeros;
            for (lane, minor) in out.slots_mut()[slot].iter_mut().enumerate() {
                *minor = if zeros >> lane & 1 == 1 { F::zero() } else { *minor };
            }
        }
    }
}

impl<S: Simd, F: Laned> Kernel<F> for GuardedTree<'_, S, F> {
    fn run(&mut self, block: u64, need: Need, out: &mut Block<F>) -> Result<(), Error> {
        out.reset(1 << self.problem.plan.bits);
        self.tree.run(block);
        vectorized!(self.simd, {
            let verdicts = Verdicts::new(self.problem, need);
            for (slot, minors) in self.tree.minors.iter().enumerate() {
                verdicts.record(
                    minors,
                    #[inline(always)]
                    || self.least_sensitivities(slot),
                    slot,
                    out,
                );
            }
            if out.referrals().iter().any(|referrals| referrals.possibly_zero != 0) {
                self.find_zeros(block, out);
            }
            let inaccurate = out.referrals().iter().map(|referrals| referrals.inaccurate.count_ones());
            if !self.problem.contract.is_strict() && inaccurate.sum::<u32>() > PERTURBED_BLOCK_COST {
                let create = || PerturbedTrees::new(self.simd, self.problem);
                self.perturbed.get_or_insert_with(create).accept_stable(block, self.tree.exponent, out);
            }
            self.units.apply(self.simd, self.tree.exponent + self.units.above(block), true, out);
        });
        Ok(())
    }
}
