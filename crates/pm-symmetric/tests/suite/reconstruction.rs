//! A planted matrix comes back in its canonical form.

use ndarray::{Array2, array};
use pm_core::{Selection, principal_minors, selected_minors};
use pm_symmetric::oracle::{Counted, FromFn, FromMatrix};
use pm_symmetric::*;
use proptest::prelude::*;

use crate::graphs::*;

const METHODS: [Method; 4] = [Method::Auto, Method::Bfs, Method::Cycles, Method::Strongest];

/// Counts components by merging labels, independently of the graph search under test.
fn edges_and_components(a: &Array2<Rational>) -> (usize, usize) {
    let (mut labels, mut edges): (Vec<usize>, usize) = ((0..a.nrows()).collect(), 0);
    for ((i, j), _) in a.indexed_iter().filter(|&((i, j), entry)| i < j && !entry.is_zero()) {
        let (from, to) = (labels[i], labels[j]);
        labels.iter_mut().filter(|label| **label == from).for_each(|label| *label = to);
        edges += 1;
    }
    (edges, Subset::from_iter(labels).len())
}

/// A depth-first forest, which is as unlike the default as can be.
fn deep_tree(a: &Array2<Rational>) -> Vec<[usize; 2]> {
    let (mut seen, mut tree) = (vec![false; a.nrows()], Vec::new());
    let mut pending: Vec<[usize; 2]> = (0..a.nrows()).map(|root| [root, root]).collect();
    while let Some([parent, i]) = pending.pop() {
        if !std::mem::replace(&mut seen[i], true) {
            tree.extend((parent != i).then_some([parent, i]));
            pending.extend((0..a.nrows()).filter(|&j| !a[[i, j]].is_zero()).map(|j| [i, j]));
        }
    }
    tree
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn fractions_come_back_exactly(shape in shapes(), n in 1..10_usize, seed: u64) {
        let a = fractions(shape, n, seed);
        let (minors, form) = (principal_minors(&a)?, canonical(&a)?);
        for method in METHODS {
            let solution = Solver::new().method(method).solve(&minors)?;
            prop_assert_eq!(solution.outcome.matrix(), Some(&Matrix::Exact(form.matrix.clone())));
            prop_assert_eq!(solution.solutions.as_ref(), Some(&form.solutions));
        }
    }

    #[test]
    fn floats_come_back_in_any_units(shape in shapes(), n in 1..11_usize, seed: u64, singular: bool) {
        let a = if singular { integers(shape, n, seed).mapv(|entry| entry as f64) } else { real(shape, n, seed) };
        let units = units(n, 8.0, seed);
        let (minors, back) = (principal_minors(&in_units(&a, &units))?, units.iter().map(|unit| unit.recip()).collect::<Vec<_>>());
        for method in METHODS {
            let solution = Solver::new().method(method).solve(&minors)?;
            assert_near(&in_units(real_matrix(&solution), &back), &canonical(&a)?.matrix, 1e-11);
            prop_assert!(solution.doubtful.is_empty());
        }
    }

    #[test]
    fn complex_matrices_come_back(shape in shapes(), n in 1..10_usize, seed: u64) {
        let a = complex(shape, n, seed);
        for method in METHODS {
            let solution = Solver::new().method(method).solve(&principal_minors(&a)?)?;
            assert_near(&solution.outcome.matrix().unwrap().to_complex(), &canonical(&a)?.matrix, 1e-11);
            prop_assert!(solution.notes.is_empty());
        }
    }

    #[test]
    fn an_oracle_is_asked_one_minor_for_each_free_sign(shape in shapes(), n in 0..45_usize, seed: u64) {
        let a = fractions(shape, n, seed);
        let (edges, components) = edges_and_components(&a);
        for method in [Method::Bfs, Method::Cycles] {
            let mut oracle = Counted::new(FromMatrix::new(&a)?);
            let solution = Solver::new().method(method).solve_from_oracle(&mut oracle)?;
            prop_assert_eq!(solution.outcome.matrix(), Some(&Matrix::Exact(canonical(&a)?.matrix)));
            prop_assert_eq!(oracle.queries() as usize, n * (n + 1) / 2 + edges + components - n);
            prop_assert_eq!(solution.queries, oracle.queries());
            prop_assert_eq!(solution.solutions, Some(Integer::ONE << (n - components)));
        }
    }

    #[test]
    fn oracles_of_floats_reach_past_all_minors(shape in shapes(), n in 30..70_usize, seed: u64) {
        let (mut a, mut z) = (real(shape, n, seed), complex(shape, n, seed));
        // A large diagonal would hide the sign of a long cycle.
        a.diag_mut().mapv_inplace(|entry| entry / 8.0);
        z.diag_mut().mapv_inplace(|entry| entry / 8.0);
        for method in [Method::Auto, Method::Cycles] {
            let solver = Solver::new().method(method);
            assert_near(real_matrix(&solver.solve_from_oracle(FromMatrix::new(&a)?)?), &canonical(&a)?.matrix, 1e-12);
            let solution = solver.solve_from_oracle(FromMatrix::new(&z)?)?;
            assert_near(&solution.outcome.matrix().unwrap().to_complex(), &canonical(&z)?.matrix, 1e-12);
        }
    }

    #[test]
    fn a_chosen_tree_ends_up_positive(shape in shapes(), n in 1..25_usize, seed: u64) {
        let a = fractions(shape, n, seed);
        let tree = deep_tree(&a);
        let form = canonical_for_tree(&a, &tree)?;
        prop_assert!(tree.iter().all(|&position| form.matrix[position] > Rational::ZERO));
        prop_assert_eq!(equivalent(&form.matrix, &a)?.diagonal, Some(form.diagonal));
        for method in [Method::Bfs, Method::Cycles] {
            let solution = Solver::new().method(method).tree(&tree).solve_from_oracle(FromMatrix::new(&a)?)?;
            prop_assert_eq!(solution.outcome.matrix(), Some(&Matrix::Exact(form.matrix.clone())));
        }
    }

    /// Row i times rᵢ has the minors of the symmetric matrix with entries aᵢⱼ·√rᵢ·√rⱼ.
    #[test]
    fn irrational_and_imaginary_entries_get_exact_signs(shape in shapes(), n in 2..9_usize, seed: u64, rows in prop::array::uniform8(-3..=3_i64)) {
        let (a, rows) = (integers(shape, n, seed), rows.map(|row| if row == 0 { 5 } else { row }));
        let scaled = Array2::from_shape_fn((n, n), |(i, j)| Rational::from(rows[i] * a[[i, j]]));
        let root = |i: usize| Complex64::from(rows[i] as f64).sqrt();
        let expected = canonical(&Array2::from_shape_fn((n, n), |(i, j)| root(i) * root(j) * a[[i, j]] as f64))?.matrix;
        let minors = principal_minors(&scaled)?;
        let floats = minors.map(|minor| minor.to_f64().value());
        for solution in [solve(&minors)?, Solver::new().solve_from_oracle(&minors)?, solve(&floats)?] {
            assert_near(&solution.outcome.matrix().unwrap().to_complex(), &expected, 1e-13);
            let is_noted = solution.notes.iter().any(|note| matches!(note, Note::Imaginary(_)));
            prop_assert_eq!(is_noted, expected.iter().any(|entry| entry.im != 0.0));
        }
    }

    #[test]
    fn what_a_selection_needs_completes_it(shape in shapes(), n in 4..20_usize, seed: u64) {
        let a = fractions(shape, n, seed);
        let mut minors = selected_minors(&a, Selection::max_order(2))?;
        if let Outcome::Incomplete { needs, .. } = solve(&minors)?.outcome {
            minors = selected_minors(&a, Selection::listed(minors.subsets().iter().cloned().chain(needs)))?;
        }
        let solution = solve(&minors)?;
        prop_assert_eq!(solution.outcome.matrix(), Some(&Matrix::Exact(canonical(&a)?.matrix)));
    }

    #[test]
    fn cycle_signs_give_the_determinant(shape in shapes(), n in 1..16_usize, seed: u64) {
        let a = fractions(shape, n, seed);
        let magnitudes = Array2::from_shape_fn(a.dim(), |(i, j)| if i == j { a[[i, i]].clone() } else { num_traits::Signed::abs(&a[[i, j]]) });
        let sign = |cycle: &[usize]| (0..cycle.len()).fold(Sign::Positive, |sign, at| sign * Sign::of(&a[[cycle[at], cycle[(at + 1) % cycle.len()]]]));
        prop_assert_eq!(determinant_from_cycle_signs(&magnitudes, sign)?, pm_exact::determinant(&a)?);
    }
}

#[test]
fn triangles_suffice_where_breadth_first_asks_for_a_square() {
    // A wheel whose hub comes last, and is two steps from the root.
    let edges = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 1], [5, 1], [5, 2], [5, 3], [5, 4]];
    let mut a = Array2::<f64>::eye(6);
    for (position, [i, j]) in edges.into_iter().enumerate() {
        let entry = if position % 3 == 0 { -2.0 } else { 1.0 };
        (a[[i, j]], a[[j, i]]) = (entry, entry);
    }
    let minors = selected_minors(&a, Selection::max_order(3)).unwrap();
    let by_bfs = Solver::new().method(Method::Bfs).solve(&minors).unwrap();
    assert_eq!(by_bfs.outcome, Outcome::incomplete([Subset::from_iter(1..5)]));
    assert_near(real_matrix(&solve(&minors).unwrap()), &canonical(&a).unwrap().matrix, 1e-14);
}

#[test]
fn a_long_cycle_has_an_exact_sign_but_an_uncertain_one_in_floats() {
    let a = planted(Shape::Cycle, 120, 1, |rng, on_diagonal| if on_diagonal { 3.0 } else { coin(rng) });
    let exact = a.mapv(|entry| Integer::from(entry as i64));
    let solution = Solver::new().solve_from_oracle(FromFn::new(120, |subset| {
        FromMatrix::new(&exact)
            .and_then(|mut oracle| oracle::Oracle::minor(&mut oracle, subset))
            .unwrap()
            .unwrap()
    }));
    assert_eq!(solution.unwrap().outcome.matrix().unwrap().to_real(), Some(canonical(&a).unwrap().matrix));
    let in_floats = Solver::new().solve_from_oracle(FromMatrix::new(&a).unwrap()).unwrap();
    assert_eq!(in_floats.doubtful, [Subset::from_iter(0..120)]);
}

#[test]
fn every_equivalent_matrix_comes_once() {
    let a = array![[1, 2, -1, 0], [2, 0, 3, 0], [-1, 3, 1, 0], [0, 0, 0, 7]].mapv(Integer::from);
    let minors = principal_minors(&a).unwrap();
    let with_signs = |bits: usize| {
        Array2::from_shape_fn((4, 4), |(i, j)| {
            &a[[i, j]] * if i != j && bits >> (i + j) & 1 == 1 { -1 } else { 1 }
        })
    };
    let expected: Vec<_> =
        (0..8).map(|bits| with_signs(2 * bits)).filter(|b| principal_minors(b).unwrap() == minors).collect();
    let found: Vec<_> = equivalent_matrices(&a).unwrap().collect();
    assert!(found.len() == expected.len() && expected.iter().all(|b| found.contains(b)));
    assert_eq!(canonical(&a).unwrap().solutions, found.len().into());
}
