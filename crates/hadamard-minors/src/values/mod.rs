//! Algorithm Minors (Section 3): the values that a minor of order n − j can have.

mod blocks;
mod classes;
mod corner;
mod counting;
mod formula;

use std::collections::BTreeMap;

pub use corner::Corner;
pub use counting::Counts;
use counting::orders_that_reach;
pub use formula::Formula;
use pm_types::{Integer, Monitor};
use rayon::prelude::*;

use crate::Error;
use crate::error::{hadamard_order, within};

/// A value that the counting system allows for a minor. That does not prove that any matrix has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PossibleMinor {
    /// The p in p·n^(n/2−j).
    pub coefficient: u64,
    /// The size of the minor, by block elimination.
    pub value: Integer,
    /// A corner that leaves it.
    pub corner: Corner,
    /// A solution for the columns beside the corner.
    pub row_counts: Counts,
    /// One for the rows below it, which is a solution for its transpose.
    pub col_counts: Counts,
}

/// Solutions of the two counting systems of a corner, where they exist.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CornerSolutions {
    /// A solution for the columns beside the corner.
    pub row_counts: Option<Counts>,
    /// One for the rows below it, which is a solution for its transpose.
    pub col_counts: Option<Counts>,
}

impl CornerSolutions {
    /// Whether both systems have a solution. If not, no Hadamard matrix of the order has this corner.
    pub fn is_feasible(&self) -> bool {
        self.row_counts.is_some() && self.col_counts.is_some()
    }
}

pub(crate) fn corners(size: usize, monitor: &Monitor) -> Result<Vec<Corner>, Error> {
    Ok(classes::classes(within("size of a corner", size, 1, corner::LARGEST)?, monitor)?)
}

/// Within each coefficient, the corners that are nearest to orthogonal come first.
pub(crate) fn by_coefficient(size: usize, monitor: &Monitor) -> Result<BTreeMap<u64, Vec<Corner>>, Error> {
    let skew = |corner: &Corner| {
        (0..size).flat_map(|i| (0..i).map(move |k| corner.inner_product(i, k).pow(2))).sum::<i64>()
    };
    let mut ranked: Vec<(u64, i64, Corner)> = corners(size, monitor)?
        .par_iter()
        .map(|corner| (corner.coefficient(), skew(corner), *corner))
        .collect();
    ranked.par_sort_unstable();
    let groups = ranked.chunk_by(|left, right| left.0 == right.0);
    Ok(groups.map(|group| (group[0].0, group.iter().map(|&(.., corner)| corner).collect())).collect())
}

/// Small orders are tried first, since their searches are short and their solutions grow to `n`.
fn first_feasible(
    coefficient: u64,
    candidates: &[Corner],
    n: usize,
    monitor: &Monitor,
) -> Result<Option<PossibleMinor>, Error> {
    for order in orders_that_reach(n) {
        for (done, &corner) in candidates.iter().enumerate() {
            monitor.report(done as u64, candidates.len() as u64)?;
            if let Some(beside) = corner.first_solution(order, monitor)?
                && let Some(below) = corner.transposed().first_solution(order, monitor)?
            {
                let (row_counts, col_counts) = (beside.grown_to(n)?, below.grown_to(n)?);
                return Ok(Some(PossibleMinor {
                    coefficient,
                    value: col_counts.minor(),
                    corner,
                    row_counts,
                    col_counts,
                }));
            }
        }
    }
    Ok(None)
}

pub(crate) fn possible_minors(n: usize, size: usize, monitor: &Monitor) -> Result<Vec<PossibleMinor>, Error> {
    within("size of a corner", size, 1, hadamard_order(n)?.min(corner::LARGEST))?;
    let groups = by_coefficient(size, monitor)?;
    groups
        .par_iter()
        .filter_map(|(&coefficient, candidates)| {
            first_feasible(coefficient, candidates, n, monitor).transpose()
        })
        .collect()
}
