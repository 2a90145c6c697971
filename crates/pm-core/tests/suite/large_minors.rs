//! Single float minors of large order, against exact determinants.

use std::ops::ControlFlow;

use ndarray::Array2;
use num_complex::Complex;
use pm_core::{Error, Query, Rational, Selection, Subset, Tolerance};
use pm_types::{Monitor, Wide};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::matrices::*;

fn integers(n: usize) -> Array2<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(2008);
    Array2::from_shape_simple_fn((n, n), || f64::from(rng.random_range(-9..=9)))
}

fn determinant(a: &Array2<f64>) -> Query<'_, f64> {
    Query::minors(a).selection(Selection::order(a.nrows()))
}

fn assert_near(found: f64, expected: &Rational, tolerance: f64) {
    let expected = Wide::from(expected).to_float();
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found:e} for {expected:e}");
}

#[test]
fn a_large_subset_has_its_minor_in_any_units_and_any_layout() {
    let a = integers(200) / 16.0;
    let subset = Subset::from_iter((0..200).filter(|i| i % 4 != 1));
    let expected = exact_minor(&a, &subset);
    // The last similarity spreads the columns too far for the fast scaling.
    for spread in [0, 20, 120] {
        let exponent = |i: usize| (i * i % 9) as i32 * spread;
        let similar =
            Array2::from_shape_fn(a.dim(), |(i, j)| a[[i, j]] * 2_f64.powi(exponent(i) - exponent(j)));
        for view in [similar.view(), similar.t()] {
            let summary =
                Query::minors(&view).selection(Selection::listed([subset.clone()])).summary().unwrap();
            assert_near(summary.max.unwrap().value, &expected, 1e-15);
            assert_eq!(summary.signs.unwrap().uncertain, 0);
        }
    }
}

#[test]
fn singular_matrices_give_zero() {
    let mut sum_of_rows = integers(70);
    let sum = &sum_of_rows.row(3) + &sum_of_rows.row(50);
    sum_of_rows.row_mut(20).assign(&sum);
    let (mut zero_row, mut zero_column) = (integers(70), integers(70));
    zero_row.row_mut(9).fill(0.0);
    zero_column.column_mut(69).fill(0.0);
    for a in [sum_of_rows, zero_row, zero_column] {
        assert_eq!(determinant(&a).to_vec().unwrap(), [0.0]);
    }
}

/// Partial pivoting doubles the last column of Wilkinson's matrix at each step.
#[test]
fn growth_in_the_elimination_does_no_harm() {
    for n in [20, 40, 70] {
        let a = Array2::from_shape_fn((n, n), |(i, j)| match (j == n - 1, i.cmp(&j)) {
            (true, _) => 1.0 / (3 + i) as f64,
            (_, ordering) => [0.0, 1.0, -1.0][(ordering as i8 + 1) as usize],
        });
        assert_near(determinant(&a).to_vec().unwrap()[0], &pm_exact::determinant(&a).unwrap(), 1e-11);
    }
}

#[test]
fn a_tolerance_holds_for_the_fractions_that_the_floats_were_rounded_from() {
    let mut numerators = integers(30).mapv(|entry| entry as i64 * 100_000);
    let close =
        &numerators.row(0) + &integers(31).row(30).slice(ndarray::s![..30]).mapv(|entry| entry as i64);
    numerators.row_mut(1).assign(&close);
    let fractions = numerators.mapv(|entry| Rational::from(entry) / Rational::from(700_000));
    let floats = numerators.mapv(|entry| entry as f64 / 700_000.0);
    let expected = pm_exact::determinant(&fractions).unwrap();
    for tolerance in [1e-9, 1e-15] {
        let query = determinant(&floats).tolerance(Tolerance::new(tolerance).unwrap());
        let query = query.exact_entries(fractions.mapv(Complex::from));
        // Rounding the entries moves the minor by far more than this.
        assert_near(query.to_vec().unwrap()[0], &expected, 1e-15_f64.max(tolerance / 1e4));
    }
}

#[test]
fn a_monitor_stops_a_large_minor() {
    let halfway = Monitor::new(|progress| {
        if progress.total > 1 && 2 * progress.done > progress.total {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    assert!(matches!(determinant(&integers(300)).monitor(halfway).to_vec(), Err(Error::Cancelled(_))));
}
