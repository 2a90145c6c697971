//! The route for small matrices, and the `Enumerator`.

use ndarray::{Array2, Axis, array};
use pm_core::{
    Enumerator, Error, InputError, InstructionSet, Integer, Query, Selection, Stack, principal_minors,
};

use crate::matrices::*;

#[test]
fn every_way_to_ask_gives_the_same_accurate_minors() {
    let mut enumerator = Enumerator::new();
    // The orders ascend and descend, so that the scratch space both grows and is reused.
    for n in [1, 2, 5, 3, 12, 4, 9, 13, 8] {
        for (name, a) in structured(n, 11) {
            let floats = a.mapv(|entry| entry as f64 / 1024.0);
            let mut minors = vec![f64::NAN; (1 << n) - 1];
            enumerator.fill(&floats, &mut minors).unwrap();
            for (subset, &found) in subsets(n).zip(&minors).step_by(n) {
                assert!(relative_error(found, &exact_minor(&floats, &subset)) < 1e-9, "{name} {subset}");
            }
            assert_eq!(principal_minors(&floats).unwrap().values(), minors, "{name}");
            let stack = floats.view().insert_axis(Axis(0));
            assert_eq!(Stack::minors(&stack).compute().unwrap().row(0).to_vec(), minors, "{name}");
            let mut streamed = Vec::new();
            let flow = Query::minors(&floats).stream(|chunk| {
                streamed.extend_from_slice(chunk.values);
                std::ops::ControlFlow::<()>::Continue(())
            });
            assert!(flow.is_ok() && streamed == minors, "{name}");
        }
    }
}

/// Eight matrices with different structures share one call of the kernel, and four are left over.
#[test]
fn a_stack_of_mixed_structures_has_its_exact_minors() {
    for n in [1, 2, 3, 4, 6, 7, 9, 10] {
        let matrices =
            Vec::from_iter(structured(n, 5).into_iter().map(|(_, a)| a.mapv(|entry| entry as f64 / 8.0)));
        let stack = ndarray::stack(Axis(0), &Vec::from_iter(matrices.iter().map(|a| a.view()))).unwrap();
        for selection in [Selection::all(), Selection::order(n.div_ceil(2))] {
            for set in InstructionSet::available() {
                let rows =
                    Stack::minors(&stack).selection(selection.clone()).instructions(set).compute().unwrap();
                for (a, row) in matrices.iter().zip(rows.rows()) {
                    for (subset, &found) in selection.subsets(n).unwrap().zip(row).step_by(n) {
                        assert!(relative_error(found, &exact_minor(a, &subset)) < 1e-9, "{a} {subset}");
                    }
                }
            }
        }
    }
}

#[test]
fn the_minors_of_integer_entries_that_cancel_are_zero() {
    for n in 2..=9 {
        for (name, a) in structured(n, 2) {
            let minors = principal_minors(&a.mapv(|entry| entry as f64)).unwrap();
            for (subset, &found) in minors.iter() {
                assert!(relative_error(found, &exact_minor(&a, &subset)) < 1e-11, "{name} {subset}");
            }
        }
    }
}

#[test]
fn an_enumerator_refuses_what_a_query_refuses_and_then_goes_on() {
    let (mut enumerator, mut minors) = (Enumerator::new(), [0.0; 3]);
    for bad in [f64::NAN, f64::INFINITY] {
        let error = enumerator.fill(&array![[0.0, 0.0], [bad, 0.0]], &mut minors);
        assert_eq!(error, Err(InputError::NotFinite { row: 1, col: 0 }.into()));
    }
    assert_eq!(enumerator.fill(&Array2::eye(3), &mut minors), Err(Error::BufferLength { len: 3, count: 7 }));
    assert!(enumerator.fill(&Array2::zeros((2, 3)), &mut minors).is_err());
    assert!(matches!(enumerator.fill(&(Array2::eye(2) * 1e200), &mut minors), Err(Error::Overflow { .. })));
    assert!(Query::minors(&Array2::<f64>::eye(2)).selection(Selection::order(3)).to_vec().is_err());
    enumerator.fill(&array![[1e300, 0.0], [0.0, 1e-300]], &mut minors).unwrap();
    assert_eq!(minors, [1e300, 1e-300, 1e300 * 1e-300]);
}

#[test]
fn an_enumerator_takes_exact_entries() {
    let mut minors = [Integer::ZERO; 3];
    Enumerator::new().fill(&array![[1, 2], [3, 4]].mapv(Integer::from), &mut minors).unwrap();
    assert_eq!(minors, [1, 4, -2].map(Integer::from));
}
