//! The general solver. `xtask` runs it on many more families.

use ndarray::{Array2, array};
use pm_core::{Selection, principal_minors, selected_minors};
use pm_inverse::{
    Complex64, Matrix, Minors, Note, Number, Outcome, Rational, Solver, Subset, Tolerance, fpm2mat, solve,
};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};

pub fn square(
    orders: std::ops::RangeInclusive<usize>,
    entry: impl Strategy<Value = i64> + Clone,
) -> impl Strategy<Value = Array2<i64>> {
    orders.prop_flat_map(move |n| {
        prop::collection::vec(entry.clone(), n * n)
            .prop_map(move |v| Array2::from_shape_vec((n, n), v).unwrap())
    })
}

pub fn random(n: usize, seed: u64) -> Array2<f64> {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(seed);
    Array2::from_shape_simple_fn((n, n), || {
        rng.random_range(0.2..1.0) * if rng.random() { 1.0 } else { -1.0 }
    })
}

fn exact_solution(a: &Array2<i64>) -> Array2<Rational> {
    let minors = principal_minors(&a.mapv(Rational::from)).unwrap();
    let outcome = solve(&minors).unwrap().outcome;
    let Some(Matrix::Exact(found)) = outcome.matrix() else { panic!("{a}: {outcome:?}") };
    assert_eq!(principal_minors(found).unwrap(), minors);
    found.clone()
}

fn real_solution(a: &Array2<f64>) -> Array2<f64> {
    solve(&principal_minors(a).unwrap()).unwrap().outcome.matrix().unwrap().to_real().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn integers_come_back_as_integers(a in square(0..=7, prop_oneof![Just(0), -2..=2_i64])) {
        prop_assert!(exact_solution(&a).iter().all(Rational::is_int));
        let nonnegative = exact_solution(&a.mapv(i64::abs));
        prop_assert!(nonnegative.iter().all(|entry| *entry >= Rational::ZERO));
        let symmetric = exact_solution(&(&a + &a.t()));
        prop_assert_eq!(&symmetric, &symmetric.t());
    }

    #[test]
    fn an_altered_minor_of_a_dense_matrix_is_refuted(a in square(4..=7, 1..=999_i64), pick: prop::sample::Index) {
        let mut values = principal_minors(&a.mapv(Rational::from))?.into_values();
        let large: Vec<usize> = (1..=values.len()).filter(|index| index.count_ones() >= 4).collect();
        let index = *pick.get(&large);
        let truth = values[index - 1].clone();
        values[index - 1] += Rational::ONE;
        let Outcome::Inconsistent { subset, implied, .. } = solve(&Minors::new(values)?)?.outcome else { panic!("not refuted") };
        prop_assert_eq!((subset, implied), (Subset::from_index(index as u64), Number::Exact(truth)));
    }
}

#[test]
fn random_values_are_inconsistent() {
    let values = random(32, 1).into_iter().take(1023).collect();
    assert!(
        matches!(solve(&Minors::new(values).unwrap()).unwrap().outcome, Outcome::Inconsistent { within, .. } if within.len() == 4)
    );
}

#[test]
fn floats_keep_their_zeros_signs_and_symmetry() {
    let hessenberg =
        Array2::from_shape_fn((8, 8), |(i, j)| if i <= j + 1 { random(8, 2)[[i, j]].abs() } else { 0.0 });
    let found = real_solution(&hessenberg);
    assert!(
        found.iter().all(|&entry| entry >= 0.0) && found.iter().filter(|&&entry| entry == 0.0).count() == 21
    );

    let ring = Array2::from_shape_fn((7, 7), |(i, j)| {
        if [0, 1, 6].contains(&i.abs_diff(j)) { random(7, 3)[[i.min(j), i.max(j)]] } else { 0.0 }
    });
    let found = real_solution(&ring);
    assert!(
        found == found.t()
            && found.iter().zip(&ring).all(|(found, source)| (found.abs() - source.abs()).abs() < 1e-9)
    );

    let parts = random(6, 4);
    let hermitian = Array2::from_shape_fn((6, 6), |(i, j)| {
        Complex64::new(parts[[i, j]] + parts[[j, i]], parts[[i, j]] - parts[[j, i]])
    });
    let real_minors = principal_minors(&hermitian).unwrap().map(|minor| minor.re);
    let found = solve(&real_minors).unwrap().outcome.matrix().unwrap().to_complex();
    assert_eq!(found, found.t().mapv(|entry| entry.conj()));
}

#[test]
fn a_reducible_matrix_gets_a_note() {
    let solution =
        solve(&principal_minors(&array![[1.5, 2.0, 7.0], [3.0, 4.0, 8.0], [0.0, 0.0, 9.0]]).unwrap())
            .unwrap();
    assert_eq!(solution.notes, [Note::Reducible(vec![Subset::from_index(3), Subset::from_index(4)])]);
}

#[test]
fn a_small_minor_beside_a_huge_one_is_accurate_or_noted() {
    let solution = solve(&Minors::new(vec![1.0, 1.0, 2.0, 1.0, 3.0, 4.0, 1e20]).unwrap()).unwrap();
    let found = principal_minors(&solution.outcome.matrix().unwrap().to_complex()).unwrap();
    assert!(
        (found.values()[2] - 2.0).norm() < 1e-3
            || solution.notes.contains(&Note::LooseMinor(Subset::from_index(3)))
    );
}

#[test]
fn rounded_minors_are_fitted_to_a_tolerance() {
    let mut sparse = random(7, 5);
    sparse
        .indexed_iter_mut()
        .filter(|((i, j), _)| (i * 3 + j * j) % 4 == 1)
        .for_each(|(_, entry)| *entry = 0.0);
    for a in [random(7, 6), sparse, random(7, 7).dot(&random(7, 7).t())] {
        let rounded =
            principal_minors(&a).unwrap().map(|minor| format!("{minor:.3e}").parse::<f64>().unwrap());
        assert_eq!(solve(&rounded).unwrap().outcome.matrix(), None);
        let outcome = Solver::new().tolerance(Tolerance::new(1e-3).unwrap()).solve(&rounded).unwrap().outcome;
        assert!(matches!(outcome.matrix(), Some(Matrix::Real(_))), "{outcome:?}");
    }
}

#[test]
fn small_minors_suffice_for_a_large_matrix() {
    let mut hollow = random(40, 8);
    hollow.diag_mut().fill(0.0);
    let minors = selected_minors(&hollow, Selection::max_order(3)).unwrap();
    for solution in [solve(&minors), fpm2mat(&minors)] {
        let found = solution.unwrap().outcome.matrix().unwrap().clone();
        assert!(pm_inverse::equivalent(&found.to_real().unwrap(), &hollow).unwrap().similarity.is_some());
    }
    let banded = Array2::from_shape_fn((40, 40), |(i, j)| {
        Rational::from(if i <= j + 1 && j <= i + 2 { (i * j + 2 * i) % 5 } else { 0 })
    });
    assert!(matches!(
        solve(&selected_minors(&banded, Selection::max_order(3)).unwrap()).unwrap().outcome.matrix(),
        Some(Matrix::Exact(_))
    ));
}

#[test]
fn an_oracle_is_asked_once_for_each_of_few_minors() {
    let (a, mut asked) = (random(40, 9), std::collections::HashSet::new());
    let solution = Solver::new().solve_from_oracle(pm_inverse::oracle::FromFn::new(40, |subset| {
        assert!(asked.insert(subset.clone()));
        pm_core::principal_minor(&a, subset).unwrap()
    }));
    assert!(asked.len() < 3 * 40 * 40);
    assert!(
        pm_inverse::equivalent(&solution.unwrap().outcome.matrix().unwrap().to_real().unwrap(), &a)
            .unwrap()
            .similarity
            .is_some()
    );
}
