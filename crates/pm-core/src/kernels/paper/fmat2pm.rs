//! FMAT2PM (Griffin and Tsatsomeros 2006, Section 5), for any bound on the order
//! and with the pseudo-pivots of MAT2PM.

use ndarray::ArrayRef2;
use pm_types::{Monitor, Selection, Subset};

use super::pseudo_pivot::PseudoPivot;
use crate::buffer;
use crate::error::Error;

/// The Schur complement of the submatrix on `subset`, restricted to the indices from `first` on. Skipping
/// an index only selects a smaller part of it, so it is computed once and never copied.
struct Complement<T> {
    subset: Subset,
    minor: T,
    first: usize,
    /// The length of a row, or 0 at the last level, where only the diagonal is kept.
    stride: usize,
    entries: Vec<T>,
}

impl<T: PseudoPivot> Complement<T> {
    fn at(&self, i: usize, j: usize) -> &T {
        &self.entries[(i - self.first) * self.stride + j - self.first]
    }

    /// The complement after index k has been added to the subset.
    fn with(&self, k: usize, pivot: T, n: usize, diagonal_only: bool) -> Result<Self, Error> {
        let rest = n - k - 1;
        let mut entries = buffer::with_room(if diagonal_only { rest } else { rest * rest } as u64)?;
        for i in k + 1..n {
            let multiplier = self.at(i, k).clone() / pivot.clone();
            let columns = if diagonal_only { i..i + 1 } else { k + 1..n };
            entries
                .extend(columns.map(|j| self.at(i, j).clone() - multiplier.clone() * self.at(k, j).clone()));
        }
        let subset = self.subset.iter().copied().chain([k]).collect();
        let stride = if diagonal_only { 0 } else { rest };
        Ok(Self { subset, minor: self.minor.clone() * pivot, first: k + 1, stride, entries })
    }
}

/// MAT2PM's tree, cut off where a subset has `max_order` members.
pub(super) fn fmat2pm<T: PseudoPivot>(
    a: &ArrayRef2<T>,
    max_order: usize,
    monitor: &Monitor,
) -> Result<Vec<T>, Error> {
    let (n, selection) = (a.nrows(), Selection::max_order(max_order));
    let count = selection.count(n)?;
    let mut minors: Vec<T> = buffer::with_room(count)?;
    let entries = a.iter().cloned().collect();
    let mut queue =
        vec![Complement { subset: Subset::default(), minor: T::one(), first: 0, stride: n, entries }];
    let mut pseudo_pivots = Vec::new();
    for k in 0..n {
        monitor.report(minors.len() as u64, count)?;
        for position in 0..queue.len() {
            let parent = &queue[position];
            let mut pivot = parent.at(k, k).clone();
            minors.push(parent.minor.clone() * pivot.clone());
            let room = max_order - parent.subset.len() - 1;
            if room > 0 && k + 1 < n {
                if let Some(added) =
                    T::pseudo_pivot(&pivot, (k + 1..n).map(|i| (parent.at(k, i), parent.at(i, k))))
                {
                    pseudo_pivots.push((parent.subset.clone(), k, added.clone()));
                    pivot = pivot + added;
                }
                queue.push(parent.with(k, pivot, n, room == 1)?);
            }
        }
    }
    let subsets = selection.subsets(n)?;
    for (before, k, added) in pseudo_pivots.into_iter().rev() {
        for after in Selection::max_order(max_order - before.len() - 1).subsets(n - k - 1)? {
            let without = || before.iter().copied().chain(after.iter().map(|i| i + k + 1));
            let [with, without] = [without().chain([k]).collect(), without().collect()]
                .map(|s| subsets.position_of(&s) as usize);
            minors[with] = minors[with].clone() - added.clone() * minors[without].clone();
        }
    }
    Ok(minors)
}
