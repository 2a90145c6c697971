//! Spectra and pivot patterns by straightforward methods, which share no code with the library and use no
//! symmetry.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use hadamard_minors::{Hadamard, Rational};

/// For each size up to half the order, counts how often each absolute value of a minor occurs. The sets of
/// rows are enumerated depth first, and each Laplace expansion reuses the minors of the previous depth.
pub fn spectra(h: &Hadamard) -> Vec<BTreeMap<i64, u64>> {
    fn add_rows(
        h: &Hadamard,
        sets: &[Vec<usize>],
        first_row: usize,
        size: usize,
        minors: &mut [i32],
        counts: &mut [Vec<u64>],
    ) {
        for row in (first_row..h.n()).filter(|_| size <= h.n() / 2) {
            let entries: Vec<i32> = h.matrix().row(row).iter().map(|&sign| sign.into()).collect();
            for &set in &sets[size] {
                let mut sum = 0;
                let mut rest = set;
                while rest != 0 {
                    let col = rest.trailing_zeros() as usize;
                    sum = entries[col] * minors[set ^ 1 << col] - sum;
                    rest &= rest - 1;
                }
                minors[set] = sum;
                counts[size][sum.unsigned_abs() as usize >> (size - 1)] += 1;
            }
            add_rows(h, sets, row + 1, size + 1, minors, counts);
        }
    }
    let half = h.n() / 2;
    let sets: Vec<Vec<usize>> = (0..=half)
        .map(|size| (0..1_usize << h.n()).filter(|set| set.count_ones() as usize == size).collect())
        .collect();
    let mut counts = vec![vec![0; 1 << half]; half + 1];
    add_rows(h, &sets, 0, 1, &mut vec![1; 1 << h.n()], &mut counts);
    let of_size = |size: usize| {
        (0..)
            .step_by(1 << (size - 1))
            .zip(counts[size].iter().copied())
            .filter(|&(_, count)| count > 0)
            .collect()
    };
    (1..=half).map(of_size).collect()
}

/// Memoises the continuations of elimination. A continuation is the set of sequences of leading minors that
/// can still follow.
#[derive(Default)]
struct Memo {
    /// Maps the sets of eliminated rows and columns to an index into `continuations`.
    states: HashMap<[u32; 2], u32>,
    continuations: Vec<BTreeSet<Vec<i64>>>,
    /// Finds the index of a continuation from what determines it: the next minor and the continuations
    /// after it.
    numbers: HashMap<(i64, BTreeSet<u32>), u32>,
}

impl Memo {
    /// Returns the index of the continuation of `state`. Here `previous` is the current leading minor, and
    /// `a` is the Schur complement multiplied by it.
    fn continuation(&mut self, a: &[i64], previous: i64, state: [u32; 2]) -> u32 {
        let size = a.len().isqrt();
        let largest = a.iter().map(|entry| entry.abs()).max().unwrap_or(0);
        let mut next = BTreeSet::new();
        for pivot in (0..a.len()).filter(|&position| size > 1 && a[position].abs() == largest) {
            let (row, col) = (pivot / size, pivot % size);
            let with_free = |taken: u32, nth: usize| {
                taken | (0..32).map(|line| 1 << line).filter(|bit| taken & bit == 0).nth(nth).unwrap_or(0)
            };
            let after = [with_free(state[0], row), with_free(state[1], col)];
            next.insert(self.states.get(&after).copied().unwrap_or_else(|| {
                let rest = (0..size)
                    .filter(|&i| i != row)
                    .flat_map(|i| (0..size).filter(move |&j| j != col).map(move |j| (i, j)));
                let minor_at = |(i, j): (usize, usize)| {
                    i128::from(a[pivot]) * i128::from(a[i * size + j])
                        - i128::from(a[i * size + col]) * i128::from(a[row * size + j])
                };
                self.continuation(
                    &rest
                        .map(|position| (minor_at(position) / i128::from(previous)) as i64)
                        .collect::<Vec<_>>(),
                    a[pivot],
                    after,
                )
            }));
        }
        let number = *self.numbers.entry((largest, next)).or_insert_with_key(|(_, next)| {
            let rests: Vec<&[i64]> = next
                .iter()
                .flat_map(|&number| &self.continuations[number as usize])
                .map(Vec::as_slice)
                .chain(next.is_empty().then_some(&[][..]))
                .collect();
            let continuation = rests.into_iter().map(|rest| [&[largest], rest].concat()).collect();
            self.continuations.push(continuation);
            self.continuations.len() as u32 - 1
        });
        self.states.insert(state, number);
        number
    }
}

/// Returns all pivot patterns of a matrix of order at most 24, and the number of states visited.
pub fn pivot_patterns(h: &Hadamard) -> (BTreeSet<Vec<Rational>>, usize) {
    let mut memo = Memo::default();
    let root = memo.continuation(&h.matrix().iter().map(|&sign| sign.into()).collect::<Vec<_>>(), 1, [0, 0]);
    let ratios = |minors: &Vec<i64>| {
        minors
            .iter()
            .zip([&1].into_iter().chain(minors))
            .map(|(&minor, &before)| Rational::from(minor) / Rational::from(before))
            .collect()
    };
    (memo.continuations[root as usize].iter().map(ratios).collect(), memo.states.len())
}

pub fn compare_pivots(paths: &[PathBuf]) -> Result<()> {
    let mut all = BTreeSet::new();
    for path in paths {
        let h = super::read(path)?;
        ensure!(h.n() <= 24, "beyond order 24 the minors overflow 64 bits");
        let (plain, states) = pivot_patterns(&h);
        ensure!(
            hadamard_minors::pivot_patterns(&[h])?.iter().map(|pattern| &pattern.pivots).eq(&plain),
            "{}: the patterns differ",
            path.display()
        );
        println!(
            "ok  {}: {} patterns, in {states} states",
            path.file_name().unwrap_or_default().display(),
            plain.len()
        );
        all.extend(plain);
    }
    println!(
        "{} patterns together, with growth {}",
        all.len(),
        all.iter().flatten().max().cloned().unwrap_or_default()
    );
    Ok(())
}

#[test]
fn the_plain_methods_agree_with_the_library_at_order_twelve() {
    let h = Hadamard::paley_one(11).unwrap();
    let found = hadamard_minors::pivot_patterns(std::slice::from_ref(&h)).unwrap();
    assert!(found.iter().map(|pattern| &pattern.pivots).eq(&pivot_patterns(&h).0));
    for (size, counts) in (1..).zip(spectra(&h)) {
        let found =
            hadamard_minors::spectrum(&h, size).unwrap().into_iter().map(|entry| (entry.value, entry.count));
        assert!(found.eq(counts.into_iter().map(|(value, count)| (value.into(), count.into()))));
    }
}
