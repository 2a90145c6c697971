//! A common trait for [`Minors`] and [`SelectedMinors`], and the subsets of their values.

use pm_types::{Minors, SelectedMinors, Subset};

use crate::request::scalar::Scalar;

/// Minors that a matrix is to have: [`Minors`] or [`SelectedMinors`] of any [`Scalar`].
pub trait Given: Parts {}

pub trait Parts {
    type Value: Scalar;

    /// The order of the matrix, the values, and their subsets unless all minors are given.
    fn parts(&self) -> (usize, &[Self::Value], Option<&[Subset]>);
}

impl<T: Scalar> Given for Minors<T> {}

impl<T: Scalar> Parts for Minors<T> {
    type Value = T;

    fn parts(&self) -> (usize, &[T], Option<&[Subset]>) {
        (self.n(), self.values(), None)
    }
}

impl<T: Scalar> Given for SelectedMinors<T> {}

impl<T: Scalar> Parts for SelectedMinors<T> {
    type Value = T;

    fn parts(&self) -> (usize, &[T], Option<&[Subset]>) {
        let is_all = self.n() < 64 && self.values().len() as u64 == (1 << self.n()) - 1;
        (self.n(), self.values(), (!is_all).then(|| self.subsets()))
    }
}

/// The subsets of given minors, by position.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout<'a> {
    pub(super) n: usize,
    pub(super) len: usize,
    pub(super) listed: Option<&'a [Subset]>,
}

impl Layout<'_> {
    pub(super) fn subset(self, position: usize) -> Subset {
        self.listed
            .map_or_else(|| Subset::from_index(position as u64 + 1), |subsets| subsets[position].clone())
    }

    #[inline]
    pub(super) fn order(self, position: usize) -> usize {
        self.listed.map_or((position + 1).count_ones() as usize, |subsets| subsets[position].len())
    }

    #[inline]
    pub(super) fn position(self, subset: &Subset) -> Option<usize> {
        match self.listed {
            Some(subsets) => subsets.binary_search(subset).ok(),
            None => usize::try_from(subset.to_index()?)
                .ok()?
                .checked_sub(1)
                .filter(|&position| position < self.len),
        }
    }

    /// The order k, if these are exactly the minors of order at most k.
    pub(super) fn max_order(self) -> Option<usize> {
        let order = self
            .listed
            .map_or(self.n, |subsets| subsets.iter().map(|subset| subset.len()).max().unwrap_or(0));
        (pm_types::Selection::max_order(order).count(self.n) == Ok(self.len as u64)).then_some(order)
    }
}

/// How values of single indices combine over a subset: exponents add, and scale factors multiply.
pub(super) trait Combine: Copy {
    const EMPTY: Self;
    fn combine(self, other: Self) -> Self;
}

impl Combine for i64 {
    const EMPTY: Self = 0;

    #[inline]
    fn combine(self, other: Self) -> Self {
        self + other
    }
}

impl Combine for f64 {
    const EMPTY: Self = 1.0;

    #[inline]
    fn combine(self, other: Self) -> Self {
        self * other
    }
}

/// One value for each index, and their combination over the subset of each given minor.
pub(super) struct SubsetTable<'a, T> {
    listed: Option<&'a [Subset]>,
    pub(super) of_index: Vec<T>,
    /// If all minors are given, a table over the subsets of each half of the indices.
    halves: [Vec<T>; 2],
}

impl<'a, T: Combine> SubsetTable<'a, T> {
    pub(super) fn new(layout: Layout<'a>, of_index: Vec<T>) -> Self {
        let table = |values: &[T]| {
            let mut table = vec![T::EMPTY];
            for &value in values.iter().filter(|_| layout.listed.is_none()) {
                (0..table.len()).for_each(|i| table.push(table[i].combine(value)));
            }
            table
        };
        let (low, high) = of_index.split_at(layout.n / 2);
        Self { listed: layout.listed, halves: [table(low), table(high)], of_index }
    }

    pub(super) fn of(&self, subset: &[usize]) -> T {
        subset.iter().fold(T::EMPTY, |so_far, &i| so_far.combine(self.of_index[i]))
    }

    #[inline]
    pub(super) fn at(&self, position: usize) -> T {
        let [low, high] = &self.halves;
        match self.listed {
            Some(subsets) => self.of(&subsets[position]),
            None => low[(position + 1) & (low.len() - 1)]
                .combine(high[(position + 1) >> (self.of_index.len() / 2)]),
        }
    }
}
