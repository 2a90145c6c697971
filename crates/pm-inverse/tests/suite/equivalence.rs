//! Equivalence against a comparison of all minors.

use ndarray::Array2;
use pm_core::principal_minors;
use pm_inverse::{Matrix, Number, Rational, Subset, Verdict};
use proptest::prelude::*;

use crate::general::{random, square};

fn equivalent(a: &Matrix, b: &Matrix) -> Result<pm_inverse::Equivalence, pm_inverse::Error> {
    match (a, b) {
        (Matrix::Exact(a), Matrix::Exact(b)) => pm_inverse::equivalent(a, b),
        _ => pm_inverse::equivalent(&a.to_real().unwrap(), &b.to_real().unwrap()),
    }
}

fn both_arithmetics(a: &Array2<i64>) -> [Matrix; 2] {
    [Matrix::Exact(a.mapv(Rational::from)), Matrix::Real(a.mapv(|entry| entry as f64 / 10.0))]
}

proptest! {
    #[test]
    fn a_witness_differs_and_its_subsets_do_not(a in square(1..=6, prop_oneof![Just(0), -2..=2_i64]), i in 0..6_usize, j in 0..6_usize) {
        let mut b = a.t().to_owned();
        b[[i % a.nrows(), j % a.nrows()]] += 1;
        let [left, right] = [&a, &b].map(|a| principal_minors(&a.mapv(Rational::from)).unwrap());
        for (a, b) in both_arithmetics(&a).iter().zip(&both_arithmetics(&b)) {
            match equivalent(a, b)?.verdict {
                Verdict::Fails(witness) => {
                    let within = left.iter().filter(|(subset, _)| subset.iter().all(|i| witness.subset.contains(i)));
                    for (subset, minor) in within {
                        prop_assert_eq!(Some(minor) != right.get(&subset), subset == witness.subset);
                    }
                }
                verdict => prop_assert!(verdict == Verdict::Holds && left == right),
            }
        }
    }
}

#[test]
fn a_planted_similarity_is_found_in_any_units() {
    let (b, d) = (random(60, 1), |i: usize| 10_f64.powi(i as i32 % 9 - 4) * [1.0, -3.0][i % 2]);
    let a = Array2::from_shape_fn(b.dim(), |(i, j)| d(i) * b[[j, i]] / d(j));
    let similarity = equivalent(&Matrix::Real(a), &Matrix::Real(b)).unwrap().similarity.unwrap();
    assert!(similarity.transposed);
    for (i, found) in similarity.diagonal.iter().enumerate() {
        assert!(matches!(found, Number::Real(found) if (found * d(0) / d(i) - 1.0).abs() < 1e-12));
    }
}

#[test]
fn a_long_cycle_is_the_witness_at_any_order() {
    let ring = |weight: i64| {
        Array2::from_shape_fn((50, 50), |(i, j)| match (i, j) {
            (39, 0) => weight,
            _ => i64::from(j == i + 1),
        })
    };
    for (a, b) in both_arithmetics(&ring(1)).iter().zip(&both_arithmetics(&ring(2))) {
        assert_eq!(
            equivalent(a, b).unwrap().verdict.witness().map(|witness| &witness.subset),
            Some(&Subset::from_iter(0..40))
        );
    }
}

#[test]
fn one_block_may_be_transposed_alone() {
    let a = Array2::from_shape_fn((40, 40), |(i, j)| {
        if i >= 20 && j < 20 { 0 } else { ((i * i + 3 * j * j * j + i * j) % 11) as i64 - 5 }
    });
    let b = Array2::from_shape_fn((40, 40), |(i, j)| if i < 20 && j < 20 { a[[j, i]] } else { a[[i, j]] });
    for (a, b) in both_arithmetics(&a).iter().zip(&both_arithmetics(&b)) {
        let answer = equivalent(a, b).unwrap();
        assert_eq!((answer.verdict, answer.similarity), (Verdict::Holds, None));
    }
}

#[test]
fn a_zero_row_differs_from_a_tiny_row() {
    let (zero, tiny) = (Matrix::Real(ndarray::array![[0.0]]), Matrix::Real(ndarray::array![[1e-20]]));
    assert!(equivalent(&zero, &tiny).unwrap().verdict.witness().is_some());
    assert!(equivalent(&tiny, &zero).unwrap().verdict.witness().is_some());
}

fn kernel(n: usize, step: f64) -> Array2<f64> {
    Array2::from_shape_fn((n, n), |(i, j)| (-(step * i.abs_diff(j) as f64).powi(2) / 2.0).exp())
}

fn cycle(n: usize, diagonal: f64, edge: f64) -> Array2<f64> {
    Array2::from_shape_fn((n, n), |(i, j)| if i == j { diagonal } else { edge * f64::from(j == (i + 1) % n) })
}

fn with_entry(a: &Array2<f64>, position: [usize; 2], factor: f64) -> Array2<f64> {
    let mut b = a.clone();
    b[position] *= factor;
    b
}

/// The witness's subset, or `None` for a yes. It must be the same after a similarity, and in either order.
#[track_caller]
fn differing_subset(a: &Array2<f64>, b: &Array2<f64>, tolerance: f64) -> Option<Vec<usize>> {
    let comparer = pm_inverse::Comparer::new().tolerance(pm_inverse::Tolerance::new(tolerance).unwrap());
    let unit = |i: usize| 10_f64.powi((i * i % 13) as i32 - 6) * [1.0, -3.0][i % 2];
    let similar = Array2::from_shape_fn(b.dim(), |(i, j)| b[[i, j]] * (unit(i) / unit(j)));
    let found = [(a, b), (a, &similar), (&similar, a)].map(|(a, b)| {
        let answer = comparer.equivalent(a, b).unwrap();
        assert_ne!(answer.verdict, Verdict::Undecided);
        answer.verdict.witness().map(|witness| {
            let exact = |a: &Array2<f64>| {
                let part =
                    a.select(ndarray::Axis(0), &witness.subset).select(ndarray::Axis(1), &witness.subset);
                pm_exact::determinant(&part).unwrap()
            };
            assert!(witness.left != witness.right && exact(a) != exact(b));
            witness.subset.to_vec()
        })
    });
    assert!(found[0] == found[1] && found[0] == found[2], "{found:?}");
    found[0].clone()
}

#[test]
fn a_changed_entry_of_a_kernel_shows_in_a_pair_and_a_negligible_one_nowhere() {
    let a = kernel(40, 1.0);
    assert_eq!(differing_subset(&a, &with_entry(&a, [20, 23], 2.0), 1e-9), Some(vec![20, 23]));
    for n in [12, 30] {
        let a = kernel(n, 3.0);
        let a = &a / &a.sum_axis(ndarray::Axis(1)).insert_axis(ndarray::Axis(1));
        assert_eq!(
            differing_subset(&a, &a.mapv(|entry| if entry < 1e-30 { 0.0 } else { entry }), 1e-9),
            None
        );
    }
}

#[test]
fn a_cycle_counts_by_its_effect_on_the_determinant() {
    for n in [7, 20] {
        let weak = cycle(n, 1.0, 0.01);
        assert_eq!(differing_subset(&weak, &with_entry(&weak, [0, 1], -1.0), 1e-9), None);
    }
    let weak = cycle(7, 1.0, 0.01);
    assert_eq!(differing_subset(&weak, &with_entry(&weak, [0, 1], -1.0), 1e-15), Some((0..7).collect()));
    // The second determinant is outside the range of floats.
    for edge in [0.5, 1e-9] {
        let shift = cycle(55, 0.0, edge);
        assert_eq!(differing_subset(&shift, &with_entry(&shift, [7, 8], 1.2), 1e-9), Some((0..55).collect()));
    }
}

#[test]
fn triangular_matrices_are_compared_by_their_diagonals() {
    let [a, b] = [1, 2].map(|seed| {
        let entries = random(60, seed);
        Array2::from_shape_fn(
            (60, 60),
            |(i, j)| if i < j { entries[[i, j]] } else { f64::from(i == j) * 0.01 },
        )
    });
    assert_eq!(differing_subset(&a, &b, 1e-9), None);
    assert_eq!(differing_subset(&a, &with_entry(&b, [50, 50], 1.001), 1e-9), Some(vec![50]));
}

#[test]
fn entries_that_agree_to_the_tolerance_are_equivalent_with_a_diagonal_that_shows_it() {
    let pair = [ndarray::array![[1.0, 2.0], [3.0, 4.0]], ndarray::array![[1.0, 2.001], [3.002, 4.0]]];
    assert_eq!(differing_subset(&pair[0], &pair[1], 1e-3), None);
    for (seed, n) in (0..).zip([3, 8, 17, 40]) {
        for tolerance in [1e-9, 1e-3, 0.1] {
            let a = random(n, seed);
            let errors = random(n, seed + 10).mapv(|entry| 1.0 + 0.99 * tolerance * entry.signum());
            let b = Array2::from_shape_fn((n, n), |(i, j)| {
                a[[i, j]] * errors[[i, j]] * (1.0 + i as f64) / (1.0 + j as f64)
            });
            assert_eq!(differing_subset(&a, &b, tolerance), None);
            let comparer =
                pm_inverse::Comparer::new().tolerance(pm_inverse::Tolerance::new(tolerance).unwrap());
            let diagonal = comparer.equivalent(&a, &b).unwrap().similarity.unwrap().diagonal;
            let d =
                |i: usize| if let Number::Real(entry) = diagonal[i] { entry } else { panic!("{diagonal:?}") };
            for ((i, j), &entry) in a.indexed_iter() {
                let moved = d(i) * b[[i, j]] / d(j);
                assert!((moved - entry).abs() <= 1.0001 * tolerance * entry.abs().max(moved.abs()));
            }
        }
    }
}
