//! Seeded random matrices, and matrices read from files.

use std::path::Path;

use ndarray::Array2;
use pm_io::read::{Arithmetic, Document, Options, Typed};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

pub type Rng = rand::rngs::ChaCha8Rng;

pub fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub fn gaussian(rows: usize, cols: usize, rng: &mut Rng) -> Array2<f64> {
    Array2::from_shape_simple_fn((rows, cols), || rng.sample(StandardNormal))
}

/// A positive definite matrix: the sample covariance of 2n Gaussian vectors.
pub fn definite(n: usize, rng: &mut Rng) -> Array2<f64> {
    let samples = gaussian(n, 2 * n, rng);
    Array2::from_shape_fn((n, n), |(i, j)| samples.row(i).dot(&samples.row(j)) / (2 * n) as f64)
}

/// A matrix of uniform random integers from −`largest` to `largest`.
pub fn integers(n: usize, largest: i64, rng: &mut Rng) -> Array2<i64> {
    Array2::from_shape_simple_fn((n, n), || rng.random_range(-largest..=largest))
}

pub fn read_real(path: &Path) -> anyhow::Result<Array2<f64>> {
    match Document::open(path, Options::default())?.square_matrix()?.typed(Some(Arithmetic::Float))? {
        Typed::Real(a) => Ok(a),
        _ => anyhow::bail!("{} is not real", path.display()),
    }
}
