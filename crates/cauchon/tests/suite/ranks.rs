//! The reduction, diagrams, lacunary sequences and ranks.

use cauchon::*;
use ndarray::{Array2, array};
use num_complex::Complex;
use num_rational::BigRational;
use proptest::prelude::*;

use crate::oracles::*;

/// The algorithm of Cauchon (2003), uncondensed: one pivot after another, from the last.
fn pivot_by_pivot(mut a: Matrix) -> Matrix {
    for (k, l) in ndarray::indices(a.dim()).into_iter().collect::<Vec<_>>().into_iter().rev() {
        for (i, j) in ndarray::indices((k, if a[[k, l]].is_zero() { 0 } else { l })) {
            a[[i, j]] = &a[[i, j]] - &a[[i, l]] * &a[[k, j]] / &a[[k, l]];
        }
    }
    a
}

/// Checks Definition 2.5 literally, with its index s starting from 0.
fn is_lacunary(diagram: &Diagram, sequence: &[[usize; 2]]) -> bool {
    let black = diagram.black();
    let black_where = |test: &dyn Fn(usize, usize) -> bool| {
        black.indexed_iter().all(|((i, j), &is_black)| is_black || !test(i, j))
    };
    let ([_, first], [i_t, j_t]) = (sequence[0], sequence[sequence.len() - 1]);
    black_where(&|i, j| i > i_t && j > j_t)
        && sequence.windows(2).all(|pair| {
            let [[i0, j0], [i1, j1]] = [pair[0], pair[1]];
            i0 < i1
                && j0 < j1
                && !black[[i1, j1]]
                && (black_where(&|i, j| i0 < i && i < i1 && j0 < j)
                    || black_where(&|i, j| i0 < i && i < i1 && first <= j && j < j1))
                && (black_where(&|i, j| i0 < i && j0 < j && j < j1)
                    || black_where(&|i, j| i < i1 && j0 < j && j < j1))
        })
}

fn assert_lacunary_minors(diagram: &Diagram, seed: u64) {
    let a = random_totally_nonnegative(diagram, seed).unwrap();
    let reduction = reduce(&a).unwrap();
    assert!(reduction.diagram() == diagram && a.iter().all(Rational::is_int));
    for (i, j) in ndarray::indices(a.dim()) {
        assert!(
            is_lacunary(diagram, &diagram.lacunary_sequence([i, j]).unwrap()),
            "from ({i},{j}) in\n{diagram}"
        );
        assert_is_minor(&a, &reduction.lacunary_minor([i, j]).unwrap());
    }
}

#[test]
fn every_small_diagram_has_lacunary_sequences_with_their_minors() {
    for (rows, cols) in [(3, 5), (4, 4)] {
        Diagram::all(rows, cols)
            .unwrap()
            .zip(0..)
            .for_each(|(diagram, seed)| assert_lacunary_minors(&diagram, seed));
    }
}

#[test]
fn diagrams_are_counted_as_brute_force_finds_them() {
    for (rows, cols) in ndarray::indices((5, 4)) {
        let grids = (0..1 << (rows * cols)).map(|bits| {
            Diagram::new(&Array2::from_shape_fn((rows, cols), |(i, j)| {
                bits >> (rows * cols - 1 - i * cols - j) & 1 == 1
            }))
        });
        let expected: Vec<Diagram> = grids.filter(|grid| grid.check() == Verdict::Holds).collect();
        assert_eq!(Diagram::count(rows, cols), Ok(expected.len().into()));
        assert!(Diagram::all(rows, cols).unwrap().eq(expected));
    }
    assert!(Diagram::count(usize::MAX, 5).is_err() && Diagram::random(usize::MAX, 0, 0).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(500))]

    #[test]
    fn the_condensed_form_is_the_original_and_restoration_undoes_it(a in matrices()) {
        let reduced = reduce(&a)?.into_matrix();
        prop_assert_eq!(&reduced, &pivot_by_pivot(a.clone()));
        prop_assert_eq!(restore(&reduced)?, a);
    }

    #[test]
    fn larger_diagrams_have_lacunary_sequences(rows in 1..9_usize, cols in 1..9_usize, seed: u64) {
        assert_lacunary_minors(&Diagram::random(rows, cols, seed)?, seed);
    }

    #[test]
    fn ranks_agree_with_elimination(a in matrices()) {
        let (reduction, (height, width)) = (reduce(&a)?, a.dim());
        let is_cauchon = reduction.diagram().check() == Verdict::Holds;
        let found = rank(&a)?;
        prop_assert_eq!(found.rank, pm_exact::rank(&a)?);
        prop_assert_eq!(found.sequence.is_some(), is_cauchon);
        if !is_cauchon {
            let says_so = matches!(reduction.rank(.., ..), Err(Error::NotCauchon { .. }));
            prop_assert!(says_so && reduction.independent_rows(..).is_err());
            return Ok(());
        }
        prop_assert_eq!(reduction.rank(.., ..)?, found);
        for (rows, cols) in ranges(height).flat_map(|rows| ranges(width).map(move |cols| (rows.clone(), cols))) {
            let expected = if rows.end == height || cols.end == width { Ok(block_rank(&a, rows.clone(), cols.clone())) } else { Err(Error::InnerBlock) };
            prop_assert_eq!(reduction.rank(rows, cols).map(|found| found.rank), expected);
        }
        for (view, by_rows) in [(a.view(), true), (a.t(), false)] {
            let rank_of = |range| block_rank(&view, range, 0..view.ncols());
            for range in ranges(view.nrows()) {
                match if by_rows { reduction.independent_rows(range.clone())? } else { reduction.independent_cols(range.clone())? } {
                    Verdict::Fails(index) => prop_assert!(range.contains(&index) && rank_of(index..range.end) == rank_of(index + 1..range.end)),
                    _ => prop_assert_eq!(rank_of(range.clone()), range.len()),
                }
            }
        }
        if a.is_square() {
            prop_assert_eq!(reduction.nonsingular()? == Verdict::Holds, pm_exact::rank(&a)? == height);
        }
    }
}

#[test]
fn other_fields_work_and_integers_are_refused() {
    let gaussian = |(re, im): (i32, i32)| {
        Complex::new(BigRational::from_integer(re.into()), BigRational::from_integer(im.into()))
    };
    let a = array![[(1, 0), (0, 1), (2, 0)], [(0, 1), (-1, 0), (0, 2)]].mapv(gaussian);
    let reduction = generic::reduce(&a).unwrap();
    assert_eq!(reduction.rank(.., ..).unwrap().rank, 1);
    assert_eq!(generic::restore(&reduction.matrix()), Ok(a));
    assert_eq!(generic::reduce(&array![[1, 2], [3, 4]]), Err(Error::NotAField));
}

#[test]
fn invalid_input_is_reported() {
    let a = array![[1, 2, 3], [4, 5, 6]];
    let message = Reducer::new().rank(&a, 1..3, ..).unwrap_err().to_string();
    assert!(message.contains("rows 2-3") && message.contains("2 rows"), "{message}");
    assert!(matches!(reduce(&a).unwrap().lacunary_minor([2, 0]), Err(Error::PositionOutOfRange { .. })));
    assert!(
        reduce(&a).unwrap().nonsingular().is_err()
            && factor(&a).is_err()
            && check(Class::Oscillatory, &a).is_err()
    );
    assert!(reduce(&array![[f64::NAN]]).is_err());
    let stopped = Reducer::new().monitor(Monitor::new(|_| std::ops::ControlFlow::Break(())));
    assert!(matches!(stopped.reduce(&a), Err(Error::Cancelled(_))));
}
