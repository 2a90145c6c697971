//! Arithmetic modulo a prime that fits in a machine word.

use ndarray::ArrayRef2;
use pm_types::{Integer, square_order};

use crate::Error;

/// An odd prime p below 2⁶². A residue is an integer in `0..p`.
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
    /// Returns the odd primes below both `limit` and 2⁶², in descending order.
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

    /// The inverse of a residue by Fermat's little theorem, or 0 for 0.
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

    /// Computes the determinant of an n×n matrix of residues, stored by rows, by Gaussian elimination.
    pub(crate) fn eliminate(self, mut entries: Vec<u64>, n: usize) -> u64 {
        let mut determinant = 1;
        for k in 0..n {
            let Some(found) = (k..n).find(|row| entries[row * n + k] != 0) else { return 0 };
            if found != k {
                (k..n).for_each(|j| entries.swap(k * n + j, found * n + j));
                determinant = self.sub(0, determinant);
            }
            determinant = self.mul(determinant, entries[k * n + k]);
            self.eliminate_below(&mut entries, n, k);
        }
        determinant
    }

    /// Computes the leading principal minors, up to and including the first that is zero.
    pub(crate) fn leading_minors(self, mut entries: Vec<u64>, n: usize) -> Vec<u64> {
        let mut minors = Vec::new();
        let mut minor = 1;
        for k in 0..n {
            minor = self.mul(minor, entries[k * n + k]);
            minors.push(minor);
            if minor == 0 {
                break;
            }
            self.eliminate_below(&mut entries, n, k);
        }
        minors
    }

    /// Subtracts multiples of row `k` from the rows below it. Only the columns after `k` are updated.
    fn eliminate_below(self, entries: &mut [u64], n: usize, k: usize) {
        let (pivot_row, below) = entries[k * n..].split_at_mut(n);
        let inverse = self.inverse(pivot_row[k]);
        for row in below.chunks_exact_mut(n).filter(|row| row[k] != 0) {
            // Shoup's multiplication: with ⌊factor·2⁶⁴/p⌋ computed once for the row, the quotient of each
            // product by p is known to within 1, so the inner loop needs no division.
            let factor = self.mul(row[k], inverse);
            let scaled = ((u128::from(factor) << 64) / u128::from(self.0)) as u64;
            for (entry, &above) in row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]) {
                let quotient = ((u128::from(scaled) * u128::from(above)) >> 64) as u64;
                let product = factor.wrapping_mul(above).wrapping_sub(quotient.wrapping_mul(self.0));
                *entry = self.sub(*entry, product.min(product.wrapping_sub(self.0)));
            }
        }
    }

    /// Raises a residue to a power by repeated squaring.
    #[doc(hidden)]
    pub fn pow(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// The Miller–Rabin test. With the first twelve primes as bases it is exact for all 64-bit integers;
    /// with fewer, some composite numbers would pass.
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
