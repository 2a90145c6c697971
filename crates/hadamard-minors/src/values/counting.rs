//! Steps 2 and 3: the counting system of a corner, and its solutions in nonnegative integers.
//!
//! The j rows through the corner go on for n − j columns. Up to sign there are 2^(j−1) kinds of
//! column, and their counts must make the rows orthogonal.

use std::ops::ControlFlow;

use pm_types::{Cancelled, Monitor};

use super::corner::{Corner, LARGEST};
use crate::error::{hadamard_order, within};
use crate::{Built, Error};

/// A solution of a corner's counting system: how often each kind of column occurs beside it.
///
/// Kind u has a 1 in its first row. Below that, its signs are the binary digits of u, the highest
/// first, with a one for −1. That is the order of the paper's equations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counts {
    pub(crate) size: usize,
    /// Each kind that occurs, rising, with its count.
    pub(crate) kinds: Vec<(u8, usize)>,
}

/// The sign in row `i` of a column of `len` rows.
pub(crate) fn sign_of(kind: u8, i: usize, len: usize) -> i64 {
    1 - 2 * i64::from(kind >> (len - 1 - i) & 1)
}

impl Counts {
    /// Checks that `counts` solve the system of `corner` for some order.
    ///
    /// # Errors
    /// If they do not, or that order is not one of a Hadamard matrix up to 10,000.
    pub fn new(corner: &Corner, counts: &[usize]) -> Result<Self, Error> {
        let size = corner.size();
        if counts.len() != 1 << (size - 1) {
            return Err(Error::NotASolution);
        }
        hadamard_order(counts.iter().fold(size, |sum, &count| sum.saturating_add(count)))
            .or(Err(Error::NotASolution))?;
        let found = Self::of_all(size, counts);
        let beside = |i: usize, k: usize| {
            found
                .kinds
                .iter()
                .map(|&(kind, count)| sign_of(kind, i, size) * sign_of(kind, k, size) * count as i64)
                .sum::<i64>()
        };
        let is_orthogonal = (0..size).all(|i| (0..i).all(|k| beside(i, k) + corner.inner_product(i, k) == 0));
        if is_orthogonal { Ok(found) } else { Err(Error::NotASolution) }
    }

    fn of_all(size: usize, counts: &[usize]) -> Self {
        Self {
            size,
            kinds: (0..=u8::MAX).zip(counts.iter().copied()).filter(|&(_, count)| count > 0).collect(),
        }
    }

    /// The order of the Hadamard matrix.
    pub fn n(&self) -> usize {
        self.size + self.kinds.iter().map(|&(_, count)| count).sum::<usize>()
    }

    /// The count of each of the 2^(j−1) kinds.
    pub fn to_vec(&self) -> Vec<usize> {
        let mut counts = vec![0; 1 << (self.size - 1)];
        self.kinds.iter().for_each(|&(kind, count)| counts[usize::from(kind)] = count);
        counts
    }

    /// A solution for the order `n`, made by adding the columns of Hadamard matrices, whose rows are orthogonal already.
    pub(crate) fn grown_to(&self, n: usize) -> Result<Self, Error> {
        let (mut counts, extra) = (self.to_vec(), n - self.n());
        let twelves = usize::from(!extra.is_multiple_of(8));
        for (order, copies) in [(12, twelves), (8, (extra - 12 * twelves) / 8)] {
            let Built::Matrix(h, _) = crate::build(order)? else { continue };
            for column in h.0.columns() {
                counts[column
                    .iter()
                    .take(self.size)
                    .fold(0, |kind, &sign| kind << 1 | usize::from(sign < 0))] += copies;
            }
        }
        Ok(Self::of_all(self.size, &counts))
    }
}

/// The orders whose solutions [grow](Counts::grown_to) to `n`, rising.
pub(crate) fn orders_that_reach(n: usize) -> impl Iterator<Item = usize> {
    (16..n.saturating_sub(7)).step_by(4).chain([n])
}

/// Adds one row after another, by splitting each kind of column so far into its plus and minus signs.
struct Splitter<'a> {
    corner: &'a Corner,
    monitor: &'a Monitor,
    steps: u64,
    visit: &'a mut dyn FnMut(Counts) -> ControlFlow<()>,
}

type Flow = ControlFlow<Result<(), Cancelled>>;

impl Splitter<'_> {
    fn add_row(&mut self, row: usize, kinds: &[(u8, usize)]) -> Flow {
        let size = self.corner.size();
        if row == size {
            return (self.visit)(Counts { size, kinds: kinds.to_vec() }).map_break(Ok);
        }
        let needs = std::array::from_fn(|i| if i < row { -self.corner.inner_product(i, row) } else { 0 });
        self.split(row, kinds, needs, &mut Vec::with_capacity(2 * kinds.len()))
    }

    /// `needs` is what the columns of `kinds` must still add to the inner product with each earlier row.
    fn split(
        &mut self,
        row: usize,
        kinds: &[(u8, usize)],
        needs: [i64; LARGEST],
        parts: &mut Vec<(u8, usize)>,
    ) -> Flow {
        self.steps += 1;
        if self.steps.is_multiple_of(1 << 16) && self.monitor.report(0, 1).is_err() {
            return ControlFlow::Break(Err(Cancelled));
        }
        let left = kinds.iter().map(|&(_, count)| count as i64).sum::<i64>();
        if needs[..row].iter().any(|need| need.abs() > left || (need + left) % 2 != 0) {
            return ControlFlow::Continue(());
        }
        let Some((&(kind, count), rest)) = kinds.split_first() else { return self.add_row(row + 1, parts) };
        // Even splits come first: they are the likeliest to go on.
        for minus in (0..=count)
            .map(|step| if step % 2 == 0 { count / 2 - step / 2 } else { count / 2 + step.div_ceil(2) })
        {
            let (before, mut needs) = (parts.len(), needs);
            (0..row).for_each(|i| needs[i] -= sign_of(kind, i, row) * (count as i64 - 2 * minus as i64));
            parts.extend(
                [(kind << 1, count - minus), (kind << 1 | 1, minus)]
                    .into_iter()
                    .filter(|&(_, count)| count > 0),
            );
            self.split(row, rest, needs, parts)?;
            parts.truncate(before);
        }
        ControlFlow::Continue(())
    }
}

impl Corner {
    pub(crate) fn visit_solutions(
        &self,
        n: usize,
        monitor: &Monitor,
        mut visit: impl FnMut(Counts) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        within("size of a corner", self.size(), 1, hadamard_order(n)?)?;
        let first: Vec<(u8, usize)> =
            [(0, n - self.size())].into_iter().filter(|&(_, count)| count > 0).collect();
        let flow = Splitter { corner: self, monitor, steps: 0, visit: &mut visit }.add_row(1, &first);
        Ok(flow.break_value().unwrap_or(Ok(()))?)
    }

    pub(crate) fn first_solution(&self, n: usize, monitor: &Monitor) -> Result<Option<Counts>, Error> {
        let mut found = None;
        self.visit_solutions(n, monitor, |counts| {
            found = Some(counts);
            ControlFlow::Break(())
        })?;
        Ok(found)
    }

    /// Whether n·I − M·Mᵀ is positive semidefinite, as the Gram matrix of the rows beside the corner must be.
    fn leaves_room(&self, n: usize) -> bool {
        let rest = ndarray::Array2::from_shape_fn(
            (self.size(), self.size()),
            |(i, k)| if i == k { n as i64 } else { 0 } - self.inner_product(i, k),
        );
        pm_exact::inertia(&rest).is_ok_and(|inertia| inertia.negative == 0)
    }

    pub(crate) fn any_solution(&self, n: usize, monitor: &Monitor) -> Result<Option<Counts>, Error> {
        within("size of a corner", self.size(), 1, hadamard_order(n)?)?;
        for order in orders_that_reach(n).filter(|&order| self.leaves_room(order)) {
            if let Some(counts) = self.first_solution(order, monitor)? {
                return counts.grown_to(n).map(Some);
            }
        }
        Ok(None)
    }

    /// A solution of the counting system for the order `n`, if there is one. The corner can occur
    /// only if it and its transpose have one. The search is exponential in the order that it needs.
    ///
    /// # Errors
    /// Unless `n` is an order of Hadamard matrices, from the corner's size to 10,000.
    pub fn row_counts(&self, n: usize) -> Result<Option<Counts>, Error> {
        self.any_solution(n, &Monitor::default())
    }

    /// Gives `visit` each solution of the counting system for the order `n`, until it breaks.
    ///
    /// # Errors
    /// As [`row_counts`](Self::row_counts).
    pub fn for_each_row_counts(
        &self,
        n: usize,
        visit: impl FnMut(Counts) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.visit_solutions(n, &Monitor::default(), visit)
    }
}
