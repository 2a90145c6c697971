//! Seeded symmetric matrices on graphs of several shapes.

use ndarray::{Array2, Axis};
use num_traits::Zero;
use pm_symmetric::{Complex64, Matrix, Rational, Solution};
use proptest::prelude::*;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

pub type Seeded = rand::rngs::ChaCha8Rng;

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2015),
        failure_persistence: None,
        ..Default::default()
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Path,
    Tree,
    Cycle,
    Grid,
    Complete,
    Sparse,
}

pub fn shapes() -> impl Strategy<Value = Shape> {
    prop::sample::select(
        &[Shape::Path, Shape::Tree, Shape::Cycle, Shape::Grid, Shape::Complete, Shape::Sparse][..],
    )
}

/// The vertices are shuffled. `entry` is told whether it is on the diagonal.
pub fn planted<T: Clone + Zero>(
    shape: Shape,
    n: usize,
    seed: u64,
    mut entry: impl FnMut(&mut Seeded, bool) -> T,
) -> Array2<T> {
    let rng = &mut Seeded::seed_from_u64(seed);
    let (mut a, width) = (Array2::zeros((n, n)), n.isqrt().max(1));
    for j in 0..n {
        let parent = rng.random_range(0..j.max(1));
        a[[j, j]] = entry(rng, true);
        for i in 0..j {
            let is_edge = match shape {
                Shape::Path => j == i + 1,
                Shape::Tree => i == parent,
                Shape::Cycle => j == i + 1 || (i, j) == (0, n - 1),
                Shape::Grid => j == i + width || (j == i + 1 && j % width != 0),
                Shape::Complete => true,
                Shape::Sparse => rng.random_range(0..n) < 3,
            };
            if is_edge {
                a[[i, j]] = entry(rng, false);
                a[[j, i]] = a[[i, j]].clone();
            }
        }
    }
    let mut order: Vec<usize> = (0..n).collect();
    order.shuffle(rng);
    a.select(Axis(0), &order).select(Axis(1), &order)
}

pub fn coin(rng: &mut Seeded) -> f64 {
    if rng.random() { 1.0 } else { -1.0 }
}

/// Diagonal entries are often zero, and the matrix is often singular.
pub fn integers(shape: Shape, n: usize, seed: u64) -> Array2<i64> {
    planted(shape, n, seed, |rng, on_diagonal| {
        if on_diagonal { rng.random_range(-1..=1) } else { rng.random_range(1..=3) * coin(rng) as i64 }
    })
}

pub fn fractions(shape: Shape, n: usize, seed: u64) -> Array2<Rational> {
    let mut a = integers(shape, n, seed).mapv(Rational::from);
    a.indexed_iter_mut().for_each(|((i, j), entry)| *entry /= Rational::from(1 + (i + j) % 3));
    a
}

pub fn real(shape: Shape, n: usize, seed: u64) -> Array2<f64> {
    planted(shape, n, seed, |rng, _| rng.random_range(0.5..1.0) * coin(rng))
}

pub fn complex(shape: Shape, n: usize, seed: u64) -> Array2<Complex64> {
    planted(shape, n, seed, |rng, _| {
        Complex64::from_polar(rng.random_range(0.5..1.0), rng.random_range(-3.1..3.1))
    })
}

/// Row and column i times `units[i]`.
pub fn in_units(a: &Array2<f64>, units: &[f64]) -> Array2<f64> {
    Array2::from_shape_fn(a.dim(), |(i, j)| a[[i, j]] * (units[i] * units[j]))
}

pub fn units(n: usize, decades: f64, seed: u64) -> Vec<f64> {
    let rng = &mut Seeded::seed_from_u64(seed);
    (0..n).map(|_| 10_f64.powf(rng.random_range(-decades..=decades))).collect()
}

#[track_caller]
pub fn real_matrix(solution: &Solution) -> &Array2<f64> {
    match solution.outcome.matrix() {
        Some(Matrix::Real(a)) => a,
        _ => panic!("{solution:?}"),
    }
}

/// The same zeros, and the other entries within `error`.
#[track_caller]
pub fn assert_near<T: Copy + Into<Complex64> + std::fmt::Debug>(
    found: &Array2<T>,
    expected: &Array2<T>,
    error: f64,
) {
    for (position, &entry) in expected.indexed_iter() {
        let (found_entry, entry): (Complex64, Complex64) = (found[position].into(), entry.into());
        let same_zeros = position.0 == position.1 || found_entry.is_zero() == entry.is_zero();
        assert!(
            (found_entry - entry).norm() <= error && same_zeros,
            "at {position:?}: {found_entry} for {entry}"
        );
    }
}
