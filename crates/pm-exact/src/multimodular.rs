//! Minors of integer matrices from their residues modulo many primes.

use dashu_int::ops::BitTest;
use ndarray::{ArrayRef2, s};
use pm_types::{Cancelled, Integer, Monitor};

use crate::modular::Prime;

/// Integers known modulo a growing product of primes (Chinese remainders).
struct Remainders {
    values: Vec<Integer>,
    modulus: Integer,
}

impl Remainders {
    fn new(len: usize) -> Self {
        Self { values: vec![Integer::ZERO; len], modulus: Integer::ONE }
    }

    fn add(&mut self, prime: Prime, residues: &[u64]) {
        let inverse = prime.inverse(prime.residue(&self.modulus));
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            *value += &self.modulus * prime.mul(prime.sub(residue, prime.residue(value)), inverse);
        }
        self.modulus *= prime.get();
    }

    /// Whether values of this many bits are determined, with their signs.
    fn suffice(&self, bits: usize, monitor: &Monitor) -> Result<bool, Cancelled> {
        let (known, needed) = (self.modulus.bit_len(), bits + 2);
        monitor.report(known.min(needed) as u64, needed as u64)?;
        Ok(known >= needed)
    }

    fn into_signed(self) -> Vec<Integer> {
        let half = &self.modulus >> 1;
        self.values
            .into_iter()
            .map(|value| if value > half { value - &self.modulus } else { value })
            .collect()
    }
}

/// Hadamard's bound: no minor of `a` exceeds 2 to this power.
fn bound_in_bits(a: &ArrayRef2<Integer>) -> usize {
    let squared_norms =
        a.rows().into_iter().map(|row| row.iter().map(|entry| entry * entry).sum::<Integer>());
    squared_norms.map(|norm| norm.bit_len()).sum::<usize>().div_ceil(2)
}

fn residues(a: &ArrayRef2<Integer>, prime: Prime) -> Vec<u64> {
    a.iter().map(|entry| prime.residue(entry)).collect()
}

pub(crate) fn determinant(a: &ArrayRef2<Integer>, monitor: &Monitor) -> Result<Integer, Cancelled> {
    let bits = bound_in_bits(a);
    let mut known = Remainders::new(1);
    for prime in Prime::below(u64::MAX) {
        known.add(prime, &[prime.eliminate(residues(a, prime), a.nrows())]);
        if known.suffice(bits, monitor)? {
            break;
        }
    }
    Ok(known.into_signed().swap_remove(0))
}

/// The leading minors, up to and with the first that is zero.
pub(crate) fn leading_minors(a: &ArrayRef2<Integer>, monitor: &Monitor) -> Result<Vec<Integer>, Cancelled> {
    let (mut known, mut bits) = (Remainders::new(0), 0);
    for prime in Prime::below(u64::MAX) {
        let minors = prime.leading_minors(residues(a, prime), a.nrows());
        // A prime that stops before another one divides a nonzero minor, and is left out.
        let len = minors.len();
        if len > known.values.len() {
            (known, bits) = (Remainders::new(len), bound_in_bits(&a.slice(s![..len, ..len])));
        }
        if len == known.values.len() {
            known.add(prime, &minors);
            if known.suffice(bits, monitor)? {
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
