//! The choice among three kernels: a diagonal one, one with only the significant entries, and one with all
//! entries.

use nalgebra::DVector;

use super::baskets::{Data, Part};
use super::frequencies::Frequencies;
use super::likelihood::log_likelihood;
use super::{maximum_likelihood, moments};
use crate::Error;
use crate::dense::{Matrix, keeps_margin};
use crate::eigen::map_eigenvalues;

/// Uncertain signs are flipped on trial only if there are at most this many, since each trial costs a pass
/// over the baskets.
const MAX_SIGN_TRIALS: usize = 8;

/// A marginal kernel, with its mean log-likelihood on the training baskets.
pub(super) struct Candidate {
    pub(super) k: Matrix,
    pub(super) training: f64,
    /// The number of entries above the diagonal that were estimated.
    pub(super) edges: usize,
    /// The number of those whose signs are uncertain.
    pub(super) doubtful: usize,
}

impl Candidate {
    pub(super) fn independent(probabilities: &DVector<f64>, training: f64) -> Self {
        Self { k: Matrix::from_diagonal(probabilities), training, edges: 0, doubtful: 0 }
    }

    fn moved_to(&self, k: Matrix, data: &mut Data<'_>) -> Result<Self, Error> {
        Ok(Self { training: log_likelihood(&k, data, Part::Training)?, k, ..*self })
    }

    fn or_more_likely(self, other: Self) -> Self {
        if other.training > self.training { other } else { self }
    }

    /// Akaike's criterion: each entry must raise the total log-likelihood by at least 1.
    fn akaike_score(&self, frequencies: &Frequencies) -> f64 {
        self.training * frequencies.baskets - self.edges as f64
    }
}

/// The best kernel by Akaike's criterion, with its eigenvalues between `margin` and 1 − `margin`. If
/// `refines`, its likelihood is then maximized. Its zeros stay zero unless fitting them raises the
/// log-likelihood by at least 1 each.
pub(super) fn best(
    independent: Candidate,
    data: &mut Data<'_>,
    frequencies: &Frequencies,
    margin: f64,
    refines: bool,
) -> Result<Candidate, Error> {
    let mut all = vec![independent];
    let pairs = data.n * (data.n - 1) / 2;
    // Noise δ in a minor of order 2 turns a zero into an entry of magnitude √δ, so the significant entries
    // are first tried alone.
    for threshold in [moments::significant(data.n), 0.0] {
        let edges = moments::edges(frequencies, threshold);
        if all.iter().all(|earlier| edges > earlier.edges) {
            let (mut k, doubtful) = moments::estimate(data, frequencies, threshold)?;
            let mut evaluate = |k: &Matrix| {
                let k = if keeps_margin(k, margin, &data.monitor)? {
                    k.clone()
                } else {
                    map_eigenvalues(k, &data.monitor, |value| value.clamp(margin, 1.0 - margin))?
                };
                Ok::<_, Error>(Candidate {
                    training: log_likelihood(&k, data, Part::Training)?,
                    k,
                    edges,
                    doubtful: doubtful.len(),
                })
            };
            let mut best = evaluate(&k)?;
            // The whole likelihood determines a sign better than the minor of one cycle does.
            for &[i, j] in doubtful.iter().filter(|_| doubtful.len() <= MAX_SIGN_TRIALS) {
                let mut flipped = k.clone();
                (flipped[(i, j)], flipped[(j, i)]) = (-k[(i, j)], -k[(i, j)]);
                let other = evaluate(&flipped)?;
                if other.training > best.training {
                    best = other;
                    k = flipped;
                }
            }
            all.push(best);
        }
    }
    let chosen = (0..all.len())
        .max_by(|&a, &b| all[a].akaike_score(frequencies).total_cmp(&all[b].akaike_score(frequencies)))
        .unwrap_or(0);
    let mut refined = Vec::new();
    // The gradient vanishes at the zeros between two components, so the densest kernel is a starting point
    // too.
    for position in (1..all.len()).filter(|position| refines && [chosen, all.len() - 1].contains(position)) {
        let k = maximum_likelihood::refine(data, &all[position].k, margin)?;
        refined.push(Candidate { edges: pairs, ..all[position].moved_to(k, data)? });
    }
    let mut best = all.swap_remove(chosen);
    let Some(free) = refined.into_iter().reduce(Candidate::or_more_likely) else { return Ok(best) };
    if best.edges > 0 && best.k.iter().any(|&entry| entry == 0.0) {
        let sparse = best.moved_to(maximum_likelihood::refine_with_zeros(data, &best.k, margin)?, data)?;
        best = best.or_more_likely(sparse);
        if best.akaike_score(frequencies) >= free.akaike_score(frequencies) {
            return Ok(best);
        }
    }
    Ok(best.or_more_likely(free))
}
