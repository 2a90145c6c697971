//! Test matrices and the naive oracle.

use ndarray::{Array2, ArrayRef2, Axis};
use pm_core::{Rational, Selection, Subset};
use pm_types::Real;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};

/// Entries that are uniform between −1 and 1.
pub fn random(n: usize, seed: u64) -> Array2<f64> {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(seed);
    Array2::from_shape_simple_fn((n, n), || rng.random_range(-1.0..1.0))
}

/// Matrices of integers with the structures that the float kernels treat in ways of their own. Floats hold
/// their entries exactly.
pub fn structured(n: usize, seed: u64) -> Vec<(&'static str, Array2<i64>)> {
    let a = random(n, seed).mapv(|entry| (entry * 1000.0).round() as i64);
    let (other, identity) = (random(n, !seed), Array2::<i64>::eye(n));
    let kept = |keeps: &dyn Fn(usize, usize) -> bool| {
        Array2::from_shape_fn((n, n), |(i, j)| if keeps(i, j) { a[[i, j]] } else { 0 })
    };
    let weights = kept(&|i, j| i != j).mapv(i64::abs);
    let laplacian = Array2::from_diag(&weights.sum_axis(Axis(1))) - weights;
    let factor = a.slice(ndarray::s![.., ..n.saturating_sub(2)]);
    vec![
        ("general", a.clone()),
        ("definite", a.dot(&a.t()) + &identity * 100_000),
        ("nullity two", factor.dot(&factor.t())),
        ("dominant", &a + &identity * (2000 * n as i64)),
        ("M-matrix", &laplacian + &identity),
        ("Laplacian", laplacian),
        ("zero diagonal", kept(&|i, j| i != j)),
        ("tiny diagonal", kept(&|i, j| i != j) * 1_000_000 + &identity),
        ("skew", &a - &a.t()),
        ("sparse", kept(&|i, j| other[[i, j]] > 0.3)),
        ("saddle point", kept(&|i, j| i.min(j) < n / 2)),
        ("signs", a.mapv(i64::signum)),
    ]
}

/// The relative error of a float, which is infinite if it stands for zero and is not.
pub fn relative_error(found: f64, expected: &Rational) -> f64 {
    let expected = pm_types::Wide::from(expected).to_float();
    if found == expected { 0.0 } else { (found / expected - 1.0).abs() }
}

pub fn submatrix<T: Clone>(a: &ArrayRef2<T>, subset: &[usize]) -> Array2<T> {
    a.select(Axis(0), subset).select(Axis(1), subset)
}

pub fn exact_minor<T: Real + Clone>(a: &ArrayRef2<T>, subset: &[usize]) -> Rational {
    pm_exact::determinant(&submatrix(a, subset)).unwrap()
}

pub fn subsets(n: usize) -> impl Iterator<Item = Subset> {
    (1..1 << n).map(Subset::from_index)
}

/// Every principal minor, from machine integers.
pub fn naive_minors(a: &Array2<i64>) -> Vec<i128> {
    let a = a.mapv(i128::from);
    subsets(a.nrows())
        .map(|subset| pm_exact::generic::determinant(&submatrix(&a, &subset)).unwrap())
        .collect()
}

pub fn filled<T: Clone + std::fmt::Debug>(
    rows: usize,
    cols: usize,
    entry: impl Strategy<Value = T>,
) -> impl Strategy<Value = Array2<T>> {
    prop::collection::vec(entry, rows * cols)
        .prop_map(move |entries| Array2::from_shape_vec((rows, cols), entries).unwrap())
}

/// Dense, mostly zero, hollow, of low rank, or positive definite, with small entries.
pub fn of_order(n: usize) -> impl Strategy<Value = Array2<i64>> {
    let low_rank =
        (0..=3_usize).prop_flat_map(move |rank| (filled(n, rank, -2..=2_i64), filled(rank, n, -2..=2_i64)));
    prop_oneof![
        filled(n, n, -9..=9_i64),
        filled(n, n, prop_oneof![3 => Just(0), 1 => -2..=2_i64]),
        filled(n, n, -1..=1_i64).prop_map(|a| &a - &Array2::from_diag(&a.diag())),
        low_rank.prop_map(|(left, right)| left.dot(&right)),
        filled(n, n, -1..=1_i64).prop_map(move |a| a.dot(&a.t()) + Array2::<i64>::eye(n)),
    ]
}

/// Orders on both sides of the smallest tree and of one chunk.
pub fn integer_matrices() -> impl Strategy<Value = Array2<i64>> {
    (0..=13_usize).prop_flat_map(of_order)
}

/// A matrix with a selection that fits it.
pub fn with_selection() -> impl Strategy<Value = (Array2<i64>, Selection)> {
    (1..=13_usize).prop_flat_map(|n| {
        let listed = prop::collection::vec(1..1_u64 << n, 0..40);
        let selection = prop_oneof![
            Just(Selection::all()),
            (1..=n).prop_map(Selection::order),
            (1..=n + 1).prop_map(Selection::max_order),
            listed.prop_map(|indices| Selection::listed(indices.into_iter().map(Subset::from_index))),
        ];
        (of_order(n), selection)
    })
}

pub fn naive_selected(a: &Array2<i64>, selection: &Selection) -> Vec<(Subset, i128)> {
    let all = naive_minors(a);
    let with_minor = |subset: Subset| (subset.clone(), all[subset.to_index().unwrap() as usize - 1]);
    selection.subsets(a.nrows()).unwrap().map(with_minor).collect()
}

/// Hadamard's bound on a minor from its whole columns: what a pivoted kernel's error is relative to.
pub fn column_bound(a: &Array2<i64>, subset: &[usize]) -> f64 {
    subset
        .iter()
        .map(|&j| a.column(j).iter().map(|&entry| (entry * entry) as f64).sum::<f64>().sqrt().max(1.0))
        .product()
}
