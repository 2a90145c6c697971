//! The check that every solution goes through.

use ndarray::{Array2, array};
use pm_core::assignment::Target;
use pm_core::{Selection, principal_minors, selected_minors};
use pm_inverse::{Integer, Matrix, Minors, Rational, Tolerance};

fn wavy(n: usize) -> Array2<f64> {
    Array2::from_shape_fn((n, n), |(i, j)| ((i * i * 7 + j * 3 + i * j + 1) as f64).sin())
}

#[test]
fn the_residual_does_not_depend_on_the_scaling_of_a_row() {
    let residuals = |units: &dyn Fn(usize) -> f64| {
        let mut a = Array2::from_shape_fn((12, 12), |(i, j)| wavy(12)[[i, j]] * units(i));
        let (all, some) =
            (principal_minors(&a).unwrap(), selected_minors(&a, Selection::max_order(3)).unwrap());
        a[[2, 5]] *= 1.001;
        [Target::new(&all), Target::new(&some)]
            .map(|target| target.unwrap().residual(&Matrix::Real(a.clone())).unwrap())
    };
    for (plain, scaled) in residuals(&|_| 1.0).iter().zip(residuals(&|i| 1e7_f64.powi(i as i32 % 5 - 2))) {
        assert!(
            plain.value > 1e-5 && (scaled.value / plain.value - 1.0).abs() < 1e-3,
            "{plain:?} {scaled:?}"
        );
        assert!(scaled.subset.is_some_and(|subset| subset.contains(&2) && subset.contains(&5)));
    }
}

#[test]
fn scaled_minors_have_root_mean_square_one() {
    let minors = principal_minors(&wavy(7)).unwrap();
    let target = Target::new(&minors).unwrap();
    for i in 0..7 {
        let containing = minors.iter().filter(|(subset, _)| subset.contains(&i));
        let squares: f64 = containing
            .map(|(s, _)| (target.scaled(&s).unwrap().norm() / target.scaled_unit(&s)).powi(2))
            .sum();
        assert!(((squares / 64.0).sqrt() - 1.0).abs() < 0.03);
    }
}

#[test]
fn an_exact_matrix_must_agree_to_the_last_digit() {
    let big = Integer::from(10).pow(400);
    let a = array![[big.clone(), Integer::ONE], [Integer::ONE, big.clone()]].mapv(Rational::from);
    let off_by_one = Minors::new(vec![big.clone(), big.clone(), &big * &big]).unwrap();
    let outcome = Target::new(&off_by_one).unwrap().verify(Matrix::Exact(a), Tolerance::RESIDUAL).unwrap();
    assert_eq!(outcome.matrix(), None);
}

#[test]
fn noise_at_a_zero_does_not_let_a_wrong_matrix_pass() {
    // A path with a zero diagonal, whose minors of order 3 are zero but for one.
    let mut path = Array2::from_shape_fn((4, 4), |(i, j)| f64::from(i.abs_diff(j) == 1));
    let mut values = principal_minors(&path).unwrap().into_values();
    values[6] = 1e-17;
    let minors = Minors::new(values).unwrap();
    let target = Target::new(&minors).unwrap();
    assert!(target.without_noise().unwrap().residual(&Matrix::Real(path.clone())).unwrap().value < 1e-15);
    for i in 0..4 {
        path[[i, i]] = 1e-3;
        assert!(target.residual(&Matrix::Real(path.clone())).unwrap().value > 1e-4);
        path[[i, i]] = 0.0;
    }
}
