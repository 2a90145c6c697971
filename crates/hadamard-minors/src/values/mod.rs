//! Algorithm Minors (Section 3), which finds the values that a minor of order n − j of a Hadamard matrix of
//! order n can have.
//!
//! Such a minor is complementary to a j×j submatrix, the corner. The algorithm lists the corners up to
//! equivalence (`classes`), tests which of them extend to orthogonal rows and columns (`counting`), and
//! computes the minor for each (`blocks`).

mod blocks;
mod classes;
mod corner;
mod counting;
mod formula;

use std::collections::BTreeMap;

pub use corner::Corner;
pub use counting::Counts;
use counting::orders_extending_to;
pub use formula::Formula;
use pm_types::{Integer, Monitor};
use rayon::prelude::*;

use crate::Error;
use crate::error::{hadamard_order, in_range};

/// A value of a minor that the counting systems (see [`Counts`]) allow. This does not prove that any
/// Hadamard matrix has such a minor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PossibleMinor {
    /// The coefficient p in the value p·n^(n/2−j).
    pub coefficient: u64,
    /// The absolute value of the minor, computed by block elimination.
    pub value: Integer,
    /// A corner whose complementary minor has this value.
    pub corner: Corner,
    /// A solution for the columns to the right of the corner.
    pub row_counts: Counts,
    /// A solution for the rows below the corner, which solves the system of its transpose.
    pub col_counts: Counts,
}

/// Solutions of the two counting systems of a corner, where they exist.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CornerSolutions {
    /// A solution for the columns to the right of the corner.
    pub row_counts: Option<Counts>,
    /// A solution for the rows below the corner, which solves the system of its transpose.
    pub col_counts: Option<Counts>,
}

impl CornerSolutions {
    /// Whether both systems have a solution. If not, no Hadamard matrix of the order has this corner.
    pub fn is_feasible(&self) -> bool {
        self.row_counts.is_some() && self.col_counts.is_some()
    }
}

pub(crate) fn corners(size: usize, monitor: &Monitor) -> Result<Vec<Corner>, Error> {
    Ok(classes::classes(in_range("size of a corner", size, 1, corner::MAX_CORNER_SIZE)?, monitor)?)
}

/// Groups the corners by the absolute value of their determinant. Within a group, the corners whose rows
/// are closest to orthogonal come first, since they are the most likely to be feasible.
pub(crate) fn by_coefficient(size: usize, monitor: &Monitor) -> Result<BTreeMap<u64, Vec<Corner>>, Error> {
    let nonorthogonality = |corner: &Corner| {
        (0..size).flat_map(|i| (0..i).map(move |k| corner.inner_product(i, k).pow(2))).sum::<i64>()
    };
    let mut ranked: Vec<(u64, i64, Corner)> = corners(size, monitor)?
        .par_iter()
        .map(|corner| (corner.coefficient(), nonorthogonality(corner), *corner))
        .collect();
    ranked.par_sort_unstable();
    let groups = ranked.chunk_by(|left, right| left.0 == right.0);
    Ok(groups.map(|group| (group[0].0, group.iter().map(|&(.., corner)| corner).collect())).collect())
}

/// Finds a candidate for which both counting systems have a solution. Small orders are tried first, because
/// their searches are short and their solutions extend to the order `n`.
fn first_feasible(
    coefficient: u64,
    candidates: &[Corner],
    n: usize,
    monitor: &Monitor,
) -> Result<Option<PossibleMinor>, Error> {
    for order in orders_extending_to(n) {
        for (done, &corner) in candidates.iter().enumerate() {
            monitor.report(done as u64, candidates.len() as u64)?;
            if let Some(beside) = corner.first_solution(order, monitor)?
                && let Some(below) = corner.transposed().first_solution(order, monitor)?
            {
                let (row_counts, col_counts) = (beside.extended_to(n)?, below.extended_to(n)?);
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
    in_range("size of a corner", size, 1, hadamard_order(n)?.min(corner::MAX_CORNER_SIZE))?;
    let groups = by_coefficient(size, monitor)?;
    groups
        .par_iter()
        .filter_map(|(&coefficient, candidates)| {
            first_feasible(coefficient, candidates, n, monitor).transpose()
        })
        .collect()
}
