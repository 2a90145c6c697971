//! Equivalence of matrices of fractions, modulo random primes.

use ndarray::Array2;
use pm_core::assignment::Number;
use pm_exact::Eliminator;
use pm_exact::modular::Prime;
use pm_types::{Rational, Subset, Verdict};
use rand::{RngExt, SeedableRng};

use super::{Comparer, Comparison, Difference, Equivalence, Similarity, matching_diagonal, submatrix};
use crate::Error;
use crate::general::Rng;
use crate::readable::similar;

/// Each trial misses a difference with a chance below 2⁻²⁷: that of a root of the
/// polynomial (Schwartz 1980), or of a prime that divides all its coefficients.
const TRIALS: usize = 3;

/// A + X and B + X modulo a prime.
struct Trial {
    prime: Prime,
    shifted: [Array2<u64>; 2],
}

impl Trial {
    /// `None` if the prime divides a denominator.
    fn new(matrices: [&Array2<Rational>; 2], rng: &mut Rng) -> Option<Self> {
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

fn similarity(a: &Array2<Rational>, b: &Array2<Rational>) -> Option<Similarity> {
    [false, true].into_iter().find_map(|transposed| {
        let b = if transposed { b.t().to_owned() } else { b.clone() };
        let diagonal = matching_diagonal(a, &b, |i, j| f64::from(!a[[i, j]].is_zero()))?;
        (similar(&b, &diagonal) == a)
            .then(|| Similarity { diagonal: diagonal.into_iter().map(Number::Exact).collect(), transposed })
    })
}

impl Comparer {
    pub(super) fn exactly(&self, a: &Array2<Rational>, b: &Array2<Rational>) -> Result<Equivalence, Error> {
        if let found @ Some(_) = similarity(a, b) {
            return Ok(Equivalence {
                verdict: Verdict::Holds,
                similarity: found,
                method: Comparison::Similarity,
            });
        }
        let (n, mut rng) = (a.nrows(), Rng::seed_from_u64(self.seed));
        let trials: Vec<Trial> =
            std::iter::repeat_with(|| Trial::new([a, b], &mut rng)).flatten().take(TRIALS).collect();
        let differs = |subset: &Subset| {
            self.monitor.report((n - subset.len()) as u64, n as u64)?;
            Ok::<_, Error>(trials.iter().any(|trial| trial.differs(subset)))
        };
        let (all, mut verdict) = (Subset::from_iter(0..n), Verdict::Holds);
        if differs(&all)? {
            let (subset, eliminator) =
                (all.shrink(differs)?, Eliminator::new().monitor(self.monitor.clone()));
            let minor =
                |a: &Array2<Rational>| eliminator.determinant(&submatrix(a, &subset)).map(Number::Exact);
            verdict = Verdict::Fails(Difference::new(subset.clone(), minor(a)?, minor(b)?));
        }
        Ok(Equivalence { verdict, similarity: None, method: Comparison::RandomPoints })
    }
}
