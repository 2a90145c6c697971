//! All minors and a selection of them, behind one face.

use pm_types::{Minors, SelectedMinors, Subset};

use crate::Scalar;

/// Minors that a matrix is to have: [`Minors`] or [`SelectedMinors`] of any [`Scalar`].
pub trait Given: Parts {}

pub trait Parts {
    type Value: Scalar;

    /// The order of the matrix, the values, and their subsets unless those are all.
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

    /// Whether these are all minors up to some order, and which.
    pub(super) fn max_order(self) -> Option<usize> {
        let order = self
            .listed
            .map_or(self.n, |subsets| subsets.iter().map(|subset| subset.len()).max().unwrap_or(0));
        (pm_types::Selection::max_order(order).count(self.n) == Ok(self.len as u64)).then_some(order)
    }
}

/// Exponents of indices add up over a subset, and their units multiply.
pub(super) trait Joined: Copy {
    const EMPTY: Self;
    fn join(self, other: Self) -> Self;
}

impl Joined for i64 {
    const EMPTY: Self = 0;

    #[inline]
    fn join(self, other: Self) -> Self {
        self + other
    }
}

impl Joined for f64 {
    const EMPTY: Self = 1.0;

    #[inline]
    fn join(self, other: Self) -> Self {
        self * other
    }
}

/// One value for each index, joined over each subset.
pub(super) struct OverSubsets<'a, T> {
    listed: Option<&'a [Subset]>,
    pub(super) of_index: Vec<T>,
    /// For all subsets: a table for each half of the indices.
    halves: [Vec<T>; 2],
}

impl<'a, T: Joined> OverSubsets<'a, T> {
    pub(super) fn new(layout: Layout<'a>, of_index: Vec<T>) -> Self {
        let table = |values: &[T]| {
            let mut table = vec![T::EMPTY];
            for &value in values.iter().filter(|_| layout.listed.is_none()) {
                (0..table.len()).for_each(|i| table.push(table[i].join(value)));
            }
            table
        };
        let (low, high) = of_index.split_at(layout.n / 2);
        Self { listed: layout.listed, halves: [table(low), table(high)], of_index }
    }

    pub(super) fn of(&self, subset: &[usize]) -> T {
        subset.iter().fold(T::EMPTY, |so_far, &i| so_far.join(self.of_index[i]))
    }

    #[inline]
    pub(super) fn at(&self, position: usize) -> T {
        let [low, high] = &self.halves;
        match self.listed {
            Some(subsets) => self.of(&subsets[position]),
            None => {
                low[(position + 1) & (low.len() - 1)].join(high[(position + 1) >> (self.of_index.len() / 2)])
            }
        }
    }
}
