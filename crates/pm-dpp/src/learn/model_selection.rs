//! The choice among kernels with no entries off the diagonal, the clear ones, or all.

use nalgebra::DVector;

use super::baskets::{Data, Part};
use super::counts::Shares;
use super::likelihood::log_likelihood;
use super::{moments, refine};
use crate::Error;
use crate::dense::{Matrix, keeps_margin};
use crate::eigen::map_eigenvalues;

const MOST_RETRIED: usize = 8;

pub(super) struct Candidate {
    pub(super) k: Matrix,
    pub(super) training: f64,
    /// How many entries above the diagonal were estimated, and how many of their signs are within the noise.
    pub(super) edges: usize,
    pub(super) doubtful: usize,
}

impl Candidate {
    pub(super) fn independent(chances: &DVector<f64>, training: f64) -> Self {
        Self { k: Matrix::from_diagonal(chances), training, edges: 0, doubtful: 0 }
    }

    fn moved_to(&self, k: Matrix, data: &mut Data<'_>) -> Result<Self, Error> {
        Ok(Self { training: log_likelihood(&k, data, Part::Training)?, k, ..*self })
    }

    fn or_likelier(self, other: Self) -> Self {
        if other.training > self.training { other } else { self }
    }

    /// Akaike's criterion: an entry has to gain one nat.
    fn merit(&self, shares: &Shares) -> f64 {
        self.training * shares.baskets - self.edges as f64
    }
}

pub(super) fn best(
    independent: Candidate,
    data: &mut Data<'_>,
    shares: &Shares,
    margin: f64,
    refines: bool,
) -> Result<Candidate, Error> {
    let (mut all, pairs) = (vec![independent], data.n * (data.n - 1) / 2);
    // Noise δ in a pair's minor makes an entry of size √δ out of a zero, so clear entries alone are tried first.
    for threshold in [moments::significant(data.n), 0.0] {
        let edges = moments::edges(shares, threshold);
        if all.iter().all(|earlier| edges > earlier.edges) {
            let (mut k, doubtful) = moments::estimate(data, shares, threshold)?;
            let mut rated = |k: &Matrix| {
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
            let mut best = rated(&k)?;
            // The whole likelihood tells a sign better than one cycle's minor, but costs a pass.
            for &[i, j] in doubtful.iter().filter(|_| doubtful.len() <= MOST_RETRIED) {
                let mut flipped = k.clone();
                (flipped[(i, j)], flipped[(j, i)]) = (-k[(i, j)], -k[(i, j)]);
                let other = rated(&flipped)?;
                if other.training > best.training {
                    (best, k) = (other, flipped);
                }
            }
            all.push(best);
        }
    }
    let chosen =
        (0..all.len()).max_by(|&a, &b| all[a].merit(shares).total_cmp(&all[b].merit(shares))).unwrap_or(0);
    let mut climbed = Vec::new();
    // A climb leaves a zero between two components at zero, so the fullest kernel is a start too.
    for place in (1..all.len()).filter(|place| refines && [chosen, all.len() - 1].contains(place)) {
        let k = refine::refine(data, &all[place].k, margin)?;
        climbed.push(Candidate { edges: pairs, ..all[place].moved_to(k, data)? });
    }
    let mut best = all.swap_remove(chosen);
    let Some(free) = climbed.into_iter().reduce(Candidate::or_likelier) else { return Ok(best) };
    if best.edges > 0 && best.k.iter().any(|&entry| entry == 0.0) {
        let sparse = best.moved_to(refine::refine_with_zeros(data, &best.k, margin)?, data)?;
        best = best.or_likelier(sparse);
        if best.merit(shares) >= free.merit(shares) {
            return Ok(best);
        }
    }
    Ok(best.or_likelier(free))
}
