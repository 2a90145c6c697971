//! Equivalence of matrices of fractions, by polynomial identity testing modulo random primes.

use ndarray::Array2;
use pm_core::assignment::{Difference, Number};
use pm_exact::Eliminator;
use pm_exact::modular::Prime;
use pm_types::{Monitor, Rational, Subset, Verdict};
use rand::{RngExt, SeedableRng};

use super::result::{Comparison, Equivalence};
use super::similarity::exact_similarity;
use crate::error::Error;
use crate::scalar::submatrix;
use rand::rngs::ChaCha8Rng;

/// A trial misses a difference if its point is a root of the polynomial (Schwartz 1980), or its prime divides
/// every coefficient. That has a probability below 2⁻²⁷, so three trials give the documented 2⁻⁸⁰.
const TRIALS: usize = 3;

/// A + X and B + X modulo a prime.
struct Trial {
    prime: Prime,
    shifted: [Array2<u64>; 2],
}

impl Trial {
    /// Draws a prime and a point. Returns `None` if the prime divides a denominator.
    fn new(matrices: [&Array2<Rational>; 2], rng: &mut ChaCha8Rng) -> Option<Self> {
        let prime = Prime::below(rng.random_range(1 << 61..1 << 62)).next()?;
        let point: Vec<u64> = (0..matrices[0].nrows()).map(|_| rng.random_range(0..prime.get())).collect();
        let reduce = |a: &Array2<Rational>| {
            let mut residues = Array2::zeros(a.dim());
            for ((i, j), entry) in a.indexed_iter() {
                let denominator =
                    Some(prime.residue(entry.denominator().as_ibig())).filter(|&residue| residue != 0)?;
                let value = prime.mul(
                    prime.residue(entry.numerator()),
                    if denominator == 1 { 1 } else { prime.inverse(denominator) },
                );
                residues[[i, j]] = if i == j { prime.sub(value, point[i]) } else { value };
            }
            Some(residues)
        };
        Some(Self { prime, shifted: [reduce(matrices[0])?, reduce(matrices[1])?] })
    }

    fn differs(&self, subset: &[usize]) -> bool {
        let [left, right] = self.shifted.each_ref().map(|a| self.prime.determinant(&submatrix(a, subset)));
        left != right
    }
}

/// Compares two square matrices of the same order. A witness is found by shrinking the full set of indices.
pub(super) fn compare(
    a: &Array2<Rational>,
    b: &Array2<Rational>,
    seed: u64,
    monitor: &Monitor,
) -> Result<Equivalence, Error> {
    let similarity = exact_similarity(a, b);
    if similarity.is_some() {
        return Ok(Equivalence { verdict: Verdict::Holds, similarity, method: Comparison::Similarity });
    }
    let n = a.nrows();
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let trials: Vec<Trial> =
        std::iter::repeat_with(|| Trial::new([a, b], &mut rng)).flatten().take(TRIALS).collect();
    let differs = |subset: &Subset| {
        monitor.report((n - subset.len()) as u64, n as u64)?;
        Ok::<_, Error>(trials.iter().any(|trial| trial.differs(subset)))
    };
    let all = Subset::from_iter(0..n);
    let mut verdict = Verdict::Holds;
    if differs(&all)? {
        let subset = all.shrink(differs)?;
        let eliminator = Eliminator::new().monitor(monitor.clone());
        let minor = |a: &Array2<Rational>| eliminator.determinant(&submatrix(a, &subset)).map(Number::Exact);
        verdict = Verdict::Fails(Difference::new(subset.clone(), minor(a)?, minor(b)?));
    }
    Ok(Equivalence { verdict, similarity: None, method: Comparison::RandomPoints })
}
