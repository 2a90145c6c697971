//! Processes and entropies against exact determinants, planted kernels and theorems.

mod entropy;
mod kernels;
mod learning;
mod process;

use ndarray::Array2;
use pm_types::{Rational, Subset, Wide};
use proptest::test_runner::{Config, RngSeed};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2015), failure_persistence: None, ..Config::default() }
}

/// A symmetric matrix with these eigenvalues, transformed by random rotations.
fn with_spectrum(eigenvalues: &[f64], seed: u64) -> Array2<f64> {
    let (n, mut rng) = (eigenvalues.len(), ChaCha8Rng::seed_from_u64(seed));
    let mut a = Array2::from_diag(&ndarray::arr1(eigenvalues));
    for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let (mut rotation, (sin, cos)) = (Array2::eye(n), rng.random_range(0.0..6.0_f64).sin_cos());
        (rotation[[i, i]], rotation[[j, j]], rotation[[i, j]], rotation[[j, i]]) = (cos, cos, sin, -sin);
        a = rotation.dot(&a).dot(&rotation.t());
    }
    (&a + &a.t()) / 2.0
}

fn exact(a: &Array2<f64>) -> Array2<Rational> {
    pm_types::to_rationals(a).unwrap()
}

fn determinant(a: &Array2<Rational>) -> Wide<f64> {
    Wide::from(&pm_exact::determinant(a).unwrap())
}

fn minor(a: &Array2<f64>, subset: &Subset) -> Wide<f64> {
    determinant(&exact(&a.select(ndarray::Axis(0), subset).select(ndarray::Axis(1), subset)))
}

fn largest_gap(a: &ndarray::ArrayRef2<f64>, b: &ndarray::ArrayRef2<f64>) -> f64 {
    assert!(a.iter().chain(b).all(|entry| entry.is_finite()));
    (a - b).fold(0.0, |most, gap| gap.abs().max(most))
}
