//! Step 1 of Algorithm Minors: one corner from each equivalence class under permuting and negating rows and
//! columns.
//!
//! The classes are built one row at a time. Each matrix is replaced by its canonical form, the
//! lexicographically least matrix of its class, and duplicates are removed.

use pm_types::{Cancelled, Monitor};
use rayon::prelude::*;

use super::corner::{Corner, MAX_CORNER_SIZE};

/// The rows of a matrix as bit masks, with a set bit for each −1.
type Rows = [u8; MAX_CORNER_SIZE];

/// The first rows of a candidate for the canonical form, with the partition of the columns that they
/// induce.
#[derive(Clone, Copy)]
struct PartialForm {
    /// The set of rows that have been placed.
    used: u8,
    /// The columns that are negated to make the first row all ones.
    negated: u8,
    /// The sets of columns that agree on all rows placed so far, in order, padded with zeros.
    cells: [u8; MAX_CORNER_SIZE],
}

impl PartialForm {
    fn cells(&self) -> impl Iterator<Item = u8> {
        self.cells.into_iter().take_while(|&cell| cell != 0)
    }

    /// Returns `row` with the columns of each cell reordered so that its −1 entries come last.
    fn sorted(&self, row: u8) -> u8 {
        self.cells()
            .fold(0_u32, |code, cell| code << cell.count_ones() | ((1 << (cell & row).count_ones()) - 1))
            as u8
    }

    /// Places `row`, whose original index is `index`, and splits each cell by its signs.
    fn with(&self, index: usize, row: u8) -> Self {
        let mut cells = [0; MAX_CORNER_SIZE];
        let parts = self.cells().flat_map(|cell| [cell & !row, cell & row]).filter(|&part| part != 0);
        cells.iter_mut().zip(parts).for_each(|(cell, part)| *cell = part);
        Self { used: self.used | 1 << index, cells, ..*self }
    }
}

/// The lexicographically least matrix that is equivalent to `rows`, where `all` is the mask of all columns.
/// Every tie is explored, so the form is canonical.
fn canonical_form(rows: &[u8], all: u8) -> Rows {
    // Among rows that are equal up to sign, it suffices to try the first unused one.
    let twins: Vec<u8> = (0..rows.len())
        .map(|i| (0..i).filter(|&k| [0, all].contains(&(rows[i] ^ rows[k]))).map(|k| 1 << k).sum())
        .collect();
    let start = |i: usize| PartialForm {
        used: 1 << i,
        negated: rows[i],
        cells: std::array::from_fn(|cell| if cell == 0 { all } else { 0 }),
    };
    let mut partials: Vec<PartialForm> = (0..rows.len()).filter(|&i| twins[i] == 0).map(start).collect();
    let mut form = [0; MAX_CORNER_SIZE];
    let mut next = Vec::new();
    for least in &mut form[1..rows.len()] {
        *least = u8::MAX;
        for partial in partials.drain(..) {
            for i in (0..rows.len()).filter(|&i| partial.used >> i & 1 == 0 && twins[i] & !partial.used == 0)
            {
                for row in [rows[i] ^ partial.negated, rows[i] ^ partial.negated ^ all] {
                    let code = partial.sorted(row);
                    if code < *least {
                        *least = code;
                        next.clear();
                    }
                    if code == *least {
                        next.push(partial.with(i, row));
                    }
                }
            }
        }
        std::mem::swap(&mut partials, &mut next);
    }
    form
}

/// Whether the last row maximises the sum of the fourth powers of its inner products with all rows. That
/// sum is invariant under equivalence, so every class has such a member, and the others can be skipped.
fn last_row_has_top_score(rows: &[u8], size: usize) -> bool {
    let score = |row: &u8| {
        rows.iter().map(|other| (size as i32 - 2 * (row ^ other).count_ones() as i32).pow(4)).sum::<i32>()
    };
    rows.iter().map(score).max() == rows.last().map(score)
}

/// Lists the canonical forms of order `size`, by adding every possible row to each class with one row
/// fewer.
pub(crate) fn classes(size: usize, monitor: &Monitor) -> Result<Vec<Corner>, Cancelled> {
    let all = u8::MAX >> (MAX_CORNER_SIZE - size);
    let mut level = vec![[0; MAX_CORNER_SIZE]];
    for count in 2..=size {
        let extensions = |&start: &Rows| {
            let with = move |row: u8| {
                std::array::from_fn::<_, MAX_CORNER_SIZE, _>(|i| if i == count - 1 { row } else { start[i] })
            };
            (0..=all >> 1)
                .map(with)
                .filter(|rows| last_row_has_top_score(&rows[..count], size))
                .map(|rows| canonical_form(&rows[..count], all))
        };
        let mut next: Vec<Rows> = Vec::new();
        for (done, chunk) in level.chunks(1024).enumerate() {
            monitor.report(1024 * done as u64, level.len() as u64)?;
            next.par_extend(chunk.par_iter().flat_map_iter(extensions));
        }
        next.par_sort_unstable();
        next.dedup();
        level = next;
    }
    Ok(level.into_iter().map(|rows| Corner { rows, size: size as u8 }).collect())
}
