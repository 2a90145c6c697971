//! A statistical test of double-double minors whose running error bounds are too wide.
//!
//! Near a matrix of low rank, errors cancel where their bounds add, and the bounds overstate them by
//! many orders of magnitude. The true error is the effect of a backward error of about 2⁻¹⁰² in each
//! entry of the scaled matrix. So the minors are computed again with a random error that is 2²⁶ times
//! as large. If even that leaves a minor within the contract, the rounding errors do so too, except with
//! a probability of about 2⁻²⁶. This is small-sample condition estimation (Kenney and Laub 1994).

use pm_types::Wide;
use rand::{RngExt, SeedableRng};

use super::chunk::FloatChunk;
use super::pivoted_path::Root;
use super::recursive_tree::RecursiveTree;
use crate::buffer::repeated;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::{
    DoubleDouble, FloatVector, KernelFloat, LANES, LaneArithmetic, Pivotable, Simd, UNIT_ROUNDOFF, Vector,
    vectorized,
};

/// 2⁻⁷⁶. A smaller error would leave less margin above the rounding errors. A larger one would
/// swamp the singular values, down to about 10⁻²⁰, that rounding gives a matrix of low rank.
const ABSOLUTE_ERROR: f64 = 1.0 / (1_u128 << 76) as f64;

/// A minor that changes by more than this fraction of itself no longer changes in proportion to the error.
const LINEAR_RANGE: f64 = 0.25;

/// A smaller value may have lost digits to underflow, and alike in both computations.
const SMALLEST_VALUE: f64 = 1e-250;

type Tree<S, F> = RecursiveTree<S, DoubleDouble<<F as KernelFloat>::Lanes<S>>>;

pub(super) struct PerturbedTrees<'a, S: Simd, F: KernelFloat> {
    simd: S,
    matrix: &'a FloatMatrix<F>,
    /// With [`ABSOLUTE_ERROR`] in each entry, those of the unit columns included.
    absolute: Tree<S, F>,
    /// With one relative roundoff in each entry, which moves a minor by at most r(S).
    relative: Tree<S, F>,
}

impl<'a, S: Simd, F: KernelFloat> PerturbedTrees<'a, S, F> {
    pub(super) fn new(simd: S, matrix: &'a FloatMatrix<F>) -> Self {
        let zeros = DoubleDouble { high: [F::zero(); LANES], low: [F::zero(); LANES] };
        let tree = |root: Root<F>| RecursiveTree::new(simd, &matrix.plan, &root, zeros);
        Self {
            simd,
            matrix,
            absolute: tree(perturbed_root(matrix, |_| ABSOLUTE_ERROR.into())),
            relative: tree(perturbed_root(matrix, |entry| entry * UNIT_ROUNDOFF)),
        }
    }

    /// Withdraws the referrals of the inaccurate minors that pass the test. The values in `out` are
    /// those of the scaled matrix, still to be multiplied by 2 to the `exponent`.
    pub(super) fn accept_stable(&mut self, chunk: u64, exponent: i64, out: &mut FloatChunk<F>) {
        let simd = self.simd;
        let contract = self.matrix.contract;
        self.absolute.run(chunk);
        let mut has_relative = false;
        vectorized!(simd, {
            for slot in 0..out.referrals().len() {
                let inaccurate = out.referrals()[slot].inaccurate;
                if inaccurate == 0 {
                    continue;
                }
                let values = F::Lanes::<S>::load(simd, &out.slots()[slot]);
                let sizes = values.l1_norm();
                let effects = changes::<S, F>(&self.absolute, slot, values, exponent);
                let is_linear = effects.simd_lt(sizes * LINEAR_RANGE) & sizes.simd_gt(SMALLEST_VALUE);
                let candidates = inaccurate & is_linear.bits();
                let mut accepted = candidates & effects.simd_lt(sizes * contract.relative).bits();
                if accepted != candidates {
                    if !std::mem::replace(&mut has_relative, true) {
                        self.relative.run(chunk);
                    }
                    let conditions = changes::<S, F>(&self.relative, slot, values, exponent).min(sizes);
                    let allowed = conditions * (contract.conditioned / UNIT_ROUNDOFF);
                    accepted |= candidates & effects.simd_lt(allowed).bits();
                }
                out.referrals_mut()[slot].inaccurate &= !accepted;
            }
        });
    }
}

/// The distances from `values`, times 2 to the `exponent`, to the minors in a slot of `tree`, in the scale of `values`.
#[inline(always)]
fn changes<S: Simd, F: KernelFloat>(
    tree: &Tree<S, F>,
    slot: usize,
    values: F::Lanes<S>,
    exponent: i64,
) -> Vector<S> {
    let simd = values.l1_norm().simd();
    let factor = Vector::splat(simd, -Wide::new(1.0, tree.exponent - exponent).to_float());
    values.plus(F::Lanes::<S>::load(simd, &tree.minors[slot].high).scaled(factor)).l1_norm()
}

/// The root with each entry moved by its `error`, times a number that is uniform from −1 to 1.
fn perturbed_root<F: KernelFloat>(matrix: &FloatMatrix<F>, error: fn(F) -> F) -> Root<F> {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(0);
    let mut values = Root::new(matrix).values;
    let mut corrections = repeated(&[F::zero(); LANES], values.len());
    for (values, corrections) in values.iter_mut().zip(&mut corrections) {
        let weight: f64 = rng.random_range(-1.0..1.0);
        for (value, correction) in values.iter_mut().zip(corrections) {
            let change = error(*value) * weight;
            let moved = *value + change;
            *correction = change - (moved - *value);
            *value = moved;
        }
    }
    Root { values, corrections: Some(corrections) }
}
