//! Minors that no symmetric matrix has, and bad input.

use std::ops::ControlFlow;

use ndarray::{Array2, array};
use pm_core::principal_minors;
use pm_symmetric::oracle::{FromFn, FromMatrix};
use pm_symmetric::*;
use pm_types::InputError;
use proptest::prelude::*;

use crate::graphs::*;

fn is_refuted(solution: Result<Solution, Error>) -> bool {
    matches!(solution.unwrap().outcome, Outcome::Inconsistent { given, implied, .. } if given != implied)
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn an_altered_minor_is_inconsistent(shape in shapes(), n in 3..8_usize, seed: u64, position: prop::sample::Index, row in 1..3_i64) {
        let mut a = integers(shape, n, seed);
        a.row_mut(0).mapv_inplace(|entry| entry * row);
        let mut minors = principal_minors(&a.mapv(Rational::from))?.into_values();
        let large: Vec<usize> = (0..minors.len()).filter(|position| (position + 1).count_ones() >= 3).collect();
        // A flipped cycle changes a minor by a multiple of 4.
        minors[*position.get(&large)] += Rational::from(101);
        let minors = Minors::new(minors)?;
        prop_assert!(is_refuted(solve(&minors)));
        let in_floats = solve(&minors.map(|minor| minor.to_f64().value()));
        prop_assert!(in_floats.as_ref().unwrap().outcome.matrix().is_none());
        prop_assert!(n > 5 || is_refuted(in_floats));
    }

    #[test]
    fn a_matrix_that_is_not_symmetric_is_not_misread(n in 3..9_usize, seed: u64) {
        let (upper, lower) = (real(Shape::Complete, n, seed), real(Shape::Complete, n, !seed));
        let a = Array2::from_shape_fn((n, n), |(i, j)| if i < j { upper[[i, j]] } else { lower[[i, j]] });
        prop_assert!(is_refuted(solve(&principal_minors(&a)?)));
        prop_assert!(is_refuted(Solver::new().solve_from_oracle(FromMatrix::new(&a)?)));
    }
}

#[test]
fn a_directed_cycle_shows_only_in_its_determinant() {
    let a = Array2::from_shape_fn((6, 6), |(i, j)| f64::from(j == i || j == (i + 1) % 6));
    let outcome = solve(&principal_minors(&a).unwrap()).unwrap().outcome;
    assert!(matches!(outcome, Outcome::Inconsistent { subset, .. } if subset.len() == 6));
}

#[test]
fn errors_name_the_bad_input() {
    let asymmetric = array![[1.0, 0.0, 2.0], [0.0, 1.0, 0.0], [2.5, 0.0, 1.0]];
    assert!(canonical(&asymmetric).unwrap_err().to_string().contains("(1,3) and (3,1)"));
    assert!(canonical(&array![[1.0, 0.5], [0.5 + 1e-15, 1.0]]).unwrap().symmetrized);
    assert_eq!(
        canonical(&array![[1.0, 2.0], [2.0, f64::NAN]]),
        Err(InputError::NotFinite { row: 1, col: 1 }.into())
    );
    assert_eq!(canonical(&array![[1.0, 2.0]]), Err(InputError::NotSquare { rows: 1, cols: 2 }.into()));
    assert_eq!(equivalent(&Array2::<f64>::eye(2), &Array2::eye(3)), Err(Error::DifferentOrders(2, 3)));

    let ones = Array2::from_elem((3, 3), 1.0);
    assert_eq!(canonical_for_tree(&ones, &[[0, 3]]), Err(Error::NotAnEdge { row: 0, col: 3 }));
    assert_eq!(canonical_for_tree(&ones, &[[0, 1]]), Err(Error::TreeNotSpanning { row: 0, col: 2 }));
    assert_eq!(canonical_for_tree(&ones, &[[0, 1], [1, 0]]), Err(Error::TreeHasCycle { row: 1, col: 0 }));
    assert!(matches!(matrix_from_cycle_signs(&ones, |_| Sign::Zero), Err(Error::ZeroCycleSign { .. })));

    let broken = FromFn::new(3, |subset: &Subset| if subset.len() == 2 { f64::NAN } else { 1.0 });
    assert!(Solver::new().solve_from_oracle(broken).unwrap_err().to_string().contains("{1,2}"));
    let stopped = Solver::new().monitor(Monitor::new(|_| ControlFlow::Break(())));
    assert!(matches!(stopped.solve_from_oracle(FromMatrix::new(&ones).unwrap()), Err(Error::Cancelled(_))));
}
