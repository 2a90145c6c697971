//! Arithmetic modulo a prime that fits in a machine word.

use ndarray::ArrayRef2;
use pm_types::{Integer, square_order};

use crate::Error;

/// An odd prime below 2⁶². Residues are the numbers from 0 up to it.
///
/// ```
/// let prime = pm_exact::modular::Prime::below(100).next().unwrap();
/// assert_eq!(prime.get(), 97);
/// assert_eq!(prime.residue(&(-1).into()), 96);
/// assert_eq!(prime.mul(5, prime.inverse(5)), 1);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prime(u64);

impl Prime {
    /// The odd primes below both `limit` and 2⁶², falling.
    pub fn below(limit: u64) -> impl Iterator<Item = Self> {
        (3..limit.min(1 << 62)).rev().map(Self).filter(|candidate| candidate.is_prime())
    }

    /// The prime itself.
    pub fn get(self) -> u64 {
        self.0
    }

    /// `value` modulo the prime.
    pub fn residue(self, value: &Integer) -> u64 {
        (value % self.0 as i64).rem_euclid(self.0 as i64) as u64
    }

    /// The difference of two residues.
    #[inline]
    pub fn sub(self, left: u64, right: u64) -> u64 {
        let difference = left.wrapping_sub(right);
        difference.min(difference.wrapping_add(self.0))
    }

    /// The product of two residues.
    #[inline]
    pub fn mul(self, left: u64, right: u64) -> u64 {
        (u128::from(left) * u128::from(right) % u128::from(self.0)) as u64
    }

    /// The inverse of a residue, or 0 for 0.
    pub fn inverse(self, value: u64) -> u64 {
        self.pow(value, self.0 - 2)
    }

    /// The determinant of a matrix of residues, in O(n³) word operations.
    ///
    /// # Errors
    /// If `a` is not square.
    pub fn determinant(self, a: &ArrayRef2<u64>) -> Result<u64, Error> {
        Ok(self.eliminate(a.iter().map(|entry| entry % self.0).collect(), square_order(a)?))
    }

    pub(crate) fn eliminate(self, mut entries: Vec<u64>, n: usize) -> u64 {
        let mut determinant = 1;
        for k in 0..n {
            let Some(found) = (k..n).find(|row| entries[row * n + k] != 0) else { return 0 };
            if found != k {
                (k..n).for_each(|j| entries.swap(k * n + j, found * n + j));
                determinant = self.sub(0, determinant);
            }
            determinant = self.mul(determinant, entries[k * n + k]);
            self.clear_below(&mut entries, n, k);
        }
        determinant
    }

    /// The leading minors, up to and with the first that is zero.
    pub(crate) fn leading_minors(self, mut entries: Vec<u64>, n: usize) -> Vec<u64> {
        let (mut minors, mut minor) = (Vec::new(), 1);
        for k in 0..n {
            minor = self.mul(minor, entries[k * n + k]);
            minors.push(minor);
            if minor == 0 {
                break;
            }
            self.clear_below(&mut entries, n, k);
        }
        minors
    }

    fn clear_below(self, entries: &mut [u64], n: usize, k: usize) {
        let (pivot_row, below) = entries[k * n..].split_at_mut(n);
        let inverse = self.inverse(pivot_row[k]);
        for row in below.chunks_exact_mut(n).filter(|row| row[k] != 0) {
            // Shoup's multiplication: one division a row, none an entry.
            let factor = self.mul(row[k], inverse);
            let scaled = ((u128::from(factor) << 64) / u128::from(self.0)) as u64;
            for (entry, &above) in row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]) {
                let quotient = ((u128::from(scaled) * u128::from(above)) >> 64) as u64;
                let product = factor.wrapping_mul(above).wrapping_sub(quotient.wrapping_mul(self.0));
                *entry = self.sub(*entry, product.min(product.wrapping_sub(self.0)));
            }
        }
    }

    /// A power of a residue.
    #[doc(hidden)]
    pub fn pow(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// Miller–Rabin, which these bases make exact for 64 bits.
    fn is_prime(self) -> bool {
        const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
        if let Some(&factor) = BASES.iter().find(|&&base| self.0.is_multiple_of(base)) {
            return factor == self.0;
        }
        let minus_one = self.0 - 1;
        let twos = minus_one.trailing_zeros();
        BASES.iter().all(|&base| {
            let start = self.pow(base, minus_one >> twos);
            let squares = std::iter::successors(Some(start), |&power| Some(self.mul(power, power)));
            start == 1 || squares.take(twos as usize).any(|power| power == minus_one)
        })
    }
}
