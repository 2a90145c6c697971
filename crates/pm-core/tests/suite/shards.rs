//! Shards against the query that was not cut.

use ndarray::Array2;
use pm_core::classes::{Checker, Class};
use pm_core::{Complex64, Error, Integer, PartialSummary, Query, Selection, Shard, Subset, Value, Verdict};

fn shards(parts: u32) -> impl DoubleEndedIterator<Item = Shard> {
    (1..=parts).filter_map(move |part| Shard::new(part, parts))
}

fn wavy(n: usize) -> Array2<f64> {
    Array2::from_shape_fn((n, n), |(i, j)| ((i * j + 3 * i + 1) as f64).sin())
}

fn merged<'a, V: Value>(query: impl Fn() -> Query<'a, V>, parts: u32) -> PartialSummary<V> {
    let mut whole = PartialSummary::default();
    for shard in shards(parts).rev() {
        whole.merge(query().shard(shard).partial_summary().unwrap().to_string().parse().unwrap());
    }
    whole
}

fn assert_joins<'a, V: Value>(query: impl Fn() -> Query<'a, V>) {
    let (all, summary) = (query().to_vec().unwrap(), query().summary().unwrap());
    for parts in [1, 2, 7, 20] {
        for shard in shards(parts) {
            let (range, part) = (shard.range(all.len() as u64), query().shard(shard));
            assert!(part.to_vec().unwrap() == all[range.start as usize..range.end as usize], "{shard}");
            let mut next = range.start;
            let flow = part.stream(|chunk| {
                assert_eq!(chunk.position, next);
                next += chunk.values.len() as u64;
                std::ops::ControlFlow::<()>::Continue(())
            });
            assert!(flow.is_ok() && next == range.end);
        }
        assert_eq!(merged(&query, parts).finish().unwrap(), summary);
    }
}

#[test]
fn lists_and_summaries_join_to_the_whole_bit_for_bit() {
    let listed = Selection::listed([Subset::from_iter([0, 1]), Subset::from_iter([1])]);
    let cases = [
        (2, Selection::all()),
        (17, Selection::all()),
        (16, Selection::order(8)),
        (30, Selection::max_order(3)),
    ];
    for (n, selection) in cases.into_iter().chain([(3, listed), (0, Selection::all())]) {
        let a = wavy(n);
        let (definite, complex) =
            (a.dot(&a.t()) + Array2::<f64>::eye(n), a.mapv(|x| Complex64::cis(9.0 * x) * x));
        let tied = a.mapv(|x| Integer::from((1.5 * x) as i64));
        assert_joins(|| Query::minors(&a).selection(selection.clone()));
        assert_joins(|| Query::logarithms(&definite).selection(selection.clone()));
        assert_joins(|| Query::minors(&complex).selection(selection.clone()));
        assert_joins(|| Query::minors(&tied).selection(selection.clone()));
    }
}

#[test]
fn a_summary_is_cut_evenly_and_its_range_is_judged_whole() {
    let a = Array2::<f64>::eye(24);
    for shard in shards(5) {
        let count = Query::minors(&a).shard(shard).summary().unwrap().count;
        assert!((count as f64 * 5.0 / 2_f64.powi(24) - 1.0).abs() < 0.05, "{count}");
    }
    let large = a * 1e15;
    assert!(matches!(merged(|| Query::minors(&large), 3).finish(), Err(Error::Overflow { .. })));
}

#[test]
fn a_damaged_summary_is_refused_with_its_line() {
    for (text, line) in [
        ("", 1),
        ("1 1 0 0", 1),
        ("1 1 0 0 0\n1 1/0,0 1,0 {1} - 1,0 {1} -", 2),
        ("1 1 0 0 0\n1 1,0 1,0 {0} - 1,0 {1} -", 2),
    ] {
        assert_eq!(text.parse::<PartialSummary<f64>>(), Err(Error::DamagedSummary { line }));
    }
}

#[test]
fn the_first_shard_that_fails_has_the_witness_of_the_whole() {
    // Two irreducible components of order 13 that no polynomial test decides.
    let component = |late: i64| {
        Array2::from_shape_fn((13, 13), |(i, j)| match (i, j) {
            _ if i == j => 10,
            (12, 9) => late,
            (12, 0) => 1,
            _ if j == i + 1 => {
                if i < 9 {
                    9
                } else {
                    30
                }
            }
            _ => 0,
        })
    };
    for (lates, holds) in [([0, 0], true), ([0, 1], false), ([1, 1], false)] {
        let components = lates.map(component);
        let a = Array2::from_shape_fn((26, 26), |(i, j)| {
            if i / 13 == j / 13 { components[i / 13][[i % 13, j % 13]] } else { 0 }
        });
        let whole = Checker::new().check(Class::P, &a).unwrap();
        assert_eq!((whole.verdict == Verdict::Holds, whole.method.name()), (holds, "all-minors"));
        for parts in [2, 3, 11] {
            let found: Vec<_> =
                shards(parts).map(|shard| Checker::new().shard(shard).check(Class::P, &a).unwrap()).collect();
            assert_eq!(*found.iter().find(|part| part.verdict != Verdict::Holds).unwrap_or(&found[0]), whole);
            assert!(parts < 11 || found[0].verdict == Verdict::Holds);
        }
    }
}
