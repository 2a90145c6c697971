//! What a tolerance promises, for every class of principal minors.

use ndarray::{Array2, Axis, array};
use pm_core::classes::{Checker, Class, Witness, check};
use pm_core::{Rational, Sign, Tolerance, Verdict};
use rand::{RngExt, SeedableRng};

const CLASSES: [Class; 6] =
    [Class::P, Class::P0, Class::Gkk, Class::PositiveDefinite, Class::PositiveSemidefinite, Class::M];

fn within(tolerance: f64, class: Class, a: &Array2<f64>) -> Verdict<Witness> {
    Checker::new().tolerance(Tolerance::new(tolerance).unwrap()).check(class, a).unwrap().verdict
}

#[track_caller]
fn assert_is_a_fault_of(a: &Array2<f64>, witness: &Witness) {
    let minor = |rows: &[usize], cols: &[usize]| {
        pm_exact::determinant(&a.select(Axis(0), rows).select(Axis(1), cols)).unwrap()
    };
    match witness {
        Witness::Minor(found) => {
            assert!(found.value == minor(&found.rows, &found.cols) && found.value <= Rational::ZERO);
        }
        Witness::PositiveEntry(found) => {
            assert!(
                found.value == minor(&found.rows, &found.cols) && Sign::of(&found.value) == Sign::Positive
            );
        }
        &Witness::NotSymmetric { row, col } => assert_ne!(a[[row, col]], a[[col, row]]),
        Witness::Inequality { subset, pair, left, right } => {
            let with = |extra: &[usize]| minor(&[subset, extra].concat(), &[subset, extra].concat());
            assert_eq!([left, right], [&(with(&pair[..1]) * with(&pair[1..])), &(with(&[]) * with(pair))]);
            assert!(left < right);
        }
        other => panic!("{other}"),
    }
}

#[test]
fn a_failure_has_a_true_witness_and_also_holds_for_smaller_tolerances_and_nearby_matrices() {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(16);
    let mut counts = [[0; 2]; CLASSES.len()];
    for case in 0..300 {
        let (n, noise) = (2 + case % 4, [0.01, 0.1, 0.4][case / 4 % 3]);
        let mut draw = |low: f64, high: f64| f64::round(rng.random_range(low..high) * 1024.0) / 1024.0;
        let base = Array2::from_shape_fn((n, n), |_| draw(-0.8, if case % 5 < 2 { 0.0 } else { 0.8 }));
        let entry = |(i, j): (usize, usize)| {
            if i == j { 1.0 } else { base[[i.min(j), i.max(j)]] + draw(-noise, noise) }
        };
        let a = Array2::from_shape_fn((n, n), entry);
        for (class, counts) in CLASSES.into_iter().zip(&mut counts) {
            let mut has_held = check(class, &a).unwrap().verdict == Verdict::Holds;
            for tolerance in [1e-3, 0.02, 0.1, 0.3, 0.6] {
                let verdict = within(tolerance, class, &a);
                assert!(verdict == Verdict::Holds || !has_held, "{class:?} {tolerance} {a}");
                has_held = verdict == Verdict::Holds;
                counts[usize::from(has_held)] += 1;
                let Verdict::Fails(witness) = verdict else { continue };
                assert_is_a_fault_of(&a, &witness);
                for _ in 0..4 {
                    let mut near = a.clone();
                    near.diag_mut()
                        .mapv_inplace(|entry| entry * (1.0 + tolerance * rng.random_range(-0.2..0.999)));
                    let is_symmetric_class =
                        matches!(class, Class::PositiveDefinite | Class::PositiveSemidefinite);
                    for (i, j) in ndarray::indices((n, n)).into_iter().filter(|_| is_symmetric_class) {
                        if (a[[i, j]] - a[[j, i]]).abs() < tolerance && rng.random_bool(0.7) {
                            near[[i, j]] = near[[j, i]];
                        }
                    }
                    assert_ne!(
                        check(class, &near).unwrap().verdict,
                        Verdict::Holds,
                        "{class:?} {tolerance} {a}"
                    );
                }
            }
        }
    }
    assert!(counts.iter().flatten().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn a_triangular_matrix_is_not_taken_for_its_symmetric_part() {
    let a = Array2::from_shape_fn((24, 24), |(i, j)| if i > j { -0.099 } else { f64::from(i == j) });
    for class in [Class::P, Class::P0, Class::Gkk, Class::M] {
        assert_eq!(within(0.1, class, &a), Verdict::Holds);
    }
}

#[test]
fn a_positive_entry_is_measured_against_its_mirror_image_too() {
    let a = array![[1.0, -1000.0], [1e-5, 1.0]];
    assert_eq!(within(1e-6, Class::M, &a), Verdict::Holds);
    assert!(within(1e-9, Class::M, &a).witness().is_some());
}

#[test]
fn a_mean_that_fails_beside_a_mirror_entry_that_passes_is_undecided() {
    assert_eq!(within(0.2, Class::PositiveDefinite, &array![[1.0, 1.35], [1.1, 1.0]]), Verdict::Undecided);
}
