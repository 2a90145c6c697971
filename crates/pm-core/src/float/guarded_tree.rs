//! The guarded kernel for all minors: the pivoted tree in double-doubles, with a bound on each error.
//!
//! The second 53 bits absorb both what the pivots lose to tiny entries and the pessimism of the bounds.
//! So nearly every minor is proved to meet the contract, and the rest are referred to a slower method.

use fearless_simd::Simd;

use super::block::{Block, Kernel, Need};
use super::double_ball::{DoubleBalls, Enclosures};
use super::elimination::{Eliminator, two_by_two};
use super::guard::Verdicts;
use super::lanes::{Arithmetic, Laned};
use super::pivoted_block::WORK_LEN;
use super::pivoted_path::{PivotedPath, pivoted_path};
use super::problem::Problem;
use super::singular::ZeroFinder;
use super::units::Units;
use crate::Error;
use crate::instructions::vectorized;
use crate::pivot::{node_len, split_node};
use crate::plan::BLOCK_LEVELS;
use crate::vector::{LANE_BITS, LANES, Vector};

pub(crate) struct GuardedTree<'a, S: Simd, F: Laned> {
    simd: S,
    problem: &'a Problem<F>,
    units: Units,
    path: PivotedPath<S, DoubleBalls<S, F>>,
    eliminator: Eliminator<S, DoubleBalls<S, F>>,
    work: Vec<DoubleBalls<S, F>>,
    minors: Vec<Enclosures<S, F::Lanes<S>>>,
    /// The modulus of the diagonal entry of each index that a slot's number stands for.
    diagonal: Vec<f64>,
    zeros: Option<ZeroFinder<S>>,
}

impl<'a, S: Simd, F: Laned> GuardedTree<'a, S, F> {
    pub(crate) fn new(simd: S, problem: &'a Problem<F>) -> Self {
        let (one, bits) = (DoubleBalls::<S, F>::one(simd), problem.plan.bits);
        Self {
            simd,
            problem,
            units: Units::new(&problem.scaled.exponents, bits),
            path: pivoted_path(simd, problem),
            eliminator: Eliminator::new(simd, BLOCK_LEVELS),
            work: vec![one; WORK_LEN],
            minors: vec![one.enclosures(); 1 << (bits - LANE_BITS)],
            diagonal: (LANE_BITS..bits).map(|i| problem.scaled.entries[[i, i]].abs()).collect(),
            zeros: None,
        }
    }

    /// A lower bound on Σ|aᵢⱼ·cofactorᵢⱼ| in each lane: the cofactor of aᵢᵢ is the minor without i.
    #[inline(always)]
    fn least_sensitivities(&self, slot: usize) -> Vector<S> {
        let mut sum = Vector::splat(self.simd, 0.0);
        for (bit, &entry) in self.diagonal.iter().enumerate() {
            if slot >> bit & 1 == 1 {
                let cofactors = self.minors[slot ^ 1 << bit].least_moduli();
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
        let levels = self.problem.plan.bits - LANE_BITS;
        out.reset(LANES << levels);
        vectorized!(self.simd, {
            let (root, pivots) = self.path.seek(block);
            let product = &pivots.product.lanes;
            subtree(self.simd, &mut self.eliminator, levels, root, product, &mut self.work, &mut self.minors);
            let verdicts = Verdicts::new(self.problem, need);
            for (slot, minors) in self.minors.iter().enumerate() {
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
            self.units.apply(self.simd, pivots.product.exponent + self.units.above(block), true, out);
        });
        Ok(())
    }
}

/// The 2^m vectors of minors below a node with m undecided indices, for m from 3 on.
fn subtree<S: Simd, E: Arithmetic<S>>(
    simd: S,
    eliminator: &mut Eliminator<S, E>,
    m: usize,
    node: &[E],
    product: &E,
    work: &mut [E],
    out: &mut [E::Slot],
) {
    vectorized!(simd, {
        let (child, work) = work.split_at_mut(node_len(m - 1));
        for (choice, out) in out.chunks_exact_mut(1 << (m - 1)).enumerate() {
            let product = product.times(eliminator.eliminate(split_node(node, m, choice == 1), child));
            if m > 3 {
                subtree(simd, eliminator, m - 1, child, &product, work, out);
                continue;
            }
            let columns: &[[E; 2]] = child.as_chunks().0;
            for (right, out) in columns[2..4].iter().zip(out.chunks_exact_mut(2)) {
                for (left, slot) in columns[..2].iter().zip(out) {
                    two_by_two(product, left, right).store(slot);
                }
            }
        }
    });
}
