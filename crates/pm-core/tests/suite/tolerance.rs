//! Float minors that are guaranteed to a relative error.

use ndarray::{Array2, array};
use pm_core::assignment::oracle::{FromMatrix, Oracle};
use pm_core::{Error, Method, Query, Selection, Tolerance};
use pm_types::Wide;

use crate::matrices::*;

fn within(tolerance: f64, a: &Array2<f64>) -> Query<'_, f64> {
    Query::minors(a).tolerance(Tolerance::new(tolerance).unwrap())
}

fn hilbert(n: usize) -> Array2<f64> {
    Array2::from_shape_fn((n, n), |(i, j)| 1.0 / (i + j + 1) as f64)
}

#[test]
fn every_minor_of_the_hilbert_matrix_of_order_11_meets_the_tolerance() {
    let a = hilbert(11);
    let exact: Vec<f64> =
        subsets(11).map(|subset| Wide::from(&exact_minor(&a, &subset)).to_float()).collect();
    for tolerance in [1e-3, 1e-9, 1e-15] {
        let found = within(tolerance, &a).to_vec().unwrap();
        assert!(found.iter().zip(&exact).all(|(found, exact)| (found - exact).abs() <= tolerance * exact));
        let alone = within(tolerance, &a).selection(Selection::order(11)).to_vec().unwrap()[0];
        assert!((alone / exact[2046] - 1.0).abs() <= tolerance);
    }
}

#[test]
fn two_equal_rows_make_exact_zeros_and_no_sign_is_uncertain() {
    let mut a = Array2::from_shape_fn((13, 13), |(i, j)| ((i * i * j + 3 * j * j + 1) as f64).sin());
    let row = a.row(2).to_owned();
    a.row_mut(12).assign(&row);
    for (subset, minor) in subsets(13).zip(within(1e-12, &a).to_vec().unwrap()) {
        assert_eq!(minor == 0.0, subset.contains(&2) && subset.contains(&12), "{subset}");
    }
    let signs = within(1e-12, &a).summary().unwrap().signs.unwrap();
    assert_eq!((signs.zero, signs.uncertain), (1 << 11, 0));
}

#[test]
fn a_tolerance_that_cannot_be_met_is_an_error() {
    let a = hilbert(3);
    assert_eq!(within(1e-17, &a).to_vec(), Err(Error::ToleranceTooSmall { value: 1e-17 }));
    assert_eq!(within(1e-9, &a).method(Method::Mat2pm).to_vec(), Err(Error::ToleranceNeedsAuto));
}

#[test]
fn an_oracle_keeps_the_digits_of_a_minor_of_order_3_whose_terms_cancel() {
    let a = array![[3e-7, 1e-7, 0.0], [2e-7, 5e-7, 1e-7], [0.0, 3e-7, 7e-7]] + 1.1;
    let whole = (0..3).collect();
    let found = FromMatrix::new(&a).unwrap().minor(&whole).unwrap().unwrap();
    assert!((found / Wide::from(&exact_minor(&a, &whole)).to_float() - 1.0).abs() < 1e-11);
}
