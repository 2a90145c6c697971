//! The exact kernels.

use ndarray::Array2;
use pm_core::{InstructionSet, Integer, Method, Query, Rational, Selection, Sign};
use proptest::prelude::*;

use crate::matrices::*;

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn every_instruction_set_gives_the_exact_minors(a in integer_matrices()) {
        let expected: Vec<Integer> = naive_minors(&a).into_iter().map(Integer::from).collect();
        let a = a.mapv(Integer::from);
        for set in InstructionSet::available() {
            prop_assert_eq!(&Query::minors(&a.t()).instructions(set).to_vec()?, &expected);
        }
        prop_assert_eq!(&pm_core::mat2pm(&a)?.into_values(), &expected);
        prop_assert_eq!(&pm_core::fraction_free_minors(&a)?.into_values(), &expected);
    }

    #[test]
    fn selections_of_fractions_are_exact((a, selection) in with_selection(), denominators in prop::collection::vec(1..=12_i64, 13)) {
        let fractions = Array2::from_shape_fn(a.dim(), |(i, j)| Rational::from(a[[i, j]]) / Rational::from(denominators[j]));
        let expected: Vec<Rational> = naive_selected(&a, &selection)
            .into_iter()
            .map(|(subset, minor)| subset.iter().fold(Rational::from(minor), |minor, &j| minor / Rational::from(denominators[j])))
            .collect();
        for method in [Method::Auto, Method::Mat2pm] {
            prop_assert_eq!(&Query::minors(&fractions).selection(selection.clone()).method(method).to_vec()?, &expected);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(6))]

    /// From five primes up to more than the modular tree takes.
    #[test]
    fn long_entries_are_exact(a in of_order(8), b in filled(8, 8, -9..=9_i64)) {
        for bits in [12, 40, 300, 900] {
            let long = (a.mapv(Integer::from) << bits) + b.mapv(Integer::from);
            let expected: Vec<Rational> = subsets(8).map(|subset| exact_minor(&long, &subset)).collect();
            for set in InstructionSet::available() {
                let found = Query::minors(&long).instructions(set).to_vec()?;
                prop_assert_eq!(&found.into_iter().map(Rational::from).collect::<Vec<_>>(), &expected);
            }
        }
    }
}

#[test]
fn a_hadamard_matrix_attains_the_bound_that_counts_the_primes() {
    for scale in [1, 3, 47, 48, 49, 1000] {
        let sylvester = Array2::from_shape_fn((16, 16), |(i, j)| {
            Integer::from(scale * (1 - 2 * ((i & j).count_ones() as i64 % 2)))
        });
        let minors = pm_core::principal_minors(&sylvester).unwrap();
        assert_eq!(minors.values().last(), Some(&Integer::from(4 * scale).pow(16)));
    }
}

#[test]
fn entries_that_a_prime_divides_do_no_harm() {
    let prime = pm_exact::modular::Prime::below(1 << 26).next().unwrap().get() as i64;
    let a = Array2::from_shape_fn((9, 9), |(i, j)| {
        Rational::from(prime * ((i * j) % 3) as i64 + (i / 4 == j) as i64)
    });
    for a in [a.clone(), a.map(|entry| entry / Rational::from(prime))] {
        let expected: Vec<Rational> = subsets(9).map(|subset| exact_minor(&a, &subset)).collect();
        assert_eq!(pm_core::principal_minors(&a).unwrap().values(), expected);
    }
}

#[test]
fn logarithms_of_exact_minors_have_exact_signs() {
    let big = Integer::from(10).pow(400);
    let a = ndarray::array![[big.clone(), big.clone()], [big.clone(), big.clone()]];
    let logs = Query::logarithms(&a).to_vec().unwrap();
    assert!((logs[0].log_abs - 400.0 * 10_f64.ln()).abs() < 1e-10);
    assert_eq!((logs[2].sign, logs[2].log_abs), (Sign::Zero, f64::NEG_INFINITY));
}

#[test]
fn large_subsets_of_a_large_matrix_are_exact() {
    // The tridiagonal matrix (−1, 2, −1) of order k has determinant k + 1.
    let a = Array2::from_shape_fn((120, 120), |(i, j)| Integer::from([2, -1, 0][i.abs_diff(j).min(2)]));
    let leading = Selection::listed([5, 30, 120].map(|k| (0..k).collect()));
    assert_eq!(Query::minors(&a).selection(leading).to_vec().unwrap(), [6, 31, 121].map(Integer::from));
}
