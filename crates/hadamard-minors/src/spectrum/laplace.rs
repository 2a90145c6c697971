//! Computes all maximal minors of k×n matrices with entries ±1 by Laplace expansion, for 32 matrices at
//! once, one in each SIMD lane.
//!
//! The sets of columns are enumerated depth first. At depth d, a table holds the minor of the d chosen
//! columns on each set of d rows. Each is divided by 2^(d−1), which divides every ±1 determinant of order
//! d. Adding a column is one Laplace expansion against that table, with d·C(k,d) products.

use fearless_simd::{Level, dispatch};
use pm_types::Cancelled;

pub(super) const LANES: usize = 32;

/// The largest k. Beyond it, twice the largest determinant divided by 2^(k−1) overflows 16 bits.
pub(super) const MAX_SIZE: usize = 14;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector([i16; LANES]);

/// Up to [`LANES`] matrices with `size` rows and the same number of columns.
pub(super) struct Batch {
    size: usize,
    /// The entries, in column-major order.
    entries: Vec<Vector>,
    /// The sets of rows as bit masks, grouped by their size.
    row_sets: Vec<Vec<usize>>,
}

impl Batch {
    /// Each matrix is given by its columns, as bit masks with a set bit for each −1. Unused lanes repeat
    /// the last matrix.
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

    /// Counts the sets of columns whose first column is `first`. Entry `[v][lane]` of the result is the
    /// number of them whose minor has the absolute value v·2^(k−1).
    pub(super) fn count(
        &self,
        first: usize,
        poll: &(impl Fn() -> Result<(), Cancelled> + ?Sized),
    ) -> Result<Vec<[u64; LANES]>, Cancelled> {
        dispatch!(Level::new(), _simd => self.enumerate_columns(first, poll))
    }

    /// Fills in the minors of order `depth`, by expansion along the new column `col`.
    #[inline(always)]
    fn expand(&self, table: &mut [Vector], depth: usize, col: usize) {
        let column = &self.entries[col * self.size..][..self.size];
        for &set in &self.row_sets[depth] {
            let mut sum = [0_i16; LANES];
            let mut rest = set;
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
    fn enumerate_columns(
        &self,
        first: usize,
        poll: &(impl Fn() -> Result<(), Cancelled> + ?Sized),
    ) -> Result<Vec<[u64; LANES]>, Cancelled> {
        let (size, cols) = (self.size, self.entries.len() / self.size);
        let hadamard_bound = (size as f64).powf(size as f64 / 2.0) / (1 << (size - 1)) as f64;
        let mut counts = vec![[0; LANES]; hadamard_bound as usize + 2];
        // The empty minor is 1, and is stored divided by 2⁻¹.
        let mut table = vec![Vector([2; LANES]); 1 << size];
        let mut chosen = vec![first];
        let mut steps = 0_u32;
        while let Some(&col) = chosen.last() {
            let depth = chosen.len();
            if col + size - depth >= cols || (depth == 1 && col > first) {
                chosen.pop();
                if let Some(previous) = chosen.last_mut() {
                    *previous += 1;
                }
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
                poll()?;
            }
        }
        Ok(counts)
    }
}
