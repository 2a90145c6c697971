//! Exact minors from trees modulo several primes, by Garner's mixed-radix digits.

use fearless_simd::Simd;
use pm_exact::IntegerRows;
use pm_exact::modular::Prime;
use pm_types::{Integer, Rational, Wide};

use super::modular_tree::{ModularTree, Modulus, PRIME_LIMIT};
use super::problem::{Block, Kernel};
use crate::Error;
use crate::instructions::vectorized;
use crate::plan::Plan;
use crate::vector::{LANES, Vector};

/// Each of the primes in use is worth at least this many bits.
pub(crate) const BITS_A_PRIME: f64 = 25.99;
pub(crate) const MOST_PRIMES: usize = 256;

/// The primes that a matrix needs, and the constants that join their residues.
pub(crate) struct Moduli {
    moduli: Vec<Modulus>,
    /// For prime k: the place values of the digits before it, modulo it.
    place_values: Vec<Vec<f64>>,
    /// For prime k: the inverse of its own digit's place value.
    inverses: Vec<f64>,
    /// Hadamard's bound, in bits, on the indices within a block.
    bits_within: f64,
    /// What each index above a block adds to that, if skipped and if taken.
    bits_above: Vec<[f64; 2]>,
}

impl Moduli {
    pub(crate) fn new(rows: &IntegerRows, plan: &Plan) -> Option<Self> {
        let log2 =
            |value: Integer| (Wide::from(&Rational::from(value)).ln_abs() / std::f64::consts::LN_2).max(0.0);
        let norms = rows.numerators.rows().into_iter().zip(&rows.denominators).map(|(row, denominator)| {
            [log2(denominator.clone()), log2(row.iter().map(|entry| entry * entry).sum()) / 2.0]
        });
        let mut within: Vec<[f64; 2]> = norms.collect();
        let bits_above = within.split_off(plan.bits);
        let largest =
            |choices: &[[f64; 2]]| choices.iter().map(|[skipped, taken]| skipped.max(*taken)).sum::<f64>();
        let count = primes_for(largest(&within) + largest(&bits_above));
        if count > MOST_PRIMES {
            return None;
        }
        let moduli: Vec<Modulus> = Prime::below(PRIME_LIMIT).take(count).map(Modulus::new).collect();
        let (place_values, inverses) = (0..count)
            .map(|k| {
                let (modulus, mut place_value) = (moduli[k], 1);
                let before = moduli[..k].iter().map(|earlier| {
                    let next = modulus.prime.mul(place_value, earlier.prime.get());
                    modulus.balanced(std::mem::replace(&mut place_value, next))
                });
                (before.collect(), modulus.balanced(modulus.prime.inverse(place_value)))
            })
            .unzip();
        Some(Self { moduli, place_values, inverses, bits_within: largest(&within), bits_above })
    }

    pub(crate) fn len(&self) -> usize {
        self.moduli.len()
    }

    fn needed_for(&self, block: u64) -> usize {
        let above =
            self.bits_above.iter().enumerate().map(|(bit, choices)| choices[(block >> bit & 1) as usize]);
        primes_for(self.bits_within + above.sum::<f64>()).min(self.len())
    }
}

/// One bit more for the sign, and a little for digits just past p/2.
fn primes_for(bits: f64) -> usize {
    ((bits + 1.1) / BITS_A_PRIME).ceil() as usize
}

pub(crate) struct Remainders<'a, S: Simd> {
    simd: S,
    moduli: &'a Moduli,
    rows: &'a IntegerRows,
    plan: &'a Plan,
    /// Grown as blocks need more primes.
    trees: Vec<ModularTree<S>>,
    /// For each prime, a block of residues, which then become its digits.
    digits: Vec<Vec<Vector<S>>>,
    work: Vec<Vector<S>>,
}

impl<'a, S: Simd> Remainders<'a, S> {
    pub(crate) fn new(simd: S, moduli: &'a Moduli, rows: &'a IntegerRows, plan: &'a Plan) -> Self {
        Self {
            simd,
            moduli,
            rows,
            plan,
            trees: Vec::new(),
            digits: Vec::new(),
            work: ModularTree::work(simd),
        }
    }

    #[inline(always)]
    fn compute_digits(&mut self, block: u64, k: usize) {
        let (earlier, own) = self.digits.split_at_mut(k);
        self.trees[k].run(block, &mut self.work, &mut own[0]);
        let modulus = self.moduli.moduli[k];
        for (digits, place_values) in earlier.chunks(6).zip(self.moduli.place_values[k].chunks(6)) {
            for (slot, residue) in own[0].iter_mut().enumerate() {
                let mut rest = *residue;
                for (digit, place_value) in digits.iter().zip(place_values) {
                    rest = digit[slot].mul_add(-place_value, rest);
                }
                *residue = modulus.reduce(rest);
            }
        }
        for residue in &mut own[0] {
            *residue = modulus.reduce(*residue * self.moduli.inverses[k]);
        }
    }

    /// Digits k and k+1 of a slot as one, and the product of their primes.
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

    /// Digits k to k+3 of a slot as one, and the product of their primes.
    #[inline(always)]
    fn quadruple_digit(&self, k: usize, count: usize, slot: usize) -> ([i128; LANES], i128) {
        let ((low, base), (high, rest)) =
            (self.double_digit(k, count, slot), self.double_digit(k + 2, count, slot));
        let digits =
            std::array::from_fn(|lane| i128::from(high[lane]) * i128::from(base) + i128::from(low[lane]));
        (digits, i128::from(base) * i128::from(rest))
    }
}

impl<S: Simd> Kernel for Remainders<'_, S> {
    fn run(&mut self, block: u64, out: &mut Block) -> Result<(), Error> {
        let (count, slots) = (self.moduli.needed_for(block), self.plan.len(block) / LANES);
        for &modulus in self.moduli.moduli[..count].iter().skip(self.trees.len()) {
            self.trees.push(ModularTree::new(self.simd, modulus, self.rows, self.plan));
            self.digits.push(vec![Vector::splat(self.simd, 0.0); slots]);
        }
        vectorized!(self.simd, {
            for k in 0..count {
                self.compute_digits(block, k);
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
                *out = Block::Small(minors.into_flattened());
            } else {
                let mut minors = vec![Integer::ZERO; slots * LANES];
                for (slot, minors) in minors.chunks_exact_mut(LANES).enumerate() {
                    for k in (0..count).step_by(4).rev() {
                        let (digits, base) = self.quadruple_digit(k, count, slot);
                        for (minor, digit) in minors.iter_mut().zip(digits) {
                            *minor = std::mem::take(minor) * base + digit;
                        }
                    }
                }
                *out = Block::Big(minors);
            }
        });
        Ok(())
    }
}
