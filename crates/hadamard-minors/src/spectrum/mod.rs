//! The minors that a given Hadamard matrix has.
//!
//! Sets of rows that are equivalent as matrices have the same minors, and a Hadamard matrix has
//! few such classes. So the sets are classed first, and one of each class is expanded.

mod laplace;

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use laplace::{Batch, LANES};
use pm_types::{Cancelled, Integer, Monitor, Selection};
use rayon::prelude::*;

use crate::error::within;
use crate::normal_form::NormalForm;
use crate::{Error, Hadamard};

/// A size of minor, and how many submatrices have it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ValueCount {
    /// The absolute determinant.
    pub value: Integer,
    /// How many choices of rows and columns give it.
    pub count: Integer,
}

/// Each matrix as its columns, with how many sets of rows it stands for.
type Classes = HashMap<Vec<u16>, u64>;

fn choose(n: usize, k: usize) -> f64 {
    (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product()
}

/// Then columns repeat, and sorting them classes the sets of rows well enough.
fn has_few_kinds(n: usize, size: usize) -> bool {
    1 << (size - 1) <= n
}

/// The size that is computed. By Jacobi's identity it gives that of the complements too.
pub(crate) fn reduced_size(n: usize, size: usize) -> Result<usize, Error> {
    Some(within("size", size, 1, n)?.min(n - size))
        .filter(|&reduced| reduced <= laplace::LARGEST && choose(n, reduced) < 9e18)
        .ok_or(Error::SpectrumOutOfReach { size, n })
}

/// A rough time on one core, if the matrix has no symmetry.
pub(crate) fn seconds(n: usize, size: usize) -> f64 {
    if size == 0 {
        return 0.0;
    }
    let sets = choose(n, size);
    let (to_class, classes) = if has_few_kinds(n, size) {
        let parameters = (1 << (size - 1)) - 1 - size * (size - 1) / 2;
        (4e-9, sets.min((n as f64 / 4.0 + 1.0).powi(parameters as i32)))
    } else {
        (1e-7, sets)
    };
    let products: f64 =
        (1..=size).map(|depth| choose(n - size + depth, depth) * choose(size, depth) * depth as f64).sum();
    sets * (n * size) as f64 * to_class + (classes / LANES as f64).ceil() * (products * 1e-9 + sets * 2e-8)
}

fn columns_of(h: &Hadamard, rows: &[usize], form: &mut NormalForm) -> Vec<u16> {
    let (n, size) = (h.n(), rows.len());
    let packed = |entry: &dyn Fn(usize) -> i32| (1..size).map(|i| u16::from(entry(i) != entry(0)) << i).sum();
    let mut columns: Vec<u16> = if has_few_kinds(n, size) {
        (0..n).map(|j| packed(&|i| h.0[[rows[i], j]].into())).collect()
    } else {
        form.arrange(size, n, |i, j| h.0[[rows[i], j]].into());
        (0..n).map(|j| packed(&|i| form.entry(i, j))).collect()
    };
    columns.sort_unstable();
    columns
}

fn classes(h: &Hadamard, size: usize, monitor: &Monitor) -> Result<Classes, Error> {
    const CHUNK: u64 = 256;
    let (selection, done) = (Selection::order(size), AtomicU64::new(0));
    let (subsets, end) = (selection.subsets(h.n())?, selection.count(h.n())?);
    // At half the order, a set of rows and its complement have the same minors.
    let (start, weight) = if 2 * size == h.n() { (end / 2, 2) } else { (0, 1) };
    let add_chunk = |mut classes: Classes, chunk: u64| {
        monitor.report(done.fetch_add(CHUNK, Relaxed), end - start)?;
        let (mut subsets, mut form) = (subsets.clone(), NormalForm::default());
        subsets.seek(start + chunk * CHUNK);
        for rows in subsets.take(CHUNK as usize) {
            *classes.entry(columns_of(h, &rows, &mut form)).or_default() += weight;
        }
        Ok(classes)
    };
    (0..(end - start).div_ceil(CHUNK)).into_par_iter().try_fold(Classes::new, add_chunk).try_reduce(
        Classes::new,
        |mut all, more| {
            more.into_iter().for_each(|(columns, sets)| *all.entry(columns).or_default() += sets);
            Ok(all)
        },
    )
}

/// How often each minor over 2^(size−1) occurs.
fn histogram(
    classes: &Classes,
    n: usize,
    size: usize,
    monitor: &Monitor,
) -> Result<BTreeMap<usize, u128>, Cancelled> {
    let (matrices, weights): (Vec<&[u16]>, Vec<u64>) =
        classes.iter().map(|(columns, &sets)| (&columns[..], sets)).unzip();
    let (jobs, done) = (matrices.len().div_ceil(LANES) * (n + 1 - size), AtomicU64::new(0));
    let check = || monitor.report(done.load(Relaxed), jobs as u64);
    let batches = matrices.par_chunks(LANES).zip(weights.par_chunks(LANES));
    let parts = batches.flat_map(|(matrices, weights)| {
        let (batch, done, check) = (Batch::new(size, matrices), &done, &check);
        (0..=n - size).into_par_iter().map(move |first| {
            check()?;
            let weighted = |lanes: [u64; LANES]| {
                lanes.iter().zip(weights).map(|(&count, &sets)| u128::from(count) * u128::from(sets)).sum()
            };
            let counts = batch
                .count(first, check)?
                .into_iter()
                .map(weighted)
                .enumerate()
                .filter(|&(_, count)| count > 0)
                .collect();
            done.fetch_add(1, Relaxed);
            Ok(counts)
        })
    });
    parts.try_reduce(BTreeMap::new, |mut all, more| {
        more.into_iter().for_each(|(value, count)| *all.entry(value).or_default() += count);
        Ok(all)
    })
}

/// The spectrum for a [reduced size](reduced_size), checked by the Cauchy–Binet formula.
pub(crate) fn count(h: &Hadamard, size: usize, monitor: &Monitor) -> Result<Vec<ValueCount>, Error> {
    if size == 0 {
        return Ok(vec![ValueCount { value: Integer::ONE, count: Integer::ONE }]);
    }
    let counts = histogram(&classes(h, size, monitor)?, h.n(), size, monitor)?;
    let spectrum: Vec<_> = counts
        .into_iter()
        .map(|(value, count)| ValueCount { value: Integer::from(value) << (size - 1), count: count.into() })
        .collect();
    let squares: Integer = spectrum.iter().map(|entry| entry.value.pow(2) * &entry.count).sum();
    let expected = Integer::from(h.n()).pow(size) * Selection::order(size).count(h.n())?;
    if squares == expected { Ok(spectrum) } else { Err(Error::SelfCheckFailed { size }) }
}

/// From the spectrum of the reduced size to that of `size`.
pub(crate) fn at_size(reduced: &[ValueCount], n: usize, size: usize) -> Vec<ValueCount> {
    let factor = Integer::from(n).pow(size.saturating_sub(n / 2));
    reduced
        .iter()
        .map(|entry| ValueCount { value: &entry.value * &factor, count: entry.count.clone() })
        .collect()
}
