//! Threads, streams, buffers, cancellation and bad requests.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Mutex;

use ndarray::Array2;
use pm_core::{Error, Monitor, Query, Selection};
use pm_types::InputError;

fn wavy(n: usize) -> Array2<f64> {
    Array2::from_shape_fn((n, n), |(i, j)| ((i * i * 7 + j * 3 + i * j) as f64).sin())
}

#[test]
fn every_consumer_gives_the_same_values_on_any_number_of_threads() {
    for (n, selection) in [(19, Selection::all()), (19, Selection::order(9)), (70, Selection::max_order(3))] {
        let a = wavy(n);
        let query = |threads| Query::minors(&a).selection(selection.clone()).threads(threads);
        let (expected, summary) = (query(1).to_vec().unwrap(), query(1).summary().unwrap());
        for threads in [0, 1, 3] {
            assert!(query(threads).to_vec().unwrap() == expected);
            assert_eq!(query(threads).summary().unwrap(), summary);

            let mut streamed: Vec<f64> = Vec::new();
            let flow = query(threads).stream(|chunk| {
                assert_eq!(chunk.position, streamed.len() as u64);
                streamed.extend(chunk.values);
                Continue::<()>(())
            });
            assert!(flow == Ok(Continue(())) && streamed == expected);

            let visited = Mutex::new(vec![f64::NAN; expected.len()]);
            let copy = |chunk: pm_core::Chunk<'_, f64>| {
                visited.lock().unwrap()[chunk.position as usize..][..chunk.values.len()]
                    .copy_from_slice(chunk.values);
            };
            query(threads).for_each(copy).unwrap();
            assert!(visited.into_inner().unwrap() == expected);
        }
    }
}

#[test]
fn an_enumeration_that_would_never_end_can_be_stopped() {
    let a = wavy(63);
    for threads in [1, 2] {
        assert_eq!(
            Query::minors(&a).threads(threads).stream(|chunk| Break(chunk.values[0])),
            Ok(Break(a[[0, 0]]))
        );
        let impatient = Monitor::new(|progress| if progress.done < 3 { Continue(()) } else { Break(()) });
        assert!(matches!(
            Query::minors(&a).threads(threads).monitor(impatient).summary(),
            Err(Error::Cancelled(_))
        ));
    }
}

#[test]
fn bad_requests_get_errors() {
    let fails = |a: Array2<f64>| pm_core::principal_minors(&a).unwrap_err();
    assert_eq!(fails(Array2::zeros((2, 3))), InputError::NotSquare { rows: 2, cols: 3 }.into());
    assert_eq!(
        fails(ndarray::array![[1.0, 2.0], [f64::NAN, 4.0]]),
        InputError::NotFinite { row: 1, col: 0 }.into()
    );
    assert_eq!(fails(wavy(64)), InputError::TooManyMinors.into());
    assert_eq!(fails(wavy(62)), Error::OutOfMemory { count: (1 << 62) - 1 });
    assert_eq!(pm_core::mat2pm(&wavy(62)), Err(Error::OutOfMemory { count: 1 << 62 }));
    assert_eq!(Query::minors(&wavy(2)).fill(&mut [0.0; 4]), Err(Error::BufferLength { len: 4, count: 3 }));
}
