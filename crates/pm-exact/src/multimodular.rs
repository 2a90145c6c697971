//! Minors of integer matrices, reconstructed from their residues modulo many primes.
//!
//! The matrix is eliminated modulo one word-sized prime after another, at O(n³) word operations each. Once
//! the product of the primes exceeds twice Hadamard's bound, the Chinese remainder theorem determines the
//! result.

use dashu_int::ops::BitTest;
use ndarray::{ArrayRef2, s};
use pm_types::{Cancelled, Integer, Monitor};

use crate::modular::Prime;

/// Integers that are known modulo a growing product of primes.
struct ChineseRemainders {
    values: Vec<Integer>,
    modulus: Integer,
}

impl ChineseRemainders {
    fn new(len: usize) -> Self {
        Self { values: vec![Integer::ZERO; len], modulus: Integer::ONE }
    }

    /// Extends each value so that it also has the given residue modulo `prime` (Garner's algorithm).
    fn add(&mut self, prime: Prime, residues: &[u64]) {
        let inverse = prime.inverse(prime.residue(&self.modulus));
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            *value += &self.modulus * prime.mul(prime.sub(residue, prime.residue(value)), inverse);
        }
        self.modulus *= prime.get();
    }

    /// Reports progress, and returns whether the modulus determines signed values of up to `bits` bits.
    fn determines(&self, bits: usize, monitor: &Monitor) -> Result<bool, Cancelled> {
        let known = self.modulus.bit_len();
        // The modulus must exceed 2^(bits + 1), the length of the range of the values.
        let needed = bits + 2;
        monitor.report(known.min(needed) as u64, needed as u64)?;
        Ok(known >= needed)
    }

    /// Returns the representatives of least absolute value.
    fn into_signed(self) -> Vec<Integer> {
        let half = &self.modulus >> 1;
        self.values
            .into_iter()
            .map(|value| if value > half { value - &self.modulus } else { value })
            .collect()
    }
}

/// Returns b such that no minor of `a` exceeds 2ᵇ in absolute value, by Hadamard's inequality.
fn hadamard_bound_in_bits(a: &ArrayRef2<Integer>) -> usize {
    let squared_norms =
        a.rows().into_iter().map(|row| row.iter().map(|entry| entry * entry).sum::<Integer>());
    squared_norms.map(|norm| norm.bit_len()).sum::<usize>().div_ceil(2)
}

fn residues(a: &ArrayRef2<Integer>, prime: Prime) -> Vec<u64> {
    a.iter().map(|entry| prime.residue(entry)).collect()
}

pub(crate) fn determinant(a: &ArrayRef2<Integer>, monitor: &Monitor) -> Result<Integer, Cancelled> {
    let bits = hadamard_bound_in_bits(a);
    let mut known = ChineseRemainders::new(1);
    for prime in Prime::below(u64::MAX) {
        known.add(prime, &[prime.eliminate(residues(a, prime), a.nrows())]);
        if known.determines(bits, monitor)? {
            break;
        }
    }
    Ok(known.into_signed().swap_remove(0))
}

/// Computes the leading principal minors, up to and including the first that is zero.
pub(crate) fn leading_minors(a: &ArrayRef2<Integer>, monitor: &Monitor) -> Result<Vec<Integer>, Cancelled> {
    let mut known = ChineseRemainders::new(0);
    let mut bits = 0;
    for prime in Prime::below(u64::MAX) {
        let minors = prime.leading_minors(residues(a, prime), a.nrows());
        // A prime that meets a zero pivot earlier than another prime divides a nonzero minor. Such unlucky
        // primes are discarded.
        let len = minors.len();
        if len > known.values.len() {
            known = ChineseRemainders::new(len);
            bits = hadamard_bound_in_bits(&a.slice(s![..len, ..len]));
        }
        if len == known.values.len() {
            known.add(prime, &minors);
            if known.determines(bits, monitor)? {
                break;
            }
        }
    }
    Ok(known.into_signed())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prime_that_divides_a_leading_minor_does_no_harm() {
        for prime in Prime::below(u64::MAX).take(2) {
            let p = Integer::from(prime.get());
            let a = ndarray::array![[p.clone(), Integer::ONE], [Integer::ONE, Integer::NEG_ONE]];
            assert_eq!(leading_minors(&a, &Monitor::default()), Ok(vec![p.clone(), -p - 1]));
        }
    }
}
