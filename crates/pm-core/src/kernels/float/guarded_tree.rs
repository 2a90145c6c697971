//! The guarded kernel for all minors: the pivoted tree in double-doubles, with a bound on each error.
//!
//! The extra 53 bits absorb both the digits that pivoting loses to tiny entries and the pessimism of the
//! bounds, so nearly every minor is proved to meet the contract. Of the others, exact zeros are found
//! modulo primes, then random perturbation clears most of the rest, and what remains is referred to the
//! methods for single minors.

use super::chunk::{FloatChunk, FloatKernel, Need};
use super::guard::Guard;
use super::perturbation::PerturbedTrees;
use super::pivoted_path::Root;
use super::recursive_tree::RecursiveTree;
use super::unscaling::Unscaling;
use super::zero_test::ZeroFinder;
use crate::error::Error;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{DoubleBalls, KernelFloat, LaneArithmetic, Simd};

/// A chunk of perturbed minors costs about as much as this many single minors, so fewer are referred at
/// once. The two methods may differ in the last digits.
const PERTURBED_CHUNK_COST: u32 = 4;

pub(crate) struct GuardedTree<'a, S: Simd, F: KernelFloat> {
    simd: S,
    matrix: &'a FloatMatrix<F>,
    unscaling: Unscaling,
    tree: RecursiveTree<S, DoubleBalls<S, F>>,
    zeros: Option<ZeroFinder>,
    perturbed: Option<PerturbedTrees<'a, S, F>>,
}

impl<'a, S: Simd, F: KernelFloat> GuardedTree<'a, S, F> {
    pub(crate) fn new(simd: S, matrix: &'a FloatMatrix<F>) -> Self {
        let one = DoubleBalls::<S, F>::one(simd);
        let bits = matrix.plan.bits;
        Self {
            simd,
            matrix,
            unscaling: Unscaling::new(&matrix.scaled.exponents, bits),
            tree: RecursiveTree::new(simd, &matrix.plan, &Root::new(matrix), one.enclosures()),
            zeros: None,
            perturbed: None,
        }
    }
}

impl<S: Simd, F: KernelFloat> FloatKernel<F> for GuardedTree<'_, S, F> {
    fn run(&mut self, chunk: u64, need: Need, out: &mut FloatChunk<F>) -> Result<(), Error> {
        out.reset(1 << self.matrix.plan.bits);
        self.tree.run(chunk);
        Guard::new(self.matrix, need).record_tree(self.simd, self.matrix, &self.tree.minors, out);
        if out.referrals().iter().any(|referrals| referrals.possibly_zero != 0) {
            self.zeros.get_or_insert_with(|| ZeroFinder::new(self.matrix)).resolve(
                &self.matrix.plan,
                chunk,
                out,
            );
        }
        let inaccurate = out.referrals().iter().map(|referrals| referrals.inaccurate.count_ones());
        if !self.matrix.contract.is_strict() && inaccurate.sum::<u32>() > PERTURBED_CHUNK_COST {
            let create = || PerturbedTrees::new(self.simd, self.matrix);
            self.perturbed.get_or_insert_with(create).accept_stable(chunk, self.tree.exponent, out);
        }
        self.unscaling.apply(self.simd, self.tree.exponent + self.unscaling.above(chunk), true, out);
        Ok(())
    }
}
