//! Complete pivoting.

use std::collections::{BTreeSet, HashMap};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use hadamard_minors::*;
use ndarray::Axis;

use crate::matrices::*;

/// The leading minors of every run that continues from these pivots, each computed as a separate
/// determinant.
fn by_brute_force(
    h: &Hadamard,
    rows: &[usize],
    cols: &[usize],
    memo: &mut HashMap<[u32; 2], BTreeSet<Vec<i128>>>,
) -> BTreeSet<Vec<i128>> {
    let key = [rows, cols].map(|lines| lines.iter().map(|line| 1 << line).sum());
    if let Some(known) = memo.get(&key) {
        return known.clone();
    }
    let free =
        ndarray::indices((h.n(), h.n())).into_iter().filter(|(i, j)| !rows.contains(i) && !cols.contains(j));
    let next: Vec<_> = free
        .map(|(i, j)| ([rows, &[i]].concat(), [cols, &[j]].concat()))
        .map(|(rows, cols)| (minor(h, &rows, &cols), rows, cols))
        .collect();
    let Some(largest) = next.iter().map(|(value, ..)| *value).max() else {
        return BTreeSet::from([Vec::new()]);
    };
    let ties = next.iter().filter(|(value, ..)| *value == largest);
    let found: BTreeSet<_> = ties
        .flat_map(|(_, rows, cols)| by_brute_force(h, rows, cols, memo))
        .map(|rest| [vec![largest], rest].concat())
        .collect();
    memo.insert(key, found.clone());
    found
}

/// Checks that complete pivoting on the reordered matrix makes no exchange and gives the same pivots.
fn assert_attained(matrices: &[Hadamard], pattern: &PivotPattern) {
    let PivotPath { matrix, rows, cols } = &pattern.path;
    let run = pivots(
        &Hadamard::new(&matrices[*matrix].matrix().select(Axis(0), rows).select(Axis(1), cols)).unwrap(),
    )
    .unwrap();
    assert!(run.pivots == pattern.pivots && run.path.rows.is_sorted() && run.path.cols.is_sorted());
}

fn sequences(patterns: &[PivotPattern]) -> Vec<&[Rational]> {
    patterns.iter().map(|pattern| &pattern.pivots[..]).collect()
}

#[test]
fn the_search_agrees_with_brute_force_from_a_given_start() {
    for (h, depth) in [
        (built(1), 0),
        (built(2), 0),
        (built(8), 0),
        (built(12), 4),
        (doubled(8, 1), 6),
        (doubled(8, 2), 6),
        (built(20), 7),
    ] {
        let mut start = pivots(&h).unwrap().path;
        start.rows.truncate(depth);
        start.cols.truncate(depth);
        let expected = by_brute_force(&h, &start.rows, &start.cols, &mut HashMap::new());
        let mut search = PivotSearch::resume(std::slice::from_ref(&h), &[start]).unwrap();
        search.run(&Monitor::default()).unwrap();
        let leading = |pattern: &PivotPattern| {
            (depth + 1..=h.n()).map(|k| minor(&h, &pattern.path.rows[..k], &pattern.path.cols[..k])).collect()
        };
        assert_eq!(
            search.patterns().iter().map(leading).collect::<BTreeSet<Vec<i128>>>(),
            expected,
            "order {}",
            h.n()
        );
    }
}

#[test]
fn order_sixteen_has_34_patterns_however_often_the_search_is_stopped() {
    let matrices: Vec<Hadamard> = (0..12).map(|seed| doubled(8, seed)).chain([built(16)]).collect();
    let matrices =
        [matrices.clone(), matrices.iter().map(|h| Hadamard::new(&h.matrix().t()).unwrap()).collect()]
            .concat();
    let whole = pivot_patterns(&matrices).unwrap();
    assert_eq!(whole.len(), 34);
    for pattern in &whole {
        assert_attained(&matrices, pattern);
        assert_eq!(pattern.growth(), 16.into());
    }
    let (mut search, calls) = (PivotSearch::new(&matrices).unwrap(), AtomicUsize::new(0));
    let interrupting = Monitor::new(move |_| {
        if calls.fetch_add(1, Ordering::Relaxed) % 3 == 2 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    while search.run(&interrupting).is_err() {
        assert!(
            !search.is_complete()
                && sequences(&search.patterns()).iter().all(|some| sequences(&whole).contains(some))
        );
        search = PivotSearch::resume(&matrices, &search.paths().collect::<Vec<_>>()).unwrap();
    }
    assert_eq!(sequences(&search.patterns()), sequences(&whole));
}

#[test]
fn bad_searches_are_refused() {
    assert_eq!(PivotSearch::new(&[built(4), built(8)]).err(), Some(Error::DifferentOrders(4, 8)));
    assert!(PivotSearch::new(&[built(36)]).is_err());
    assert_eq!(pivot_patterns(&[built(32)]), Err(Error::TooLong));
    for (matrix, rows, cols) in [
        (0, vec![0, 1], vec![0, 2]),
        (0, vec![0, 0], vec![0, 1]),
        (0, vec![4], vec![0]),
        (0, vec![0], vec![]),
        (1, vec![], vec![]),
    ] {
        assert_eq!(
            PivotSearch::resume(&[built(4)], &[PivotPath { matrix, rows, cols }]).err(),
            Some(Error::NotAPath { position: 0 })
        );
    }
}
