//! The kernel for all minors of integers: one tree for each of several primes, and Garner's algorithm
//! to combine the residues by the Chinese remainder theorem. With k primes a minor costs O(k²) operations.

use super::chunk::{ExactChunk, ExactKernel};
use super::mixed_radix::{LARGEST_KEY, MixedRadix};
use super::modular_tree::ModularTree;
use crate::buffer::repeated;
use crate::error::Error;
use crate::prepare::exact_matrix::ExactMatrix;
use crate::prepare::moduli::Moduli;
use crate::simd::{LANES, Mask, Simd, Vector, vectorized};

/// A float holds a residue plus this many products of two residues exactly.
const PRODUCTS_PER_REDUCTION: usize = 6;

pub(crate) struct ChineseRemainder<'a, S: Simd> {
    simd: S,
    matrix: &'a ExactMatrix,
    moduli: &'a Moduli,
    /// One tree for each prime that a chunk has needed so far.
    trees: Vec<ModularTree<S>>,
    work: Vec<Vector<S>>,
    residues: Vec<Vector<S>>,
}

impl<'a, S: Simd> ChineseRemainder<'a, S> {
    pub(crate) fn new(simd: S, matrix: &'a ExactMatrix, moduli: &'a Moduli) -> Self {
        let residues = repeated(&Vector::splat(simd, 0.0), matrix.plan.len(0) / LANES);
        Self { simd, matrix, moduli, trees: Vec::new(), work: ModularTree::work(simd), residues }
    }

    /// Computes digit k of each minor from its residue and the digits before it. Returns whether any is nonzero.
    #[inline(always)]
    fn compute_digits(&mut self, k: usize, out: &mut MixedRadix) -> bool {
        let (earlier, own) = out.digits.split_at_mut(k);
        let modulus = self.moduli.moduli[k];
        for (index, (digits, &weight)) in earlier.iter().zip(&self.moduli.weights[k]).enumerate() {
            let reduces = (index + 1) % PRODUCTS_PER_REDUCTION == 0 || index + 1 == k;
            for (residue, digits) in self.residues.iter_mut().zip(digits) {
                let rest = Vector::from_array(self.simd, digits).mul_add(-weight, *residue);
                *residue = if reduces { modulus.reduce(rest) } else { rest };
            }
        }
        let inverse = self.moduli.inverses[k];
        let mut is_zero = !Mask::none(self.simd);
        for (digits, &residue) in own[0].iter_mut().zip(&self.residues) {
            let digit = if k == 0 { residue } else { modulus.reduce(residue * inverse) };
            is_zero = is_zero & digit.simd_eq(0.0);
            *digits = digit.to_array();
        }
        is_zero.bits() != u8::MAX
    }
}

impl<S: Simd> ExactKernel for ChineseRemainder<'_, S> {
    fn run(&mut self, chunk: u64, out: &mut ExactChunk) -> Result<(), Error> {
        let ExactMatrix { plan, rows, .. } = self.matrix;
        let mut minors = out.take_mixed_radix();
        minors.count = 1;
        for (k, &modulus) in self.moduli.moduli[..self.moduli.needed_for(chunk)].iter().enumerate() {
            if self.trees.len() == k {
                self.trees.push(ModularTree::new(self.simd, modulus, rows, plan));
            }
            if minors.primes.len() == k {
                minors.primes.push(modulus.prime.get() as i64);
                minors.digits.push(repeated(&[0.0; LANES], self.residues.len()));
            }
            self.trees[k].run(chunk, &mut self.work, &mut self.residues);
            if vectorized!(self.simd, self.compute_digits(k, &mut minors)) {
                minors.count = k + 1;
            }
        }
        vectorized!(self.simd, compute_keys(self.simd, &mut minors));
        *out = ExactChunk::MixedRadix(minors);
        Ok(())
    }
}

/// Horner's rule in floats.
#[inline(always)]
fn compute_keys<S: Simd>(simd: S, MixedRadix { primes, digits, count, keys }: &mut MixedRadix) {
    keys.clone_from(&digits[*count - 1]);
    for (digits, &prime) in digits[..*count - 1].iter().zip(&*primes).rev() {
        for (keys, digits) in keys.iter_mut().zip(digits) {
            let key = Vector::from_array(simd, keys).mul_add(prime as f64, Vector::from_array(simd, digits));
            *keys = key.min(LARGEST_KEY).max(-LARGEST_KEY).to_array();
        }
    }
}
