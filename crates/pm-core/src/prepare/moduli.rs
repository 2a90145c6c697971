//! The primes that determine the minors of an integer matrix, counted by Hadamard's bound.

use pm_exact::IntegerRows;
use pm_exact::modular::Prime;
use pm_types::{Integer, Rational, Wide};

use crate::enumeration::plan::Plan;
use crate::simd::{Modulus, PRIME_LIMIT};

/// A lower bound on log₂ of each prime in use. If it were too high, too few primes would be taken
/// and large minors would be wrong.
pub(crate) const BITS_PER_PRIME: f64 = 25.99;

/// With more primes, their trees would not fit in the cache.
pub(crate) const MAX_PRIMES: usize = 256;

/// One bit for the sign, and a margin because a balanced digit may slightly exceed p/2.
const EXTRA_BITS: f64 = 1.1;

/// The primes p₀, p₁, … and the constants of Garner's algorithm, which writes an integer in the mixed
/// radix d₀ + d₁·p₀ + d₂·p₀·p₁ + …. The *weight* of digit k is the product of the primes before pₖ.
pub(crate) struct Moduli {
    pub(crate) moduli: Vec<Modulus>,
    /// For each k, the weights of the digits before k, modulo pₖ.
    pub(crate) weights: Vec<Vec<f64>>,
    /// For each k, the inverse of the weight of digit k, modulo pₖ.
    pub(crate) inverses: Vec<f64>,
    /// The bits that the indices within a chunk contribute to Hadamard's bound.
    bits_within: f64,
    /// The bits that each higher index adds if it is left out of the subset, and if it is included.
    bits_above: Vec<[f64; 2]>,
}

impl Moduli {
    /// `None` if more than [`MAX_PRIMES`] would be needed.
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
        if count > MAX_PRIMES {
            return None;
        }
        let moduli: Vec<Modulus> = Prime::below(PRIME_LIMIT).take(count).map(Modulus::new).collect();
        let mut weights = vec![Vec::new(); count];
        let mut inverses = Vec::with_capacity(count);
        for (k, modulus) in moduli.iter().enumerate() {
            let mut weight = 1;
            for earlier in &moduli[..k] {
                weights[k].push(modulus.balanced(weight));
                weight = modulus.prime.mul(weight, earlier.prime.get());
            }
            inverses.push(modulus.balanced(modulus.prime.inverse(weight)));
        }
        Some(Self { moduli, weights, inverses, bits_within: largest(&within), bits_above })
    }

    pub(crate) fn len(&self) -> usize {
        self.moduli.len()
    }

    /// How many of the primes the minors of one chunk need.
    pub(crate) fn needed_for(&self, chunk: u64) -> usize {
        let above =
            self.bits_above.iter().enumerate().map(|(bit, choices)| choices[(chunk >> bit & 1) as usize]);
        primes_for(self.bits_within + above.sum::<f64>()).min(self.len())
    }
}

fn primes_for(bits: f64) -> usize {
    ((bits + EXTRA_BITS) / BITS_PER_PRIME).ceil() as usize
}
