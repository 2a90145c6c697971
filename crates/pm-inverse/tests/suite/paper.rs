//! PM2MAT.

use ndarray::{Array2, array};
use pm_core::principal_minors;
use pm_inverse::{Complex64, Integer, Matrix, Minors, Outcome, Rational, Warning, pm2mat};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn assert_same_minors(found: &Matrix, source: &Array2<Complex64>) {
    let (found, given) = (principal_minors(&found.to_complex()).unwrap(), principal_minors(source).unwrap());
    for (found, (subset, given)) in found.values().iter().zip(given.iter()) {
        let scale: f64 = subset
            .iter()
            .map(|&i| source.row(i).iter().map(|entry| entry.norm()).fold(0.0, f64::max))
            .product();
        assert!((found - given).norm() <= 1e-8 * scale.max(given.norm()), "{subset}: {found} {given}");
    }
}

#[test]
fn generic_matrices_come_back_whatever_their_units() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for n in 0..=8 {
        let units: Vec<f64> = (0..n).map(|_| 10_f64.powi(rng.random_range(-20..=20))).collect();
        let real = Array2::from_shape_fn((n, n), |(i, _)| units[i] * rng.random_range(-1.0..1.0));
        let solution = pm2mat(&principal_minors(&real).unwrap()).unwrap();
        assert!(matches!(solution.outcome.matrix(), Some(Matrix::Real(_))), "{solution:?}");
        assert_same_minors(solution.outcome.matrix().unwrap(), &real.mapv(Complex64::from));

        let complex = real.mapv(|entry| Complex64::from_polar(entry, rng.random_range(0.0..3.0)));
        assert_same_minors(
            pm2mat(&principal_minors(&complex).unwrap()).unwrap().outcome.matrix().unwrap(),
            &complex,
        );
    }
}

#[test]
fn zero_minors_are_solved_exactly_and_in_floats() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for n in 2..=6 {
        let hollow =
            Array2::from_shape_fn((n, n), |(i, j)| if i == j { 0 } else { rng.random_range(1..1000) });
        let minors = principal_minors(&hollow.mapv(Rational::from)).unwrap();
        let Outcome::Verified { matrix: Matrix::Exact(found), residual: 0.0, .. } =
            pm2mat(&minors).unwrap().outcome
        else {
            panic!("no exact matrix at order {n}")
        };
        assert_eq!(principal_minors(&found).unwrap(), minors);

        let floats = hollow.mapv(|entry| Complex64::from(f64::from(entry)));
        assert_same_minors(
            pm2mat(&principal_minors(&floats).unwrap()).unwrap().outcome.matrix().unwrap(),
            &floats,
        );
    }
}

#[test]
fn the_first_row_and_column_are_equally_large() {
    let a = array![[0.3, 900.0, 0.02], [0.004, 0.7, 5.0], [70.0, 0.1, -0.9]];
    let found = pm2mat(&principal_minors(&a).unwrap()).unwrap().outcome.matrix().unwrap().to_real().unwrap();
    assert!((1..3).all(|i| ((found[[0, i]] / found[[i, 0]]).abs() - 1.0).abs() < 1e-12));
}

#[test]
fn random_values_look_inconsistent_and_are_not_verified() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let solution =
        pm2mat(&Minors::new((1..32).map(|_| rng.random_range(-1.0..1.0)).collect()).unwrap()).unwrap();
    assert!(solution.warnings.contains(&Warning::LooksInconsistent));
    assert!(
        matches!(solution.outcome, Outcome::NotFound { closest: Some((_, residual)), .. } if residual > 1e-3)
    );
}

#[test]
fn a_reducible_matrix_is_warned_of() {
    let a = array![[1, 2, 0], [3, 4, 0], [5, 6, 7]].mapv(Integer::from);
    assert!(pm2mat(&principal_minors(&a).unwrap()).unwrap().warnings.contains(&Warning::OffDiagonalZero));
}

#[test]
fn the_error_for_nan_names_its_subset() {
    let error = pm2mat(&Minors::new(vec![1.0, f64::NAN, 2.0]).unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "the minor on {2} is NaN or infinite");
}

const EXAMPLE_4_1: [i64; 15] = [-6, -5, 48, 6, -9, -21, -36, -3, 14, 9, -94, -25, 96, 59, 6];

/// Example 5.2.
#[test]
fn pm2mat_does_not_see_an_altered_determinant() {
    let mut altered = EXAMPLE_4_1.map(Rational::from);
    altered[14] = Rational::ONE;
    let outcome = pm2mat(&Minors::new(altered.to_vec()).unwrap()).unwrap().outcome;
    let Outcome::NotFound { closest: Some((closest, _)), .. } = outcome else { panic!("{outcome:?}") };
    let found = principal_minors(&closest.to_complex()).unwrap();
    assert!(
        found.values().iter().zip(EXAMPLE_4_1).all(|(found, minor)| (found - minor as f64).norm() < 1e-9)
    );
}

/// Remark 6.4.
#[test]
fn minors_of_order_three_at_most_can_be_inconsistent() {
    let altered = (1..15)
        .map(pm_inverse::Subset::from_index)
        .zip(EXAMPLE_4_1.map(|minor| Rational::from(minor + i64::from(minor == 59))));
    let outcome = pm_inverse::solve(&pm_inverse::SelectedMinors::new(4, altered).unwrap()).unwrap().outcome;
    assert!(matches!(outcome, Outcome::Inconsistent { within, .. } if within.len() == 4));
}
