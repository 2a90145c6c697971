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
fn a_zero_row_differs_from_a_row_in_tiny_units() {
    let (zero, tiny) = (Matrix::Real(ndarray::array![[0.0]]), Matrix::Real(ndarray::array![[1e-20]]));
    assert!(equivalent(&zero, &tiny).unwrap().verdict.witness().is_some());
    assert!(equivalent(&tiny, &zero).unwrap().verdict.witness().is_some());
}
