//! The kernel for all minors of integers: one tree for each of several primes, and Garner's algorithm
//! to combine the residues by the Chinese remainder theorem. With k primes a minor costs O(k²) operations.

use pm_types::Integer;

use super::chunk::{ExactChunk, ExactKernel};
use super::modular_tree::ModularTree;
use crate::buffer::repeated;
use crate::error::Error;
use crate::prepare::exact_matrix::ExactMatrix;
use crate::prepare::moduli::Moduli;
use crate::simd::{LANES, Simd, Vector, vectorized};

/// A float holds a residue plus this many products of two residues exactly.
const PRODUCTS_PER_REDUCTION: usize = 6;

pub(crate) struct ChineseRemainder<'a, S: Simd> {
    simd: S,
    matrix: &'a ExactMatrix,
    moduli: &'a Moduli,
    /// One tree for each prime that a chunk has needed so far.
    trees: Vec<ModularTree<S>>,
    /// For each prime, the residues of a chunk, which are then replaced by the mixed-radix digits.
    digits: Vec<Vec<Vector<S>>>,
    work: Vec<Vector<S>>,
}

impl<'a, S: Simd> ChineseRemainder<'a, S> {
    pub(crate) fn new(simd: S, matrix: &'a ExactMatrix, moduli: &'a Moduli) -> Self {
        Self { simd, matrix, moduli, trees: Vec::new(), digits: Vec::new(), work: ModularTree::work(simd) }
    }

    /// Computes digit k of each minor from its residue and the digits before it.
    #[inline(always)]
    fn compute_digits(&mut self, chunk: u64, k: usize) {
        let (earlier, own) = self.digits.split_at_mut(k);
        self.trees[k].run(chunk, &mut self.work, &mut own[0]);
        let modulus = self.moduli.moduli[k];
        for (digits, weights) in
            earlier.chunks(PRODUCTS_PER_REDUCTION).zip(self.moduli.weights[k].chunks(PRODUCTS_PER_REDUCTION))
        {
            for (slot, residue) in own[0].iter_mut().enumerate() {
                let mut rest = *residue;
                for (digit, weight) in digits.iter().zip(weights) {
                    rest = digit[slot].mul_add(-weight, rest);
                }
                *residue = modulus.reduce(rest);
            }
        }
        for residue in &mut own[0] {
            *residue = modulus.reduce(*residue * self.moduli.inverses[k]);
        }
    }

    /// Digits k and k+1 of a slot, combined into one digit, and the product of their primes.
    #[inline(always)]
    fn double_digit(&self, k: usize, count: usize, slot: usize) -> ([i64; LANES], i64) {
        let prime = |k: usize| self.moduli.moduli[k].prime.get() as i64;
        let (digits, base) = match count - k.min(count) {
            0 => return ([0; LANES], 1),
            1 => (self.digits[k][slot], prime(k)),
            _ => (
                self.digits[k + 1][slot].mul_add(prime(k) as f64, self.digits[k][slot]),
                prime(k) * prime(k + 1),
            ),
        };
        (digits.to_integers(), base)
    }

    /// Digits k to k+3 of a slot, combined into one digit, and the product of their primes.
    #[inline(always)]
    fn quadruple_digit(&self, k: usize, count: usize, slot: usize) -> ([i128; LANES], i128) {
        let ((low, base), (high, rest)) =
            (self.double_digit(k, count, slot), self.double_digit(k + 2, count, slot));
        let digits =
            std::array::from_fn(|lane| i128::from(high[lane]) * i128::from(base) + i128::from(low[lane]));
        (digits, i128::from(base) * i128::from(rest))
    }
}

impl<S: Simd> ExactKernel for ChineseRemainder<'_, S> {
    fn run(&mut self, chunk: u64, out: &mut ExactChunk) -> Result<(), Error> {
        let count = self.moduli.needed_for(chunk);
        let slots = self.matrix.plan.len(chunk) / LANES;
        for &modulus in self.moduli.moduli[..count].iter().skip(self.trees.len()) {
            self.trees.push(ModularTree::new(self.simd, modulus, &self.matrix.rows, &self.matrix.plan));
            self.digits.push(repeated(&Vector::splat(self.simd, 0.0), slots));
        }
        vectorized!(self.simd, {
            for k in 0..count {
                self.compute_digits(chunk, k);
            }
            if count <= 4 {
                let mut minors = vec![[0; LANES]; slots];
                for (slot, minors) in minors.iter_mut().enumerate() {
                    *minors = if count <= 2 {
                        self.double_digit(0, count, slot).0.map(i128::from)
                    } else {
                        self.quadruple_digit(0, count, slot).0
                    };
                }
                *out = ExactChunk::Small(minors.into_flattened());
            } else {
                let mut minors = vec![Integer::ZERO; slots * LANES];
                for (slot, minors) in minors.chunks_exact_mut(LANES).enumerate() {
                    for k in (0..count).step_by(4).rev() {
                        let (digits, base) = self.quadruple_digit(k, count, slot);
                        append_digits(minors, base, digits);
                    }
                }
                *out = ExactChunk::Big(minors);
            }
        });
        Ok(())
    }
}

/// One step of Horner's rule in each lane.
fn append_digits(minors: &mut [Integer], base: i128, digits: [i128; LANES]) {
    for (minor, digit) in minors.iter_mut().zip(digits) {
        *minor = std::mem::take(minor) * base + digit;
    }
}
