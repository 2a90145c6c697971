//! Steps 2 and 3 of Algorithm Minors: the solutions in nonnegative integers of the counting system of a
//! corner, which [`Counts`] defines.

use std::ops::ControlFlow;

use pm_types::{Cancelled, Monitor};

use super::corner::{Corner, MAX_CORNER_SIZE};
use crate::error::{hadamard_order, in_range};
use crate::{Built, Error};

/// A solution of the counting system of a [`Corner`].
///
/// In a Hadamard matrix of order n, the j rows of the corner continue for n − j more columns. Up to sign,
/// there are 2^(j−1) types of such columns. The *counting system* is the set of linear equations in the
/// numbers of columns of each type which say that the j rows are orthogonal.
///
/// A column of type u has 1 as its first entry. Its other entries are given by the binary digits of u,
/// highest first, with the digit 1 standing for −1. This is the order of the paper's equations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counts {
    pub(crate) size: usize,
    /// Each type that occurs, in ascending order, with its count.
    pub(crate) types: Vec<(u8, usize)>,
}

/// The entry in row `i` of a column of this type that has `len` rows.
pub(crate) fn sign_of(column_type: u8, i: usize, len: usize) -> i64 {
    1 - 2 * i64::from(column_type >> (len - 1 - i) & 1)
}

impl Counts {
    /// Checks that `counts` solve the system of `corner` for some order.
    ///
    /// # Errors
    /// If they do not, or that order is not 1, 2 or a multiple of 4 up to 10,000.
    pub fn new(corner: &Corner, counts: &[usize]) -> Result<Self, Error> {
        let size = corner.size();
        if counts.len() != 1 << (size - 1) {
            return Err(Error::NotASolution);
        }
        hadamard_order(counts.iter().fold(size, |sum, &count| sum.saturating_add(count)))
            .or(Err(Error::NotASolution))?;
        let found = Self::from_dense(size, counts);
        let beside = |i: usize, k: usize| {
            found
                .types
                .iter()
                .map(|&(column_type, count)| {
                    sign_of(column_type, i, size) * sign_of(column_type, k, size) * count as i64
                })
                .sum::<i64>()
        };
        let is_orthogonal = (0..size).all(|i| (0..i).all(|k| beside(i, k) + corner.inner_product(i, k) == 0));
        if is_orthogonal { Ok(found) } else { Err(Error::NotASolution) }
    }

    fn from_dense(size: usize, counts: &[usize]) -> Self {
        Self {
            size,
            types: (0..=u8::MAX).zip(counts.iter().copied()).filter(|&(_, count)| count > 0).collect(),
        }
    }

    /// The order of the Hadamard matrix.
    pub fn n(&self) -> usize {
        self.size + self.types.iter().map(|&(_, count)| count).sum::<usize>()
    }

    /// The count of each of the 2^(j−1) types.
    pub fn to_vec(&self) -> Vec<usize> {
        let mut counts = vec![0; 1 << (self.size - 1)];
        self.types.iter().for_each(|&(column_type, count)| counts[usize::from(column_type)] = count);
        counts
    }

    /// Extends this solution to the order `n` by appending columns of Hadamard matrices of orders 8 and 12,
    /// whose rows are already orthogonal. The order must grow by 0, or by a multiple of 4 that is at least
    /// 8.
    pub(crate) fn extended_to(&self, n: usize) -> Result<Self, Error> {
        let mut counts = self.to_vec();
        let extra = n - self.n();
        let twelves = usize::from(!extra.is_multiple_of(8));
        for (order, copies) in [(12, twelves), (8, (extra - 12 * twelves) / 8)] {
            let Built::Matrix(h, _) = crate::build(order)? else { continue };
            for column in h.0.columns() {
                let signs = column.iter().take(self.size);
                counts[signs.fold(0, |bits, &sign| bits << 1 | usize::from(sign < 0))] += copies;
            }
        }
        Ok(Self::from_dense(self.size, &counts))
    }
}

/// The first order at which a solution is sought before the requested one. Small orders are searched much
/// faster. Changing it changes which solution is returned, but not whether there is one.
const FIRST_TRIAL_ORDER: usize = 16;

/// The orders to try, ascending, whose solutions [extend](Counts::extended_to) to the order `n`.
pub(crate) fn orders_extending_to(n: usize) -> impl Iterator<Item = usize> {
    (FIRST_TRIAL_ORDER..n.saturating_sub(7)).step_by(4).chain([n])
}

/// A backtracking search for the solutions. It adds one row at a time, by splitting the columns of each
/// type so far into those that get 1 in the new row and those that get −1.
struct CountSearch<'a> {
    corner: &'a Corner,
    monitor: &'a Monitor,
    steps: u64,
    visit: &'a mut dyn FnMut(Counts) -> ControlFlow<()>,
}

type Flow = ControlFlow<Result<(), Cancelled>>;

impl CountSearch<'_> {
    fn add_row(&mut self, row: usize, types: &[(u8, usize)]) -> Flow {
        let size = self.corner.size();
        if row == size {
            return (self.visit)(Counts { size, types: types.to_vec() }).map_break(Ok);
        }
        let needs = std::array::from_fn(|i| if i < row { -self.corner.inner_product(i, row) } else { 0 });
        self.split(row, types, needs, &mut Vec::with_capacity(2 * types.len()))
    }

    /// Tries every split of `types`, and appends the resulting types to `parts`. `needs[i]` is the amount
    /// that these columns must still contribute to the inner product of `row` with the earlier row i.
    fn split(
        &mut self,
        row: usize,
        types: &[(u8, usize)],
        needs: [i64; MAX_CORNER_SIZE],
        parts: &mut Vec<(u8, usize)>,
    ) -> Flow {
        self.steps += 1;
        if self.steps.is_multiple_of(1 << 16) && self.monitor.report(0, 1).is_err() {
            return ControlFlow::Break(Err(Cancelled));
        }
        let left = types.iter().map(|&(_, count)| count as i64).sum::<i64>();
        if needs[..row].iter().any(|need| need.abs() > left || (need + left) % 2 != 0) {
            return ControlFlow::Continue(());
        }
        let Some((&(column_type, count), rest)) = types.split_first() else {
            return self.add_row(row + 1, parts);
        };
        // Nearly equal splits come first, because they are the most likely to lead to a solution.
        for minus in (0..=count)
            .map(|step| if step % 2 == 0 { count / 2 - step / 2 } else { count / 2 + step.div_ceil(2) })
        {
            let before = parts.len();
            let mut needs = needs;
            (0..row)
                .for_each(|i| needs[i] -= sign_of(column_type, i, row) * (count as i64 - 2 * minus as i64));
            parts.extend(
                [(column_type << 1, count - minus), (column_type << 1 | 1, minus)]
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
        visit: &mut dyn FnMut(Counts) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        in_range("size of a corner", self.size(), 1, hadamard_order(n)?)?;
        // With only the first row, all columns have type 0.
        let first: &[(u8, usize)] = if n > self.size() { &[(0, n - self.size())] } else { &[] };
        let flow = CountSearch { corner: self, monitor, steps: 0, visit }.add_row(1, first);
        Ok(flow.break_value().unwrap_or(Ok(()))?)
    }

    pub(crate) fn first_solution(&self, n: usize, monitor: &Monitor) -> Result<Option<Counts>, Error> {
        let mut found = None;
        self.visit_solutions(n, monitor, &mut |counts| {
            found = Some(counts);
            ControlFlow::Break(())
        })?;
        Ok(found)
    }

    /// Whether n·I − M·Mᵀ is positive semidefinite for this corner M. That is necessary for a solution,
    /// because it is the Gram matrix of the rows to the right of the corner.
    fn has_semidefinite_gram(&self, n: usize) -> bool {
        let rest = ndarray::Array2::from_shape_fn(
            (self.size(), self.size()),
            |(i, k)| if i == k { n as i64 } else { 0 } - self.inner_product(i, k),
        );
        pm_exact::inertia(&rest).is_ok_and(|inertia| inertia.negative == 0)
    }

    pub(crate) fn any_solution(&self, n: usize, monitor: &Monitor) -> Result<Option<Counts>, Error> {
        in_range("size of a corner", self.size(), 1, hadamard_order(n)?)?;
        for order in orders_extending_to(n).filter(|&order| self.has_semidefinite_gram(order)) {
            if let Some(counts) = self.first_solution(order, monitor)? {
                return counts.extended_to(n).map(Some);
            }
        }
        Ok(None)
    }

    /// Finds a solution of the counting system (see [`Counts`]) for the order `n`, if there is one. The
    /// corner can occur in a Hadamard matrix only if both it and its transpose have a solution. The time is
    /// exponential in the smallest order at which a solution is found.
    ///
    /// # Errors
    /// Unless `n` is 1, 2 or a multiple of 4, from the corner's size to 10,000.
    pub fn row_counts(&self, n: usize) -> Result<Option<Counts>, Error> {
        self.any_solution(n, &Monitor::default())
    }

    /// Calls `visit` with each solution of the counting system for the order `n`, until it returns `Break`.
    ///
    /// # Errors
    /// As [`row_counts`](Self::row_counts).
    pub fn for_each_row_counts(
        &self,
        n: usize,
        mut visit: impl FnMut(Counts) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.visit_solutions(n, &Monitor::default(), &mut visit)
    }
}
