//! All maximal minors of 32 matrices of ±1 at once, one in each vector lane.
//!
//! The sets of columns are walked depth first. At depth d, a table holds the minor of those d
//! columns on each set of d rows, over 2^(d−1). The next column expands against that table.

use fearless_simd::{Level, dispatch};
use pm_types::Cancelled;

pub(super) const LANES: usize = 32;

/// Past this size, twice the largest determinant over 2^(k−1) leaves 16 bits.
pub(super) const LARGEST: usize = 14;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector([i16; LANES]);

/// Matrices of one shape, with a set bit in a column for each −1.
pub(super) struct Batch {
    size: usize,
    /// Column by column.
    entries: Vec<Vector>,
    /// The sets of rows of each size.
    row_sets: Vec<Vec<usize>>,
}

impl Batch {
    /// Spare lanes repeat the last matrix.
    pub(super) fn new(size: usize, matrices: &[&[u16]]) -> Self {
        let entry = |col: usize, row: usize| {
            Vector(std::array::from_fn(|lane| {
                1 - 2 * (matrices[lane.min(matrices.len() - 1)][col] >> row & 1) as i16
            }))
        };
        let entries =
            (0..matrices[0].len()).flat_map(|col| (0..size).map(move |row| entry(col, row))).collect();
        let row_sets = (0..=size)
            .map(|len| (0..1_usize << size).filter(|set| set.count_ones() as usize == len).collect())
            .collect();
        Self { size, entries, row_sets }
    }

    /// For each size of minor over 2^(k−1), and each lane, how many sets of columns that start at `first` have it.
    pub(super) fn count(
        &self,
        first: usize,
        check: &(impl Fn() -> Result<(), Cancelled> + ?Sized),
    ) -> Result<Vec<[u64; LANES]>, Cancelled> {
        dispatch!(Level::new(), _simd => self.walk(first, check))
    }

    #[inline(always)]
    fn expand(&self, table: &mut [Vector], depth: usize, col: usize) {
        let column = &self.entries[col * self.size..][..self.size];
        for &set in &self.row_sets[depth] {
            let (mut sum, mut rest) = ([0_i16; LANES], set);
            while rest != 0 {
                let row = rest.trailing_zeros() as usize;
                let (entry, minor) = (&column[row].0, &table[set ^ 1 << row].0);
                for lane in 0..LANES {
                    sum[lane] = entry[lane].wrapping_mul(minor[lane]).wrapping_sub(sum[lane]);
                }
                rest &= rest - 1;
            }
            for (entry, sum) in table[set].0.iter_mut().zip(sum) {
                *entry = sum >> 1;
            }
        }
    }

    #[inline(always)]
    fn walk(
        &self,
        first: usize,
        check: &(impl Fn() -> Result<(), Cancelled> + ?Sized),
    ) -> Result<Vec<[u64; LANES]>, Cancelled> {
        let (size, cols) = (self.size, self.entries.len() / self.size);
        let hadamard_bound = (size as f64).powf(size as f64 / 2.0) / (1 << (size - 1)) as f64;
        let mut counts = vec![[0; LANES]; hadamard_bound as usize + 2];
        let mut table = vec![Vector([2; LANES]); 1 << size];
        let (mut chosen, mut steps) = (vec![first], 0_u32);
        while let Some(&col) = chosen.last() {
            let depth = chosen.len();
            if col + size - depth >= cols || (depth == 1 && col > first) {
                chosen.pop();
                chosen.last_mut().into_iter().for_each(|col| *col += 1);
                continue;
            }
            self.expand(&mut table, depth, col);
            if depth < size {
                chosen.push(col + 1);
                continue;
            }
            for (lane, minor) in table[(1 << size) - 1].0.into_iter().enumerate() {
                counts[usize::from(minor.unsigned_abs())][lane] += 1;
            }
            chosen[depth - 1] += 1;
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(1 << 14) {
                check()?;
            }
        }
        Ok(counts)
    }
}
