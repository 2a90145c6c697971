//! Benchmarks the kernels for all minors, on one thread unless a row says otherwise.

use std::hint::black_box;

use anyhow::Result;
use ndarray::Array2;
use pm_core::{Complex64, InstructionSet, Integer, Method, Query, Scalar, Value};
use rand::RngExt;

use super::{Goal, best_times, infallible, keep, print_header, print_row};
use crate::baselines::{PlainMat2pm, bareiss_minor, lu_minor};
use crate::matrices::{definite, gaussian, integers, seeded};

const N: usize = 26;
const EXACT_N: usize = 20;

/// MAT2PM is timed at this order, where it is fastest because its tables fit in the cache.
const MAT2PM_N: usize = 14;

/// The baselines that factor each submatrix separately are timed on this many random submatrices.
const SAMPLE: usize = 50_000;

pub(super) fn single_threaded<T: Scalar>(a: &Array2<T>) -> Query<'_, T> {
    Query::minors(a).threads(1)
}

/// A job that computes all minors and discards them.
pub(super) fn enumerate_minors<V: Value>(query: Query<'_, V>) -> impl FnMut() -> Result<()> {
    move || Ok(query.for_each(|chunk| keep(chunk.values))?)
}

pub(super) fn summarise<V: Value>(query: Query<'_, V>) -> impl FnMut() -> Result<()> {
    move || Ok(query.summary().map(keep)?)
}

/// A job in which MAT2PM computes and stores this many minors.
pub(super) fn repeated_mat2pm(minors: usize, is_unrolled: bool) -> impl FnMut() -> Result<()> {
    let a = gaussian(MAT2PM_N, MAT2PM_N, &mut seeded(14));
    let mut mat2pm = PlainMat2pm::new(MAT2PM_N, is_unrolled);
    infallible(move || (0..minors >> MAT2PM_N).for_each(|_| keep(mat2pm.minors(black_box(&a)))))
}

pub(super) fn run() -> Result<()> {
    print_header("ns per minor");
    floats()?;
    exact()
}

fn floats() -> Result<()> {
    let rng = &mut seeded(26);
    let general = gaussian(N, N, rng);
    let positive = definite(N, rng);
    let complex = gaussian(N, N, rng).mapv(|im| Complex64::new(0.0, im)) + general.mapv(Complex64::from);
    let sample: Vec<u64> = (0..SAMPLE).map(|_| rng.random_range(1..1 << N)).collect();
    let count = (1_usize << N) - 1;
    let buffer = std::cell::RefCell::new(vec![1.0; count]);
    let mut work = Vec::new();
    let seconds = best_times(
        5,
        [
            &mut enumerate_minors(single_threaded(&general)),
            &mut summarise(single_threaded(&general)),
            &mut enumerate_minors(single_threaded(&positive)),
            &mut summarise(single_threaded(&positive)),
            &mut || Ok(single_threaded(&general).fill(&mut buffer.borrow_mut())?),
            &mut || Ok(single_threaded(&positive).fill(&mut buffer.borrow_mut())?),
            &mut infallible(|| black_box(&mut *buffer.borrow_mut()).fill(2.5)),
            &mut || Ok(single_threaded(&general).to_vec().map(keep)?),
            &mut repeated_mat2pm(1 << N, false),
            &mut repeated_mat2pm(1 << N, true),
            &mut infallible(|| {
                keep(sample.iter().map(|&index| lu_minor(&general, index, &mut work)).sum::<f64>())
            }),
            &mut enumerate_minors(single_threaded(&complex)),
            &mut enumerate_minors(single_threaded(&general).method(Method::Pivoted)),
        ],
    )?;
    let [
        bare,
        summary,
        bare_pd,
        summary_pd,
        stored,
        stored_pd,
        fill,
        fresh,
        plain,
        unrolled,
        lu,
        complex,
        pivoted,
    ] = seconds.map(|seconds| seconds * 1e9 / count as f64);
    let bare = ("general, n = 26", bare);
    let bare_pd = ("positive definite", bare_pd);
    let plain = ("plain MAT2PM", plain);
    let unrolled = ("unrolled MAT2PM", unrolled);
    let stored = ("general, into a ready buffer", stored);
    let stored_pd = ("positive definite, into a ready buffer", stored_pd);
    let fill = ("filling it with a constant", fill);
    print_row(stored, plain, Goal::None);
    print_row(stored_pd, plain, Goal::None);
    print_row(stored, unrolled, Goal::None);
    print_row(stored_pd, unrolled, Goal::None);
    print_row(bare, plain, Goal::Faster(8.0));
    print_row(bare_pd, plain, Goal::Faster(15.0));
    print_row(bare, ("LU of each submatrix", lu * count as f64 / SAMPLE as f64), Goal::Faster(300.0));
    let by_threads = best_times(
        40,
        [
            &mut enumerate_minors(single_threaded(&general)),
            &mut enumerate_minors(Query::minors(&general).threads(2)),
        ],
    )?;
    let [one, two] = by_threads.map(|seconds| seconds * 1e9 / count as f64);
    print_row(("general, two threads", two), ("one thread", one), Goal::Faster(1.7));
    print_row(stored, fill, Goal::Within(4.0));
    print_row(stored_pd, fill, Goal::Within(4.0));
    print_row(("general, into a fresh vector", fresh), plain, Goal::None);
    print_row(("general, summary", summary), ("enumeration alone", bare.1), Goal::Within(2.0));
    print_row(
        ("positive definite, summary", summary_pd),
        ("enumeration alone", bare_pd.1),
        Goal::Within(2.0),
    );
    print_row(("complex", complex), ("real", bare.1), Goal::None);
    print_row(("general, `--method pivoted`", pivoted), ("threshold pivoting", bare.1), Goal::None);
    for set in InstructionSet::available().skip(1) {
        for (kind, a) in [("general", &general), ("positive definite", &positive)] {
            let [seconds] = best_times(3, [&mut enumerate_minors(single_threaded(a).instructions(set))])?;
            print_row((&format!("{kind}, {set}"), seconds * 1e9 / count as f64), plain, Goal::None);
        }
    }
    Ok(())
}

fn exact() -> Result<()> {
    let rng = &mut seeded(20);
    let a = integers(EXACT_N, 9, rng).mapv(Integer::from);
    let sample: Vec<u64> = (0..SAMPLE).map(|_| rng.random_range(1..1 << EXACT_N)).collect();
    let each = &mut || Ok(sample.iter().try_for_each(|&index| bareiss_minor(&a, index).map(keep))?);
    let [ours, each] = best_times(3, [&mut enumerate_minors(single_threaded(&a)), each])?;
    let ours = ("exact, n = 20, entries −9 to 9", ours * 1e9 / f64::from(1 << EXACT_N));
    print_row(
        ours,
        ("fraction-free elimination of each submatrix", each * 1e9 / SAMPLE as f64),
        Goal::Faster(30.0),
    );
    Ok(())
}
