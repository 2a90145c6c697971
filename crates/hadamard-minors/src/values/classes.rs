//! Step 1: the corners, up to permuting and negating rows and columns.

use pm_types::{Cancelled, Monitor};
use rayon::prelude::*;

use super::corner::{Corner, LARGEST};

type Rows = [u8; LARGEST];

/// Some rows in sequence, with the columns sorted as far as those tell them apart.
#[derive(Clone, Copy)]
struct Partial {
    used: u8,
    /// The columns that are negated to make the first row all ones.
    negated: u8,
    /// The sets of columns that are still alike, in sequence, and then zeros.
    cells: [u8; LARGEST],
}

impl Partial {
    fn cells(&self) -> impl Iterator<Item = u8> {
        self.cells.into_iter().take_while(|&cell| cell != 0)
    }

    /// `row` with each cell's minus signs moved to its end.
    fn sorted(&self, row: u8) -> u8 {
        self.cells()
            .fold(0_u32, |code, cell| code << cell.count_ones() | ((1 << (cell & row).count_ones()) - 1))
            as u8
    }

    fn with(&self, index: usize, row: u8) -> Self {
        let mut cells = [0; LARGEST];
        let parts = self.cells().flat_map(|cell| [cell & !row, cell & row]).filter(|&part| part != 0);
        cells.iter_mut().zip(parts).for_each(|(cell, part)| *cell = part);
        Self { used: self.used | 1 << index, cells, ..*self }
    }
}

/// The least matrix, read row by row, that is equivalent to `rows`. All ties are followed.
fn least_form(rows: &[u8], all: u8) -> Rows {
    // Of rows that are equal up to sign, it is enough to try the first that is free.
    let twins: Vec<u8> = (0..rows.len())
        .map(|i| (0..i).filter(|&k| [0, all].contains(&(rows[i] ^ rows[k]))).map(|k| 1 << k).sum())
        .collect();
    let start = |i: usize| Partial {
        used: 1 << i,
        negated: rows[i],
        cells: std::array::from_fn(|cell| if cell == 0 { all } else { 0 }),
    };
    let mut partials: Vec<Partial> = (0..rows.len()).filter(|&i| twins[i] == 0).map(start).collect();
    let (mut form, mut next) = ([0; LARGEST], Vec::new());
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
                    next.extend((code == *least).then(|| partial.with(i, row)));
                }
            }
        }
        std::mem::swap(&mut partials, &mut next);
    }
    form
}

/// Every class has a member whose last row leans most on the others, so no other need be tried.
fn last_row_leads(rows: &[u8], size: usize) -> bool {
    let lean = |row: &u8| {
        rows.iter().map(|other| (size as i32 - 2 * (row ^ other).count_ones() as i32).pow(4)).sum::<i32>()
    };
    rows.iter().map(lean).max() == rows.last().map(lean)
}

/// Adds one row at a time to each class so far.
pub(crate) fn classes(size: usize, monitor: &Monitor) -> Result<Vec<Corner>, Cancelled> {
    let (all, mut level) = (u8::MAX >> (LARGEST - size), vec![[0; LARGEST]]);
    for count in 2..=size {
        let extensions = |&start: &Rows| {
            let with = move |row: u8| {
                std::array::from_fn::<_, LARGEST, _>(|i| if i == count - 1 { row } else { start[i] })
            };
            (0..=all >> 1)
                .map(with)
                .filter(|rows| last_row_leads(&rows[..count], size))
                .map(|rows| least_form(&rows[..count], all))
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
