//! Many matrices of one order in one call.

use std::ops::ControlFlow::{Break, Continue};

use ndarray::{Array2, Array3, Axis, array, s};
use num_complex::Complex;
use pm_core::{
    Complex64, Error, InputError, InstructionSet, Integer, Method, Monitor, Query, Selection, Stack, Subset,
    Tolerance,
};
use proptest::prelude::*;

use crate::matrices::*;

/// Relative to Hadamard's bound on a minor.
const ACCURACY: f64 = 1e-13;

fn stacked(n: usize, matrices: &[Array2<i64>]) -> Array3<i64> {
    Array3::from_shape_fn((matrices.len(), n, n), |(index, i, j)| matrices[index][[i, j]])
}

/// Matrices of mixed kinds, in numbers that need not fill the vector lanes, and a selection that fits them.
fn stacks() -> impl Strategy<Value = (Array3<i64>, Selection)> {
    (1..=8_usize).prop_flat_map(|n| {
        let listed = prop::collection::vec(1..1_u64 << n, 0..10);
        let selection = prop_oneof![
            3 => Just(Selection::all()),
            1 => (1..=n).prop_map(Selection::order),
            1 => (1..=n).prop_map(Selection::max_order),
            1 => listed.prop_map(|indices| Selection::listed(indices.into_iter().map(Subset::from_index))),
        ];
        (prop::collection::vec(of_order(n), 0..20).prop_map(move |matrices| stacked(n, &matrices)), selection)
    })
}

fn wavy(count: usize, n: usize) -> Array3<f64> {
    Array3::from_shape_fn((count, n, n), |(index, i, j)| {
        ((i * i * 7 + j * 3 + i * j * (index + 1) + index) as f64).sin()
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn each_row_agrees_with_exact_determinants((matrices, selection) in stacks()) {
        let (count, n, _) = matrices.dim();
        let exact = Stack::minors(&matrices.mapv(Integer::from)).selection(selection.clone()).compute()?;
        prop_assert_eq!(exact.dim(), (count, selection.count(n)? as usize));

        // A reversed view whose matrices lie along the last axis in memory.
        let mut storage = Array3::from_elem((n, n, count), f64::NAN).permuted_axes([2, 0, 1]);
        let mut floats = storage.slice_mut(s![..;-1, .., ..]);
        floats.assign(&matrices.mapv(|entry| entry as f64));
        let contiguous = floats.as_standard_layout();
        let request = || Stack::minors(&contiguous).selection(selection.clone());
        let mut results = vec![
            Stack::minors(&floats).selection(selection.clone()).compute()?,
            request().tolerance(Tolerance::new(1e-14).unwrap()).compute()?,
        ];
        for set in InstructionSet::available() {
            results.push(request().instructions(set).compute()?);
        }
        let logs = Stack::logarithms(&floats).selection(selection.clone()).compute()?;
        results.push(logs.mapv(|log| f64::from(log.sign as i8) * log.log_abs.exp()));

        for (index, a) in matrices.outer_iter().enumerate() {
            let a = a.to_owned();
            for (position, (subset, expected)) in naive_selected(&a, &selection).into_iter().enumerate() {
                prop_assert_eq!(&exact[[index, position]], &Integer::from(expected));
                for (way, rows) in results.iter().enumerate() {
                    let error = (rows[[index, position]] - expected as f64).abs();
                    prop_assert!(error <= ACCURACY * column_bound(&a, &subset), "{way}, matrix {index}, {subset}: {error}");
                }
                prop_assert!(expected != 0 || results[1][[index, position]] == 0.0);
            }
        }
    }

    #[test]
    fn complex_rows_agree_with_exact_determinants(re in prop::collection::vec(of_order(5), 11), im in prop::collection::vec(of_order(5), 11)) {
        let (re, im) = (stacked(5, &re), stacked(5, &im));
        let exact = Array3::from_shape_fn(re.dim(), |at| Complex::new(i128::from(re[at]), i128::from(im[at])));
        let float = |entry: Complex<i128>| Complex64::new(entry.re as f64, entry.im as f64);
        let rows = Stack::minors(&exact.mapv(float)).compute()?;
        for (index, a) in exact.outer_iter().enumerate() {
            let sizes = a.mapv(|entry| entry.l1_norm() as i64);
            for (subset, found) in subsets(5).zip(rows.row(index)) {
                let expected = float(pm_exact::generic::determinant(&submatrix(&a, &subset)).unwrap());
                prop_assert!((found - expected).norm() <= ACCURACY * column_bound(&sizes, &subset), "matrix {index}, {subset}");
            }
        }
    }
}

#[test]
fn many_short_rows_and_few_long_ones_are_the_same_on_any_number_of_threads() {
    for (count, n) in [(3001, 4), (21, 12), (3, 17)] {
        let matrices = wavy(count, n);
        let expected = Stack::minors(&matrices).threads(1).compute().unwrap();
        for (a, row) in matrices.outer_iter().zip(expected.outer_iter()) {
            let alone = Query::minors(&a).to_vec().unwrap();
            let scale = alone.iter().fold(1.0, |largest, minor| minor.abs().max(largest));
            assert!(row.iter().zip(alone).all(|(found, alone)| (found - alone).abs() <= 1e-11 * scale));
        }
        for threads in [0, 1, 3] {
            let stack = Stack::minors(&matrices).threads(threads);
            let mut buffer = vec![f64::NAN; expected.len()];
            stack.fill(&mut buffer).unwrap();
            assert!(expected.iter().eq(&buffer));

            let mut streamed = Vec::new();
            let flow = stack.stream_folded(
                |folded: &mut Vec<(u64, f64)>, chunk| {
                    folded.extend((chunk.position..).zip(chunk.values.iter().copied()));
                },
                |folded| {
                    streamed.extend(folded);
                    Continue::<()>(())
                },
            );
            assert!(flow == Ok(Continue(())) && streamed.into_iter().eq((0..).zip(buffer)));
        }
    }
}

#[test]
fn an_error_names_the_first_matrix_at_fault() {
    let in_stack = |index, cause: Error| Err(Error::InStack { index, cause: Box::new(cause) });
    let mut matrices = wavy(20_000, 2);
    matrices[[19_000, 0, 0]] = f64::INFINITY;
    matrices[[9_001, 1, 0]] = f64::NAN;
    for threads in [1, 3] {
        let found = Stack::minors(&matrices).threads(threads).compute();
        assert_eq!(found, in_stack(9_001, InputError::NotFinite { row: 1, col: 0 }.into()));
    }
    let subset = Subset::from_index(3);
    matrices.index_axis_mut(Axis(0), 12).assign(&array![[1e-200, 0.0], [0.0, 1e-200]]);
    assert_eq!(Stack::minors(&matrices).compute(), in_stack(12, Error::Underflow { subset: subset.clone() }));
    matrices.index_axis_mut(Axis(0), 10).assign(&array![[1e200, 0.0], [0.0, 1e200]]);
    let found = Stack::minors(&matrices).compute();
    assert_eq!(found, in_stack(10, Error::Overflow { subset }));
    assert!(found.unwrap_err().to_string().starts_with("matrix 11: "));
    let logs = Stack::logarithms(&matrices.slice(s![..13, .., ..])).compute().unwrap();
    assert!((logs[[10, 2]].log_abs - 400.0 * 10_f64.ln()).abs() < 1e-10);
}

#[test]
fn bad_requests_name_no_matrix() {
    let fails = |stack: Stack<'_, f64>| stack.compute().unwrap_err();
    assert_eq!(
        fails(Stack::minors(&Array3::zeros((4, 2, 3)))),
        InputError::NotSquare { rows: 2, cols: 3 }.into()
    );
    assert_eq!(fails(Stack::minors(&wavy(4, 63))), InputError::TooManyMinors.into());
    assert_eq!(fails(Stack::minors(&wavy(2, 60))), Error::OutOfMemory { count: (1 << 61) - 2 });
    let matrices = wavy(9, 2);
    let strict = Stack::minors(&matrices).tolerance(Tolerance::new(1e-9).unwrap());
    assert_eq!(fails(strict.method(Method::Mat2pm)), Error::ToleranceNeedsAuto);
    assert_eq!(Stack::minors(&matrices).fill(&mut [0.0; 3]), Err(Error::BufferLength { len: 3, count: 27 }));
}

#[test]
fn a_stack_may_have_no_matrices_or_empty_ones() {
    assert_eq!(Stack::minors(&wavy(0, 3)).compute().unwrap().dim(), (0, 7));
    assert_eq!(Stack::minors(&wavy(5, 0)).compute().unwrap().dim(), (5, 0));
}

#[test]
fn a_stack_can_be_stopped() {
    for (matrices, threads) in [(wavy(2000, 8), 1), (wavy(2000, 8), 2), (wavy(2, 50), 1)] {
        let stack = || Stack::minors(&matrices).threads(threads);
        assert_eq!(stack().stream_folded(|(), _| {}, Break), Ok(Break(())));
        let flow = stack().monitor(Monitor::new(|_| Break(()))).stream_folded(|(), _| {}, Continue::<(), ()>);
        assert!(matches!(flow, Err(Error::Cancelled(_))), "{flow:?}");
    }
}
