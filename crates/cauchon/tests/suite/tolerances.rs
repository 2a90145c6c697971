//! The guarantees of a tolerance, for each class.

use cauchon::{Class, Diagram, Minor, Rational, Reducer, Tolerance, Verdict};
use ndarray::{Array2, Axis, array};
use rand::{RngExt, SeedableRng};

const CLASSES: [Class; 3] = [Class::TotallyNonnegative, Class::TotallyPositive, Class::Oscillatory];

fn within(tolerance: f64, class: Class, a: &Array2<f64>) -> Verdict<Minor<Rational>> {
    Reducer::new().tolerance(Tolerance::new(tolerance).unwrap()).check(class, a).unwrap().verdict
}

#[test]
fn verdicts_are_monotone_in_the_tolerance_and_witnesses_survive_perturbation() {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(16);
    let mut counts = [[0; 2]; CLASSES.len()];
    for seed in 0..300 {
        let (n, noise) = (2 + seed as usize % 3, [0.005, 0.05, 0.5][seed as usize / 3 % 3]);
        let diagram = Diagram::random(n, n, seed).unwrap();
        let member =
            cauchon::random_totally_nonnegative(&diagram, seed).unwrap().map(|entry| entry.to_f64().value());
        let a = member.mapv(|entry| entry * (1.0 + rng.random_range(-noise..noise)));
        for (class, counts) in CLASSES.into_iter().zip(&mut counts) {
            let is_planted = cauchon::check(class, &member).unwrap().verdict == Verdict::Holds;
            let mut has_held = cauchon::check(class, &a).unwrap().verdict == Verdict::Holds;
            for tolerance in [1e-4, 0.01, 0.03, 0.1, 0.3] {
                let verdict = within(tolerance, class, &a);
                assert!(verdict == Verdict::Holds || !has_held, "{class:?} {tolerance} {a}");
                has_held = verdict == Verdict::Holds;
                counts[1] += usize::from(has_held);
                let Verdict::Fails(witness) = verdict else { continue };
                counts[0] += 1;
                assert!(!is_planted || tolerance < noise / (1.0 - noise), "{class:?} {tolerance} {a}");
                let submatrix = a.select(Axis(0), &witness.rows).select(Axis(1), &witness.cols);
                assert_eq!(witness.value, pm_exact::determinant(&submatrix).unwrap());
                for _ in 0..20 {
                    let corner = submatrix
                        .mapv(|entry| entry * (1.0 + tolerance * if rng.random() { 1.0 } else { -1.0 }));
                    assert!(
                        pm_exact::determinant(&corner).unwrap() <= Rational::ZERO,
                        "{class:?} {tolerance} {a}"
                    );
                }
            }
        }
    }
    assert!(counts.iter().flatten().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn a_larger_tolerance_finds_what_a_smaller_one_does() {
    let a = array![[40.0, 42.0, 48.0], [45.0, 48.0, 57.0], [59.0, 66.0, 84.0]];
    for tolerance in [0.01, 0.1, 0.5] {
        assert_eq!(within(tolerance, Class::TotallyNonnegative, &a), Verdict::Holds);
    }
}

#[test]
fn a_singular_matrix_is_a_limit_of_oscillatory_ones_unless_a_zero_forbids_it() {
    assert_eq!(within(0.1, Class::Oscillatory, &array![[1.0, 2.0], [2.0, 4.0]]), Verdict::Holds);
    let tridiagonal = array![[1.0, 1.0, 0.0], [1.0, 2.0, 1.0], [0.0, 1.0, 1.0]];
    assert_eq!(within(1e-9, Class::Oscillatory, &tridiagonal), Verdict::Holds);
    assert!(within(0.9, Class::TotallyPositive, &tridiagonal).witness().is_some());
}

#[test]
fn the_rounded_hilbert_matrix_is_not_refuted() {
    let hilbert = Array2::from_shape_fn((16, 16), |(i, j)| 1.0 / (i + j + 1) as f64);
    assert!(cauchon::check(Class::TotallyPositive, &hilbert).unwrap().verdict.witness().is_some());
    assert!(within(1e-3, Class::TotallyPositive, &hilbert).witness().is_none());
}
