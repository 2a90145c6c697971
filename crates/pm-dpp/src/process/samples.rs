//! Exact sampling by the spectral method (Hough, Krishnapur, Peres and Virág 2006).
//!
//! Each eigenvector of K is chosen with its eigenvalue as the probability. The items are then drawn from the
//! projection onto the chosen vectors. For samples of one size, the choice is conditioned on the number of
//! vectors.

use nalgebra::DVector;
use pm_types::{Cancelled, Monitor, Subset};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::{Process, Spectrum};
use crate::Error;
use crate::dense::{self, Matrix, rounding_error};
use crate::eigen::eigen;

/// An endless sequence of independent samples. A sample of k items takes O(n·k²) operations.
#[derive(Clone, Debug)]
#[must_use]
pub struct Samples {
    probabilities: Vec<f64>,
    vectors: Matrix,
    /// For samples of one size, entry (l, i) is the log-probability that exactly l of the first i vectors are
    /// chosen.
    ln_counts: Option<Matrix>,
    rng: ClonableRng,
}

/// A copy continues with the same numbers. The generator itself has no `Clone`.
#[derive(Debug)]
struct ClonableRng(ChaCha8Rng);

impl Clone for ClonableRng {
    fn clone(&self) -> Self {
        Self(ChaCha8Rng::deserialize_state(&self.0.serialize_state()))
    }
}

impl Process {
    /// Samples of any size. The same seed gives the same ones.
    pub fn samples(&self, seed: u64) -> Samples {
        Monitor::without(|monitor| self.scaled_samples(1.0, seed, monitor))
    }

    /// The same, under the monitor of the process.
    ///
    /// # Errors
    /// If the monitor stops the call.
    pub fn try_samples(&self, seed: u64) -> Result<Samples, Cancelled> {
        self.scaled_samples(1.0, seed, &self.monitor)
    }

    /// Samples of one size, with probabilities in proportion to those of the process.
    ///
    /// # Errors
    /// If no set of this size is possible, or the monitor stops the call.
    pub fn samples_of_size(&self, size: usize, seed: u64) -> Result<Samples, Error> {
        self.check_size(size)?;
        // Every multiple of L gives the same distribution. This one puts the decisive eigenvalues of K near
        // 1/2.
        let scale = match &self.spectrum {
            Spectrum::Likelihood(factor) if factor.rank() > 0 => factor.column_magnitude(size.max(1) - 1),
            _ => 1.0,
        };
        let samples = self.scaled_samples(scale, seed, &self.monitor)?;
        let ln_counts = ln_counts(&samples.probabilities, size);
        if size > 0 && ln_counts[(size, self.n())] == f64::NEG_INFINITY {
            return Err(self.impossible(size));
        }
        Ok(Samples { ln_counts: Some(ln_counts), ..samples })
    }

    /// Samples from the process, with its likelihood kernel divided by `scale`².
    fn scaled_samples(&self, scale: f64, seed: u64, monitor: &Monitor) -> Result<Samples, Cancelled> {
        let eigen = match &self.spectrum {
            Spectrum::Likelihood(factor) => {
                eigen(&dense::gram(&factor.to_marginal(scale, monitor)?.0), monitor)?
            }
            Spectrum::Marginal(k) => eigen(k, monitor)?,
        };
        let snapped = |&value: &f64| {
            if value.min(1.0 - value) <= rounding_error(self.n()) { value.round() } else { value }
        };
        let probabilities = eigen.eigenvalues.iter().map(snapped).collect();
        Ok(Samples {
            probabilities,
            vectors: eigen.eigenvectors,
            ln_counts: None,
            rng: ClonableRng(ChaCha8Rng::seed_from_u64(seed)),
        })
    }
}

/// The table for [`Samples::ln_counts`], by the recurrence of the Poisson binomial distribution.
fn ln_counts(probabilities: &[f64], size: usize) -> Matrix {
    let mut table = Matrix::from_element(size + 1, probabilities.len() + 1, f64::NEG_INFINITY);
    table[(0, 0)] = 0.0;
    for (i, probability) in probabilities.iter().enumerate() {
        for count in 0..=size {
            let skipped = table[(count, i)] + (-probability).ln_1p();
            let taken =
                count.checked_sub(1).map_or(f64::NEG_INFINITY, |fewer| table[(fewer, i)] + probability.ln());
            let (high, low) = (skipped.max(taken), skipped.min(taken));
            table[(count, i + 1)] = if low.is_finite() { high + (low - high).exp().ln_1p() } else { high };
        }
    }
    table
}

impl Samples {
    fn choose_vectors(&mut self) -> Vec<usize> {
        let mut chosen = Vec::new();
        for (i, &probability) in self.probabilities.iter().enumerate().rev() {
            let probability = match &self.ln_counts {
                None => probability,
                Some(table) => match table.nrows() - 1 - chosen.len() {
                    0 => break,
                    wanted => (table[(wanted - 1, i)] + probability.ln() - table[(wanted, i + 1)]).exp(),
                },
            };
            if self.rng.0.random::<f64>() < probability {
                chosen.push(i);
            }
        }
        chosen
    }

    /// An index with a probability proportional to its weight.
    fn draw(&mut self, weights: &DVector<f64>) -> usize {
        let mut rest = self.rng.0.random::<f64>() * weights.sum();
        let passes = |&weight: &f64| {
            rest -= weight;
            rest < 0.0
        };
        weights.iter().position(passes).unwrap_or_else(|| weights.imax())
    }

    /// The next sample. It runs a Cholesky factorization of the projection, and draws each pivot with a
    /// probability proportional to its remaining diagonal entry.
    ///
    /// # Errors
    /// If `monitor` stops the call.
    pub fn try_next(&mut self, monitor: &Monitor) -> Result<Subset, Cancelled> {
        let chosen = self.choose_vectors();
        let basis = self.vectors.select_columns(&chosen);
        let mut weights = basis.map(|entry| entry * entry).column_sum();
        let mut factor = Matrix::zeros(basis.nrows(), chosen.len());
        let mut items = Vec::new();
        for step in 0..chosen.len() {
            monitor.report(step as u64, chosen.len() as u64)?;
            let item = self.draw(&weights);
            let mut column = &basis * basis.row(item).transpose();
            let earlier = factor.columns(0, step);
            column.gemv(-1.0, &earlier, &earlier.row(item).transpose(), 1.0);
            column /= weights[item].sqrt();
            weights.zip_apply(&column, |weight, entry| *weight = (*weight - entry * entry).max(0.0));
            weights[item] = 0.0;
            factor.set_column(step, &column);
            items.push(item);
        }
        Ok(items.into_iter().collect())
    }
}

impl Iterator for Samples {
    type Item = Subset;

    fn next(&mut self) -> Option<Subset> {
        self.try_next(&Monitor::default()).ok()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }
}

#[test]
fn a_copy_continues_with_the_same_samples() {
    let kernel = crate::MarginalKernel::new(&(ndarray::Array2::eye(7) / 2.0)).unwrap();
    let mut samples = Process::from(&kernel).samples(1);
    samples.nth(2);
    assert!(samples.clone().take(20).eq(samples.take(20)));
}
