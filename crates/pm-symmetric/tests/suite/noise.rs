//! Entries near zero, and minors with noise.

use ndarray::{Array2, array};
use pm_core::{Selection, principal_minors, selected_minors};
use pm_symmetric::oracle::FromMatrix;
use pm_symmetric::*;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};

use crate::graphs::*;

/// Positive definite or nearly, with a unit diagonal.
fn correlations(shape: Shape, n: usize, seed: u64) -> Array2<f64> {
    planted(
        shape,
        n,
        seed,
        |rng, on_diagonal| if on_diagonal { 1.0 } else { rng.random_range(0.3..0.5) * coin(rng) },
    )
}

fn with_noise(minors: &Minors<f64>, relative_error: f64, seed: u64) -> Minors<f64> {
    let rng = &mut Seeded::seed_from_u64(seed);
    minors.map(|minor| minor * (1.0 + relative_error * rng.random_range(-1.0..1.0)))
}

fn noisy_solver(tolerance: f64) -> Solver {
    Solver::new().tolerance(Tolerance::new(tolerance).unwrap())
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn tiny_entries_are_not_lost(shape in shapes(), n in 4..9_usize, seed: u64, power in 3..12_i32) {
        let mut a = correlations(shape, n, seed);
        // Between two neighbours of one vertex, so that the entry lies on a cycle.
        let hub = (0..n).find_map(|k| {
            let mut near = (0..n).filter(|&i| i != k && a[[k, i]] != 0.0);
            near.next().zip(near.next())
        });
        let Some((i, j)) = hub else { return Ok(()) };
        (a[[i, j]], a[[j, i]]) = (-(10_f64.powi(-power)), -(10_f64.powi(-power)));
        let units = units(n, 6.0, seed);
        let back: Vec<f64> = units.iter().map(|unit| unit.recip()).collect();
        let solution = solve(&principal_minors(&in_units(&a, &units))?)?;
        assert_near(&in_units(real_matrix(&solution), &back), &canonical(&a)?.matrix, 1e-12);
    }

    #[test]
    fn rounding_invents_no_entry(shape in shapes(), n in 6..10_usize, seed: u64, digits in 12..16_i32) {
        let a = correlations(shape, n, seed);
        // Between two components, such noise cannot be told from a tiny entry.
        prop_assume!(canonical(&a)?.solutions == Integer::ONE << (n - 1));
        let solution = solve(&with_noise(&principal_minors(&a)?, 10_f64.powi(-digits), seed))?;
        assert_near(real_matrix(&solution), &canonical(&a)?.matrix, 1e-10);
    }

    #[test]
    fn noisy_minors_give_a_nearby_matrix(shape in shapes(), n in 2..9_usize, seed: u64, digits in 5..9_i32) {
        let (a, noise) = (correlations(shape, n, seed), 10_f64.powi(-digits));
        let solution = noisy_solver(10.0 * noise).solve(&with_noise(&principal_minors(&a)?, noise, seed))?;
        prop_assert!(real_matrix(&solution).nrows() == n);
        if solution.doubtful.is_empty() {
            assert_near(real_matrix(&solution), &canonical(&a)?.matrix, 20.0 * noise);
        }
    }

    #[test]
    fn a_large_tolerance_loses_no_accuracy_on_clean_minors(n in 4..9_usize, seed: u64, digits in 2..5_i32) {
        let a = planted(Shape::Complete, n, seed, |rng, on_diagonal| if on_diagonal { 1.0 } else { 10_f64.powf(rng.random_range(-2.0..-0.3)) * coin(rng) });
        let solution = noisy_solver(10_f64.powi(-digits)).solve(&selected_minors(&a, Selection::max_order(3))?)?;
        assert_near(real_matrix(&solution), &canonical(&a)?.matrix, 1e-9);
    }

    #[test]
    fn any_tolerance_well_above_the_noise_verifies(shape in shapes(), n in 3..7_usize, seed: u64, times in 4.0..40.0) {
        let a = planted(shape, n, seed, |rng, on_diagonal| if on_diagonal { 1.0 } else { rng.random_range(0.05..0.3) * coin(rng) });
        let solution = noisy_solver(times * 2e-3).solve(&with_noise(&principal_minors(&a)?, 2e-3, seed))?;
        prop_assert!(solution.outcome.matrix().is_some(), "{:?}", solution);
    }

    #[test]
    fn minors_within_the_tolerance_are_never_refuted(shape in shapes(), n in 3..8_usize, seed: u64, digits in 1..9_i32) {
        let (a, noise) = (real(shape, n, seed), 10_f64.powi(-digits));
        let minors = with_noise(&principal_minors(&a)?, 0.85 * noise, seed);
        for method in [Method::Bfs, Method::Cycles] {
            let outcome = noisy_solver(noise).method(method).solve(&minors)?.outcome;
            prop_assert!(!matches!(outcome, Outcome::Inconsistent { .. }), "{:?}", outcome);
        }
    }
}

#[test]
fn an_entry_as_large_as_the_tolerance_is_kept_beside_imaginary_noise() {
    let minors = Minors::new(vec![1.0, 1.0, 0.985, 1.0, 1.008, 1.008, 0.993]).unwrap();
    assert!(real_matrix(&noisy_solver(1e-2).solve(&minors).unwrap())[[0, 1]] > 0.1);
}

#[test]
fn a_tiny_entry_on_a_bridge_is_kept() {
    let a = array![[1e-20, 1e-6], [1e-6, 1e20]];
    let found = solve(&principal_minors(&a).unwrap()).unwrap();
    assert!((real_matrix(&found)[[0, 1]] / 1e-6 - 1.0).abs() < 1e-3);
}

/// The first row has one strong entry, so most triangles of the breadth-first tree have two weak ones.
fn weak_root(weak: f64) -> Array2<f64> {
    let mut a = correlations(Shape::Complete, 7, 3);
    (2..7).for_each(|j| (a[[0, j]], a[[j, 0]]) = (weak * a[[0, j]], weak * a[[0, j]]));
    a
}

#[test]
fn strong_cycles_decide_where_noise_hides_the_breadth_first_ones() {
    let a = weak_root(0.05);
    let minors = with_noise(&principal_minors(&a).unwrap(), 2e-5, 1);
    assert!(!noisy_solver(2e-4).method(Method::Bfs).solve(&minors).unwrap().doubtful.is_empty());
    let solution = noisy_solver(2e-4).solve(&minors).unwrap();
    assert!(solution.doubtful.is_empty() && solution.method == Method::Strongest);
    assert_near(real_matrix(&solution), &canonical(&a).unwrap().matrix, 1e-3);
}

#[test]
fn an_oracle_is_asked_for_more_when_its_first_cycles_are_too_weak() {
    let a = weak_root(6e-7);
    let solution = Solver::new().solve_from_oracle(FromMatrix::new(&a).unwrap()).unwrap();
    assert!(solution.method == Method::Strongest && solution.doubtful.is_empty());
    assert_near(real_matrix(&solution), &canonical(&a).unwrap().matrix, 1e-12);
}

#[test]
fn a_cycle_below_the_noise_is_reported() {
    let a = correlations(Shape::Cycle, 10, 5);
    let solution = noisy_solver(1e-3).solve(&with_noise(&principal_minors(&a).unwrap(), 1e-4, 2)).unwrap();
    assert!(solution.outcome.matrix().is_some());
    assert_eq!(solution.doubtful, [Subset::from_iter(0..10)]);
}

#[test]
fn a_large_selection_with_noise_is_fitted() {
    let a = correlations(Shape::Complete, 25, 7);
    let rng = &mut Seeded::seed_from_u64(1);
    let minors = selected_minors(&a, Selection::max_order(3))
        .unwrap()
        .map(|minor| minor + rng.random_range(-1e-3..1e-3));
    assert_near(
        real_matrix(&noisy_solver(5e-3).solve(&minors).unwrap()),
        &canonical(&a).unwrap().matrix,
        2e-3,
    );
}

#[test]
fn a_tiny_diagonal_entry_does_not_cost_the_others_their_digits() {
    let a = array![[2.0, 1.0, 1.0], [1.0, 1e-9, 0.0], [1.0, 0.0, 1.0]];
    assert_near(real_matrix(&noisy_solver(1e-3).solve(&principal_minors(&a).unwrap()).unwrap()), &a, 1e-9);
}

#[test]
fn minors_by_way_of_logarithms_invent_no_entry() {
    let minors = principal_minors(&Array2::from_diag(&array![80.0, 2.1e12, 3e-9])).unwrap();
    assert_eq!(solve(&minors.map(|minor: &f64| minor.ln().exp())).unwrap().solutions, Some(Integer::ONE));
}
