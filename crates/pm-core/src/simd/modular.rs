//! Arithmetic modulo a prime in the lanes of float vectors.
//!
//! A residue is *balanced*: it lies between about −p/2 and p/2.

use pm_exact::modular::Prime;

use super::instructions::Simd;
use super::vector::Vector;

/// Floats hold sums of up to seven products of balanced residues exactly. Larger primes would round.
pub(crate) const PRIME_LIMIT: u64 = 1 << 26;

/// Adding and subtracting 1.5·2⁵² rounds to the nearest integer.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// A prime, with its value and its reciprocal as floats.
#[derive(Clone, Copy)]
pub(crate) struct Modulus {
    pub(crate) prime: Prime,
    value: f64,
    reciprocal: f64,
}

impl Modulus {
    pub(crate) fn new(prime: Prime) -> Self {
        Self { prime, value: prime.get() as f64, reciprocal: (prime.get() as f64).recip() }
    }

    pub(crate) fn balanced(self, residue: u64) -> f64 {
        if 2 * residue > self.prime.get() { residue as f64 - self.value } else { residue as f64 }
    }

    /// [`reduce`](Self::reduce) for one number.
    #[inline(always)]
    pub(crate) fn remainder(self, integer: f64) -> f64 {
        integer - (integer * self.reciprocal + ROUNDER - ROUNDER) * self.value
    }

    /// [`times`](Self::times) for one pair of numbers.
    #[inline(always)]
    pub(crate) fn product(self, left: f64, right: f64) -> f64 {
        self.remainder(left * right)
    }

    #[inline(always)]
    pub(crate) fn reduce<S: Simd>(self, integer: Vector<S>) -> Vector<S> {
        (integer.mul_add(self.reciprocal, ROUNDER) - ROUNDER).mul_add(-self.value, integer)
    }

    #[inline(always)]
    pub(crate) fn times<S: Simd>(self, left: Vector<S>, right: Vector<S>) -> Vector<S> {
        self.reduce(left * right)
    }

    /// a·d − b·c.
    #[inline(always)]
    pub(crate) fn cross<S: Simd>(self, a: Vector<S>, b: Vector<S>, c: Vector<S>, d: Vector<S>) -> Vector<S> {
        self.reduce(a.mul_sub(d, b * c))
    }

    /// The inverses of nonzero residues, by Fermat's little theorem. The squares and the products form two
    /// chains that run side by side.
    #[inline(always)]
    pub(crate) fn inverses<S: Simd>(self, residues: Vector<S>) -> Vector<S> {
        let exponent = self.prime.get() - 2;
        let mut square = residues;
        let mut power = residues;
        for bit in 1..=exponent.ilog2() {
            square = self.times(square, square);
            if exponent >> bit & 1 == 1 {
                power = self.times(power, square);
            }
        }
        power
    }
}
