//! A chunk of integers in the mixed radix of Garner's algorithm: d₀ + d₁·p₀ + d₂·p₀·p₁ + ….
//!
//! The digits are balanced, so the last nonzero one outweighs those before it, and Horner's rule in floats
//! meets no cancellation. Signs, sums and most comparisons therefore need no big numbers.

use pm_types::Integer;

use crate::numbers::normal_power_of_two;
use crate::simd::LANES;

/// A key below this in absolute value is the integer itself. Horner's rule is exact up to 2⁵².
const EXACT_KEYS: f64 = normal_power_of_two(51);

/// Keys are clamped to this, so that they stay finite and keep their order near overflow.
pub(super) const LARGEST_KEY: f64 = normal_power_of_two(1000);

/// A bound on the sum of the relative errors of two keys. A key that is not clamped has at most 40 digits,
/// and each adds a few roundoffs. With too small a bound, a summary could miss an extreme.
const KEY_ERROR: f64 = 1e-12;

/// An `i128` holds this many digits.
const MAX_SMALL_DIGITS: usize = 4;

#[derive(Default)]
pub(crate) struct MixedRadix {
    pub(super) primes: Vec<i64>,
    /// For each prime, that digit of every integer. Only the first `count` are in use.
    pub(super) digits: Vec<Vec<[f64; LANES]>>,
    pub(super) count: usize,
    pub(super) keys: Vec<[f64; LANES]>,
}

impl MixedRadix {
    /// For each prime in use, that digit of every integer.
    pub(crate) fn digits(&self) -> &[Vec<[f64; LANES]>] {
        &self.digits[..self.count]
    }

    /// The primes of all chunks so far.
    pub(crate) fn primes(&self) -> &[i64] {
        &self.primes
    }

    /// The *key* of an integer is a float near it, with the same sign.
    pub(crate) fn keys(&self) -> &[[f64; LANES]] {
        &self.keys
    }

    /// The integers, if they have so few digits that their keys are exact.
    pub(crate) fn as_floats(&self) -> Option<&[f64]> {
        (self.count <= 2).then(|| self.keys.as_flattened())
    }

    /// The integers, if they fit an `i128`.
    pub(crate) fn as_small(&self) -> Option<impl Iterator<Item = i128>> {
        (self.count <= MAX_SMALL_DIGITS).then(|| {
            let ([low, high], base) = ([0, 2].map(|k| self.pairs(k)), self.base(0..2));
            low.zip(high).map(move |(low, high)| i128::from(high) * base + i128::from(low))
        })
    }

    pub(crate) fn integer(&self, offset: usize) -> Integer {
        let group = |first: usize| {
            let digits = first..self.count.min(first + MAX_SMALL_DIGITS);
            digits.rev().fold(0, |value, k| {
                value * i128::from(self.primes[k]) + i128::from(self.digits[k].as_flattened()[offset] as i64)
            })
        };
        let mut groups = (0..self.count).step_by(MAX_SMALL_DIGITS).rev();
        let leading = Integer::from(groups.next().map_or(0, group));
        groups.fold(leading, |value, first| value * self.base(first..first + MAX_SMALL_DIGITS) + group(first))
    }

    /// Digits k and k+1 of each integer, combined into one digit.
    fn pairs(&self, k: usize) -> impl Iterator<Item = i64> {
        // A digit that is not in use is read from the first one, with the weight 0.
        let digit = |k: usize, weight: i128| match self.digits().get(k) {
            Some(digits) => (digits.as_flattened(), weight as f64),
            None => (self.digits[0].as_flattened(), 0.0),
        };
        let ((low, low_weight), (high, high_weight)) = (digit(k, 1), digit(k + 1, self.base(k..k + 1)));
        low.iter().zip(high).map(move |(low, high)| (low * low_weight + high * high_weight) as i64)
    }

    /// The product of these primes, as far as they are in use.
    fn base(&self, primes: std::ops::Range<usize>) -> i128 {
        self.primes[..self.count].iter().take(primes.end).skip(primes.start).map(|&p| i128::from(p)).product()
    }
}

/// A limit that the key of every integer less than the one with this key is below.
pub(crate) fn limit_of_lesser_keys(key: f64) -> f64 {
    if key.abs() < EXACT_KEYS { key } else { key + key.abs() * KEY_ERROR }
}
