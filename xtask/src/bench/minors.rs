//! The kernels for all minors, on one thread unless a row says otherwise.

use std::hint::black_box;

use anyhow::Result;
use ndarray::Array2;
use pm_core::{Complex64, InstructionSet, Integer, Query, Scalar, Value};
use rand::RngExt;

use super::{Goal, fastest, header, keep, row, sure};
use crate::baselines::{PlainMat2pm, bareiss_minor, lu_minor};
use crate::matrices::{definite, gaussian, integers, seeded};

const N: usize = 26;
const EXACT_N: usize = 20;

/// The baselines that take each submatrix alone are timed on this many random ones.
const SAMPLE: usize = 50_000;

pub(super) fn alone<T: Scalar>(a: &Array2<T>) -> Query<'_, T> {
    Query::minors(a).threads(1)
}

pub(super) fn walk<V: Value>(query: Query<'_, V>) -> impl FnMut() -> Result<()> {
    move || Ok(query.for_each(|chunk| keep(chunk.values))?)
}

pub(super) fn summarise<V: Value>(query: Query<'_, V>) -> impl FnMut() -> Result<()> {
    move || Ok(query.summary().map(keep)?)
}

pub(super) fn run() -> Result<()> {
    header("ns a minor");
    floats()?;
    exact()
}

fn floats() -> Result<()> {
    let rng = &mut seeded(26);
    let (general, positive) = (gaussian(N, N, rng), definite(N, rng));
    let complex = gaussian(N, N, rng).mapv(|im| Complex64::new(0.0, im)) + general.mapv(Complex64::from);
    let sample: Vec<u64> = (0..SAMPLE).map(|_| rng.random_range(1..1 << N)).collect();
    let count = (1_usize << N) - 1;
    let (buffer, mut mapped, mut work) =
        (std::cell::RefCell::new(vec![1.0; count]), PlainMat2pm::default(), Vec::new());
    let seconds = fastest(
        5,
        [
            &mut walk(alone(&general)),
            &mut summarise(alone(&general)),
            &mut walk(alone(&positive)),
            &mut summarise(alone(&positive)),
            &mut || Ok(alone(&general).fill(&mut buffer.borrow_mut())?),
            &mut || Ok(alone(&positive).fill(&mut buffer.borrow_mut())?),
            &mut sure(|| black_box(&mut *buffer.borrow_mut()).fill(2.5)),
            &mut || Ok(alone(&general).to_vec().map(keep)?),
            &mut sure(|| keep(PlainMat2pm::default().minors(&general))),
            &mut sure(|| keep(mapped.minors(&general))),
            &mut sure(|| keep(sample.iter().map(|&index| lu_minor(&general, index, &mut work)).sum::<f64>())),
            &mut walk(alone(&complex)),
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
        plain_mapped,
        lu,
        complex,
    ] = seconds.map(|seconds| seconds * 1e9 / count as f64);
    let (bare, bare_pd) = (("general, n = 26", bare), ("positive definite", bare_pd));
    let (plain, plain_mapped) =
        (("plain MAT2PM", plain), ("plain MAT2PM, its memory mapped beforehand", plain_mapped));
    let fill = ("filling it with a constant", fill);
    row(bare, plain, Goal::Faster(10.0));
    row(bare_pd, plain, Goal::Faster(40.0));
    row(bare, plain_mapped, Goal::None);
    row(bare_pd, plain_mapped, Goal::None);
    row(bare, ("LU of each submatrix", lu * count as f64 / SAMPLE as f64), Goal::Faster(300.0));
    let by_threads =
        fastest(40, [&mut walk(alone(&general)), &mut walk(Query::minors(&general).threads(2))])?;
    let [one, two] = by_threads.map(|seconds| seconds * 1e9 / count as f64);
    row(("general, two threads", two), ("one thread", one), Goal::Faster(1.7));
    row(("general, into a ready buffer", stored), fill, Goal::Within(8.0));
    row(("positive definite, into a ready buffer", stored_pd), fill, Goal::Within(8.0));
    row(("general, into a fresh vector", fresh), plain, Goal::None);
    row(("general, summary", summary), ("the bare walk", bare.1), Goal::Within(2.0));
    row(("positive definite, summary", summary_pd), ("the bare walk", bare_pd.1), Goal::Within(2.0));
    row(("complex", complex), ("real", bare.1), Goal::None);
    for set in InstructionSet::available().skip(1) {
        for (kind, a) in [("general", &general), ("positive definite", &positive)] {
            let [seconds] = fastest(3, [&mut walk(alone(a).instructions(set))])?;
            row((&format!("{kind}, {set}"), seconds * 1e9 / count as f64), plain, Goal::None);
        }
    }
    Ok(())
}

fn exact() -> Result<()> {
    let rng = &mut seeded(20);
    let a = integers(EXACT_N, 9, rng).mapv(Integer::from);
    let sample: Vec<u64> = (0..SAMPLE).map(|_| rng.random_range(1..1 << EXACT_N)).collect();
    let each = &mut || Ok(sample.iter().try_for_each(|&index| bareiss_minor(&a, index).map(keep))?);
    let [ours, each] = fastest(3, [&mut walk(alone(&a)), each])?;
    let ours = ("exact, n = 20, entries −9 to 9", ours * 1e9 / f64::from(1 << EXACT_N));
    row(
        ours,
        ("fraction-free elimination of each submatrix", each * 1e9 / SAMPLE as f64),
        Goal::Faster(30.0),
    );
    Ok(())
}
