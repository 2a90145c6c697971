//! Exact samples: choose eigenvectors of K, then items from the projection that they span
//! (Hough, Krishnapur, Peres and Virág 2006). For one size, the choice is conditioned on their number.

use nalgebra::DVector;
use pm_types::{Cancelled, Monitor, Subset};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Process, Spectrum};
use crate::Error;
use crate::dense::{self, Matrix, noise};
use crate::eigen::eigen;

/// An endless sequence of independent samples. One of k items takes O(n·k²) operations.
#[derive(Clone, Debug)]
#[must_use]
pub struct Samples {
    chances: Vec<f64>,
    vectors: Matrix,
    /// For one size: entry (l, i) is the logarithm of the chance that exactly l of the first i vectors are chosen.
    ln_counts: Option<Matrix>,
    rng: ChaCha8Rng,
}

impl Process {
    /// Samples of any size. The same seed gives the same ones.
    pub fn samples(&self, seed: u64) -> Samples {
        Monitor::without(|monitor| self.samples_in_unit(1.0, seed, monitor))
    }

    /// The same, under the monitor of the process.
    ///
    /// # Errors
    /// If the monitor stops the call.
    pub fn try_samples(&self, seed: u64) -> Result<Samples, Cancelled> {
        self.samples_in_unit(1.0, seed, &self.monitor)
    }

    /// Samples of one size, with chances in proportion to those of the process.
    ///
    /// # Errors
    /// If no set of this size is possible, or the monitor stops the call.
    pub fn samples_of_size(&self, size: usize, seed: u64) -> Result<Samples, Error> {
        self.check_size(size)?;
        // Any multiple of L will do. This one puts the eigenvalues that decide in the middle of [0, 1].
        let unit = match &self.spectrum {
            Spectrum::Likelihood(factor) if factor.rank() > 0 => factor.size(size.max(1) - 1),
            _ => 1.0,
        };
        let samples = self.samples_in_unit(unit, seed, &self.monitor)?;
        let ln_counts = ln_counts(&samples.chances, size);
        if size > 0 && ln_counts[(size, self.n())] == f64::NEG_INFINITY {
            return Err(self.impossible(size));
        }
        Ok(Samples { ln_counts: Some(ln_counts), ..samples })
    }

    fn samples_in_unit(&self, unit: f64, seed: u64, monitor: &Monitor) -> Result<Samples, Cancelled> {
        let eigen = match &self.spectrum {
            Spectrum::Likelihood(factor) => {
                eigen(&dense::gram(&factor.to_marginal(unit, monitor)?.0), monitor)?
            }
            Spectrum::Marginal(k) => eigen(k, monitor)?,
        };
        let snapped =
            |&value: &f64| if value.min(1.0 - value) <= noise(self.n()) { value.round() } else { value };
        let chances = eigen.eigenvalues.iter().map(snapped).collect();
        Ok(Samples {
            chances,
            vectors: eigen.eigenvectors,
            ln_counts: None,
            rng: ChaCha8Rng::seed_from_u64(seed),
        })
    }
}

fn ln_counts(chances: &[f64], size: usize) -> Matrix {
    let mut table = Matrix::from_element(size + 1, chances.len() + 1, f64::NEG_INFINITY);
    table[(0, 0)] = 0.0;
    for (i, chance) in chances.iter().enumerate() {
        for count in 0..=size {
            let left = table[(count, i)] + (-chance).ln_1p();
            let taken =
                count.checked_sub(1).map_or(f64::NEG_INFINITY, |fewer| table[(fewer, i)] + chance.ln());
            let (high, low) = (left.max(taken), left.min(taken));
            table[(count, i + 1)] = if low.is_finite() { high + (low - high).exp().ln_1p() } else { high };
        }
    }
    table
}

impl Samples {
    fn choose_vectors(&mut self) -> Vec<usize> {
        let mut chosen = Vec::new();
        for (i, &chance) in self.chances.iter().enumerate().rev() {
            let chance = match &self.ln_counts {
                None => chance,
                Some(table) => match table.nrows() - 1 - chosen.len() {
                    0 => break,
                    wanted => (table[(wanted - 1, i)] + chance.ln() - table[(wanted, i + 1)]).exp(),
                },
            };
            chosen.extend((self.rng.random::<f64>() < chance).then_some(i));
        }
        chosen
    }

    fn draw(&mut self, weights: &DVector<f64>) -> usize {
        let mut rest = self.rng.random::<f64>() * weights.sum();
        let passes = |&weight: &f64| {
            rest -= weight;
            rest < 0.0
        };
        weights.iter().position(passes).unwrap_or_else(|| weights.imax())
    }

    /// The next sample, by Cholesky's method on the projection, with each pivot drawn in proportion to what is left of it.
    ///
    /// # Errors
    /// If `monitor` stops the call.
    pub fn try_next(&mut self, monitor: &Monitor) -> Result<Subset, Cancelled> {
        let chosen = self.choose_vectors();
        let basis = self.vectors.select_columns(&chosen);
        let mut weights = basis.map(|entry| entry * entry).column_sum();
        let (mut done, mut items) = (Matrix::zeros(basis.nrows(), chosen.len()), Vec::new());
        for step in 0..chosen.len() {
            monitor.report(step as u64, chosen.len() as u64)?;
            let item = self.draw(&weights);
            let mut column = &basis * basis.row(item).transpose();
            let earlier = done.columns(0, step);
            column.gemv(-1.0, &earlier, &earlier.row(item).transpose(), 1.0);
            column /= weights[item].sqrt();
            weights.zip_apply(&column, |weight, entry| *weight = (*weight - entry * entry).max(0.0));
            weights[item] = 0.0;
            done.set_column(step, &column);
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
