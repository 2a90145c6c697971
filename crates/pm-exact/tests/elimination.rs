//! Tests elimination against the Laplace expansion, Descartes' rule of signs and matrices with known
//! minors.

use ndarray::{Array2, Axis, s};
use num_bigint::BigInt;
use num_rational::BigRational;
use pm_exact::modular::Prime;
use pm_exact::{Eliminator, determinant, generic, inertia, rank};
use pm_types::{Integer, Rational, Sign, Subset};
use proptest::prelude::*;

fn laplace(a: &Array2<Rational>) -> Rational {
    let n = a.nrows();
    if n == 0 {
        return Rational::ONE;
    }
    (0..n).rev().fold(Rational::ZERO, |later, j| {
        let others: Vec<usize> = (0..n).filter(|&other| other != j).collect();
        &a[[0, j]] * laplace(&a.slice(s![1.., ..]).select(Axis(1), &others)) - later
    })
}

fn principal(a: &Array2<Rational>, subset: &[usize]) -> Rational {
    laplace(&a.select(Axis(0), subset).select(Axis(1), subset))
}

fn fractions(max_order: usize) -> impl Strategy<Value = Array2<Rational>> {
    let entry = (prop_oneof![Just(0), -3..=3_i64], 1..=4_i64)
        .prop_map(|(p, q)| Rational::from(p) / Rational::from(q));
    (0..=max_order).prop_flat_map(move |n| {
        prop::collection::vec(entry.clone(), n * n)
            .prop_map(move |v| Array2::from_shape_vec((n, n), v).unwrap())
    })
}

/// Symmetric matrices, half of them with a zero diagonal.
fn symmetric() -> impl Strategy<Value = Array2<Rational>> {
    (fractions(6), any::<bool>()).prop_map(|(a, hollow)| {
        let entry = |(i, j): (usize, usize)| {
            if hollow && i == j { Rational::ZERO } else { a[[i.max(j), i.min(j)]].clone() }
        };
        Array2::from_shape_fn(a.dim(), entry)
    })
}

/// L·D·U with unit triangular factors, whose leading minors are the products of D.
fn planted(diagonal: &[i64], fill: &[i64]) -> Array2<i64> {
    let n = diagonal.len();
    let factor = |i: usize, j: usize| if i == j { 1 } else { fill[i * n + j] };
    Array2::from_shape_fn((n, n), |(i, j)| {
        (0..=i.min(j)).map(|k| factor(i, k) * diagonal[k] * factor(k, j)).sum()
    })
}

proptest! {
    #[test]
    fn determinant_is_the_laplace_expansion(a in fractions(6)) {
        let expected = laplace(&a);
        prop_assert_eq!(&determinant(&a)?, &expected);
        prop_assert_eq!(&determinant(&a.t())?, &expected);
        let foreign = a.map(|entry| entry.to_string().parse::<BigRational>().unwrap());
        prop_assert_eq!(generic::determinant(&foreign)?.to_string(), expected.to_string());
    }

    #[test]
    fn inertia_follows_descartes_rule(a in symmetric()) {
        // det(xI + A) has the sums of principal minors as coefficients, and real roots.
        let n = a.nrows();
        let mut sums = vec![Rational::ZERO; n + 1];
        for subset in (0..1 << n).map(Subset::from_index) {
            sums[subset.len()] += principal(&a, &subset);
        }
        let true_rank = sums.iter().rposition(|sum| !sum.is_zero()).unwrap();
        let signs: Vec<Sign> = sums.iter().map(Sign::of).filter(|&sign| sign != Sign::Zero).collect();
        let negative = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let found = inertia(&a)?;
        prop_assert_eq!((found.positive, found.negative, found.zero), (true_rank - negative, negative, n - true_rank));
        prop_assert_eq!(rank(&a)?, true_rank);
        match Eliminator::new().negative_principal_subset(&a)? {
            Some(subset) => prop_assert!(principal(&a, &subset) < Rational::ZERO),
            None => prop_assert_eq!(negative, 0),
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn large_matrices_have_their_planted_minors(
        diagonal in prop::collection::vec(-40..=40_i64, 30),
        fill in prop::collection::vec(-999..=999_i64, 900),
    ) {
        let a = planted(&diagonal, &fill);
        let product = |len: usize| Rational::from(diagonal[..len].iter().map(|&d| Integer::from(d)).product::<Integer>());
        let len = diagonal.iter().position(|&d| d == 0).map_or(30, |zero| zero + 1);
        prop_assert_eq!(Eliminator::new().leading_minors(&a)?, (1..=len).map(product).collect::<Vec<_>>());
        // Reversing 30 rows is an odd permutation.
        prop_assert_eq!(determinant(&a.slice(s![..;-1, ..]))?, -product(30));
        prop_assert_eq!(generic::determinant(&a.mapv(BigInt::from))?.to_string(), product(30).to_string());
        prop_assert_eq!(rank(&a)?, diagonal.iter().filter(|&&d| d != 0).count());
    }
}

#[test]
fn primes_agree_with_trial_division() {
    let expected: Vec<u64> = (3..3000_u64).rev().filter(|&n| (2..n).all(|d| n % d != 0)).collect();
    assert_eq!(Prime::below(3000).map(Prime::get).collect::<Vec<_>>(), expected);
    assert_eq!(Prime::below(1 << 61).next().map(Prime::get), Some((1 << 61) - 1));
}

#[test]
fn errors_name_the_offending_shape_or_entry() {
    let message = |error: pm_exact::Error| error.to_string();
    assert!(message(determinant(&Array2::<i32>::zeros((2, 3))).unwrap_err()).contains("2×3"));
    assert!(message(rank(&ndarray::array![[1.0, f64::NAN]]).unwrap_err()).contains("row 1, column 2"));
    assert!(message(inertia(&ndarray::array![[1, 2], [3, 4]]).unwrap_err()).contains("(1,2) and (2,1)"));
}
