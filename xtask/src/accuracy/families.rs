//! Families of matrices whose minors are hard to compute in floating point. Most have entries that span
//! many orders of magnitude. In their names, g stands for a standard Gaussian random entry.

use ndarray::{Array1, Array2, Axis};
use pm_types::Complex64;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;

use crate::matrices::{Rng, definite, gaussian, integers};

/// A name, and a function that draws a matrix of a given order.
pub type Family = (&'static str, fn(usize, &mut Rng) -> Array2<f64>);

pub const FAMILIES: &[Family] = &[
    ("Gaussian entries g", |n, rng| gaussian(n, n, rng)),
    ("covariance", definite),
    ("g with a tiny diagonal", |n, rng| weighted(n, rng, |i, j, _| if i == j { 1e-8 } else { 1.0 })),
    ("g to one decimal", |n, rng| gaussian(n, n, rng).mapv(|entry| (entry * 10.0).round() / 10.0)),
    ("g with a dominant diagonal", |n, rng| decaying(n, rng) + Array2::<f64>::eye(n) * 12.0),
    ("rank one plus 10⁻⁶·g", |n, rng| low_rank(n, 1, rng) + gaussian(n, n, rng) * 1e-6),
    ("rank three, rounded", |n, rng| low_rank(n, 3, rng)),
    ("rank three, integers", integers_of_rank_three),
    ("entries ±1", |n, rng| gaussian(n, n, rng).mapv(f64::signum)),
    ("skew-symmetric", skew),
    ("skew-symmetric plus 0.01·g", |n, rng| skew(n, rng) + gaussian(n, n, rng) * 0.01),
    ("g, times 0.03 in a leading block", |n, rng| {
        weighted(n, rng, |i, j, _| if i.max(j) < n / 3 { 0.03 } else { 1.0 })
    }),
    ("kernel on a grid − 1.5·I", |n, _| shifted_grid_kernel(n)),
    ("kernel − 1.5·I", |n, rng| kernel(&points(n, rng)) - Array2::<f64>::eye(n) * 1.5),
    ("kernel + 0.1·I", |n, rng| kernel(&points(n, rng)) + Array2::<f64>::eye(n) * 0.1),
    ("kernel, rows summing to 1", |n, rng| stochastic(kernel(&points(n, rng)))),
    ("kernel on clustered points", |n, rng| kernel(&clustered_points(n, 0.01, rng))),
    ("kernel with a repeated point", repeated_point_kernel),
    ("distances of clustered points", |n, rng| distances(&clustered_points(n, 1e-7, rng))),
    ("softmax of 8·g", |n, rng| stochastic(gaussian(n, n, rng).mapv(|entry| (8.0 * entry).exp()))),
    ("softmax of 4·g, zero diagonal", jump_chain),
    ("Markov matrix near the identity", lazy_chain),
    ("Laplacian, weights 10^(±8)", laplacian),
    ("g·10^(−3(i−j)²)", decaying),
    ("g·10^u, u uniform in ±12", |n, rng| weighted(n, rng, |_, _, rng| power_of_ten(12.0, rng))),
    ("g, times 10⁻¹² where i − j is even", |n, rng| {
        weighted(n, rng, |i, j, _| [1e-12, 1.0][(i + j) % 2])
    }),
    ("g, times 0.1 where i − j is even", |n, rng| weighted(n, rng, |i, j, _| [0.1, 1.0][(i + j) % 2])),
    ("g, times 10⁻¹⁷ at 65% of the entries", |n, rng| thinned(n, 1e-17, rng)),
    ("g, zero at 65% of the entries", |n, rng| thinned(n, 0.0, rng)),
    ("g, times 10⁻¹⁵ below the diagonal", |n, rng| {
        weighted(n, rng, |i, j, _| if i > j { 1e-15 } else { 1.0 })
    }),
    ("saddle point with a 10⁻¹⁰ block", saddle_point),
    ("g with two nearly equal rows and columns", nearly_repeated_rows_and_columns),
    ("Pascal", |n, _| Array2::from_shape_fn((n, n), |(i, j)| binomial(i + j, i))),
    ("Vandermonde", vandermonde),
    ("Hilbert", |n, _| Array2::from_shape_fn((n, n), |(i, j)| 1.0 / (i + j + 1) as f64)),
    ("Frank", |n, _| {
        Array2::from_shape_fn((n, n), |(i, j)| if i <= j + 1 { (n - i.max(j)) as f64 } else { 0.0 })
    }),
    ("companion, coefficients 10^(±10)", companion),
];

/// A Gaussian kernel: the entries exp(−(xᵢ − xⱼ)²/2).
pub fn kernel(points: &[f64]) -> Array2<f64> {
    distances(points).mapv(|distance| (-distance * distance / 2.0).exp())
}

pub fn shifted_grid_kernel(n: usize) -> Array2<f64> {
    kernel(&Vec::from_iter((0..n).map(|i| i as f64))) - Array2::<f64>::eye(n) * 1.5
}

fn distances(points: &[f64]) -> Array2<f64> {
    Array2::from_shape_fn((points.len(), points.len()), |(i, j)| (points[i] - points[j]).abs())
}

pub fn points(n: usize, rng: &mut Rng) -> Vec<f64> {
    (0..n).map(|_| rng.random_range(0.0..31.0)).collect()
}

fn clustered_points(n: usize, spread: f64, rng: &mut Rng) -> Vec<f64> {
    (0..n).map(|i| 5.0 * (3 * i / n) as f64 + spread * rng.sample::<f64, _>(StandardNormal)).collect()
}

fn repeated_point_kernel(n: usize, rng: &mut Rng) -> Array2<f64> {
    let mut points = points(n, rng);
    points[n - 1] = points[n / 2];
    kernel(&points)
}

fn stochastic(a: Array2<f64>) -> Array2<f64> {
    &a / &a.sum_axis(Axis(1)).insert_axis(Axis(1))
}

/// Gaussian entries, each multiplied by its weight.
fn weighted(n: usize, rng: &mut Rng, weight: impl Fn(usize, usize, &mut Rng) -> f64) -> Array2<f64> {
    Array2::from_shape_fn((n, n), |(i, j)| rng.sample::<f64, _>(StandardNormal) * weight(i, j, rng))
}

fn power_of_ten(largest_exponent: f64, rng: &mut Rng) -> f64 {
    10_f64.powf(rng.random_range(-largest_exponent..largest_exponent))
}

fn decaying(n: usize, rng: &mut Rng) -> Array2<f64> {
    weighted(
        n,
        rng,
        |i, j, _| if i.abs_diff(j) < 10 { 10_f64.powi(-3 * i.abs_diff(j).pow(2) as i32) } else { 0.0 },
    )
}

fn thinned(n: usize, factor: f64, rng: &mut Rng) -> Array2<f64> {
    weighted(n, rng, |_, _, rng| if rng.random_bool(0.65) { factor } else { 1.0 })
}

fn low_rank(n: usize, rank: usize, rng: &mut Rng) -> Array2<f64> {
    gaussian(n, rank, rng).dot(&gaussian(rank, n, rng))
}

fn integers_of_rank_three(n: usize, rng: &mut Rng) -> Array2<f64> {
    let [left, right] = [(); 2].map(|()| integers(n, 20, rng).mapv(|entry| entry as f64));
    left.select(Axis(1), &[0, 1, 2]).dot(&right.select(Axis(0), &[0, 1, 2]))
}

fn skew(n: usize, rng: &mut Rng) -> Array2<f64> {
    let a = gaussian(n, n, rng);
    &a - &a.t()
}

fn jump_chain(n: usize, rng: &mut Rng) -> Array2<f64> {
    let mut weights = gaussian(n, n, rng).mapv(|entry| (4.0 * entry).exp());
    weights.diag_mut().fill(0.0);
    stochastic(weights)
}

fn lazy_chain(n: usize, rng: &mut Rng) -> Array2<f64> {
    let rates = weighted(n, rng, |i, j, _| 1e-4_f64.powi(i.abs_diff(j) as i32)).mapv(f64::abs);
    stochastic(rates + Array2::<f64>::eye(n))
}

fn laplacian(n: usize, rng: &mut Rng) -> Array2<f64> {
    let weights = Array2::from_shape_fn((n, n), |(i, j)| if i == j { 0.0 } else { power_of_ten(8.0, rng) });
    Array2::from_diag(&weights.sum_axis(Axis(1))) - weights
}

fn saddle_point(n: usize, rng: &mut Rng) -> Array2<f64> {
    let a = weighted(n, rng, |i, j, _| if i.min(j) >= n / 2 { 1e-10 } else { 1.0 });
    &a + &a.t()
}

/// Two nearly equal rows and two nearly equal columns. The only large cofactors and the only tiny entries
/// lie where they cross.
fn nearly_repeated_rows_and_columns(n: usize, rng: &mut Rng) -> Array2<f64> {
    let mut a = gaussian(n, n, rng);
    a[[0, 2]] = 0.0;
    let row = &a.row(0) + &gaussian(1, n, rng).row(0) * 1e-5;
    a.row_mut(1).assign(&row);
    let column = &a.column(2) + &gaussian(1, n, rng).row(0) * 1e-5;
    a.column_mut(3).assign(&column);
    a
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1, |product: u128, i| product * (n - i) as u128 / (i + 1) as u128) as f64
}

fn vandermonde(n: usize, rng: &mut Rng) -> Array2<f64> {
    let nodes: Vec<f64> = (0..n).map(|_| rng.random_range(0.0..4.0)).collect();
    Array2::from_shape_fn((n, n), |(i, j)| nodes[i].powi(j as i32))
}

fn companion(n: usize, rng: &mut Rng) -> Array2<f64> {
    Array2::from_shape_fn(
        (n, n),
        |(i, j)| if i == 0 { power_of_ten(10.0, rng) } else { f64::from(i == j + 1) },
    )
}

/// Permutes the indices, and multiplies each row and each column by a random factor from 10⁻⁴ to 10⁴.
pub fn permuted_and_scaled(a: &Array2<f64>, rng: &mut Rng) -> Array2<f64> {
    let mut indices = Vec::from_iter(0..a.nrows());
    indices.shuffle(rng);
    let [rows, cols] = [(); 2].map(|()| Array1::from_shape_simple_fn(a.nrows(), || power_of_ten(4.0, rng)));
    Array2::from_shape_fn(a.dim(), |(i, j)| rows[i] * a[[indices[i], indices[j]]] * cols[j])
}

/// Multiplies each row and each column by a random phase, which preserves the moduli of all minors.
pub fn with_random_phases(a: &Array2<f64>, rng: &mut Rng) -> Array2<Complex64> {
    let [rows, cols] = [(); 2].map(|()| Array1::from_shape_simple_fn(a.nrows(), || phase(rng)));
    Array2::from_shape_fn(a.dim(), |(i, j)| rows[i] * a[[i, j]] * cols[j])
}

/// Multiplies entry (j,k) by i^(j−k)·(1 + 2i). The first factor is a diagonal similarity, and neither
/// product is rounded, so a minor that is zero stays zero.
pub fn exactly_complex(a: &Array2<f64>) -> Array2<Complex64> {
    let unit = |power: usize| [Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I][power % 4];
    Array2::from_shape_fn(a.dim(), |(i, j)| unit(i + 3 * j) * Complex64::new(1.0, 2.0) * a[[i, j]])
}

fn phase(rng: &mut Rng) -> Complex64 {
    Complex64::from_polar(1.0, rng.random_range(0.0..std::f64::consts::TAU))
}
