//! The spectrum of a Hadamard matrix: how often each absolute value occurs among its minors of one size.
//!
//! Two sets of rows have the same minors if they are equivalent under permuting and negating rows and
//! columns, and a Hadamard matrix has few such classes. So the sets of rows are first grouped into classes,
//! and the minors are computed for one member of each.

mod laplace;

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use laplace::{Batch, LANES};
use pm_types::{Cancelled, Integer, Monitor, Selection};
use rayon::prelude::*;

use crate::error::in_range;
use crate::normal_form::NormalForm;
use crate::{Error, Hadamard};

/// An absolute value of a minor, and the number of submatrices that have it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ValueCount {
    /// The absolute value of the determinant.
    pub value: Integer,
    /// How many choices of rows and columns give it.
    pub count: Integer,
}

/// Maps a representative of each class, given by its columns as bit masks, to its number of sets of rows.
type Classes = HashMap<Vec<u16>, u64>;

/// The sets of rows are indexed by 64-bit integers, so their number must stay below 2⁶³.
const MAX_ROW_SETS: f64 = 9e18;

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product()
}

/// Whether the matrix has at least as many columns as there are distinct columns of `size` signs, up to
/// negation. Columns then repeat, and sorting them groups the sets of rows well enough without a normal
/// form.
fn has_few_column_types(n: usize, size: usize) -> bool {
    1 << (size - 1) <= n
}

/// The size that is actually computed, the smaller of `size` and n − `size`. By Jacobi's identity, the
/// minors of one of these sizes determine those of the other.
pub(crate) fn reduced_size(n: usize, size: usize) -> Result<usize, Error> {
    let reduced = in_range("size", size, 1, n)?.min(n - size);
    if reduced <= laplace::MAX_SIZE && binomial(n, reduced) < MAX_ROW_SETS {
        Ok(reduced)
    } else {
        Err(Error::SpectrumOutOfReach { size, n })
    }
}

/// Estimates the time on one core, for a matrix without symmetries. It adds the times to classify the sets
/// of rows, to compute the products of the Laplace expansions, and to count the minors. The constants are
/// rough times in seconds, and only decide whether a request is refused as too long.
pub(crate) fn estimated_seconds(n: usize, size: usize) -> f64 {
    if size == 0 {
        return 0.0;
    }
    let sets = binomial(n, size);
    let (seconds_per_entry, classes) = if has_few_column_types(n, size) {
        let parameters = (1 << (size - 1)) - 1 - size * (size - 1) / 2;
        (4e-9, sets.min((n as f64 / 4.0 + 1.0).powi(parameters as i32)))
    } else {
        (1e-7, sets)
    };
    let products: f64 = (1..=size)
        .map(|depth| binomial(n - size + depth, depth) * binomial(size, depth) * depth as f64)
        .sum();
    sets * (n * size) as f64 * seconds_per_entry
        + (classes / LANES as f64).ceil() * (products * 1e-9 + sets * 2e-8)
}

/// The columns of the submatrix on `rows` as sorted bit masks, each negated so that its first entry is 1.
fn representative(h: &Hadamard, rows: &[usize], form: &mut NormalForm) -> Vec<u16> {
    let n = h.n();
    let size = rows.len();
    let packed = |entry: &dyn Fn(usize) -> i32| (1..size).map(|i| u16::from(entry(i) != entry(0)) << i).sum();
    let mut columns: Vec<u16> = if has_few_column_types(n, size) {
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
    let selection = Selection::order(size);
    let subsets = selection.subsets(h.n())?;
    let end = selection.count(h.n())?;
    let done = AtomicU64::new(0);
    // At half the order, a set of rows and its complement have the same minors.
    let (start, weight) = if 2 * size == h.n() { (end / 2, 2) } else { (0, 1) };
    let add_chunk = |mut classes: Classes, chunk: u64| {
        monitor.report(done.fetch_add(CHUNK, Relaxed), end - start)?;
        let mut form = NormalForm::default();
        let mut subsets = subsets.clone();
        subsets.seek(start + chunk * CHUNK);
        for rows in subsets.take(CHUNK as usize) {
            *classes.entry(representative(h, &rows, &mut form)).or_default() += weight;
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

/// Counts how often each absolute value of a minor occurs. The keys are the values divided by 2^(size−1).
fn histogram(
    classes: &Classes,
    n: usize,
    size: usize,
    monitor: &Monitor,
) -> Result<BTreeMap<usize, u128>, Cancelled> {
    let (matrices, weights): (Vec<&[u16]>, Vec<u64>) =
        classes.iter().map(|(columns, &sets)| (&columns[..], sets)).unzip();
    let jobs = matrices.len().div_ceil(LANES) * (n + 1 - size);
    let done = AtomicU64::new(0);
    let poll = || monitor.report(done.load(Relaxed), jobs as u64);
    let batches = matrices.par_chunks(LANES).zip(weights.par_chunks(LANES));
    let parts = batches.flat_map(|(matrices, weights)| {
        let batch = Batch::new(size, matrices);
        let (done, poll) = (&done, &poll);
        (0..=n - size).into_par_iter().map(move |first| {
            poll()?;
            let weighted = |lanes: [u64; LANES]| {
                lanes.iter().zip(weights).map(|(&count, &sets)| u128::from(count) * u128::from(sets)).sum()
            };
            let counts = batch
                .count(first, poll)?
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

/// Computes the spectrum for a [reduced size](reduced_size). As a check, the Cauchy–Binet formula says that
/// the squares of the minors sum to C(n,size)·n^size.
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

/// Converts the spectrum of the reduced size to that of `size`, by Jacobi's identity.
pub(crate) fn at_size(reduced: &[ValueCount], n: usize, size: usize) -> Vec<ValueCount> {
    let factor = Integer::from(n).pow(size.saturating_sub(n / 2));
    reduced
        .iter()
        .map(|entry| ValueCount { value: &entry.value * &factor, count: entry.count.clone() })
        .collect()
}
