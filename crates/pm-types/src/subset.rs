//! Index sets and their position in binary order.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Deref;

use smallvec::SmallVec;

use crate::InputError;

/// A set of row or column indices, kept in ascending order.
///
/// Subsets compare in *binary order* (Griffin and Tsatsomeros 2006,
/// Definition 3.4): as the numbers whose bit `i` is set for each member `i`.
///
/// ```
/// use pm_types::Subset;
///
/// let subset = Subset::new([3, 0, 2])?;
/// assert_eq!(subset.to_index(), Some(13));
/// assert_eq!(Subset::from_index(13), subset);
/// assert_eq!(*subset, [0, 2, 3]);
/// assert!(subset < Subset::new([4])?);
/// # Ok::<(), pm_types::InputError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Subset(pub(crate) SmallVec<[usize; 4]>);

impl Subset {
    /// The set of these indices, given in any order.
    ///
    /// # Errors
    /// [`InputError::RepeatedIndex`]. To drop repeats instead, use `collect`.
    pub fn new(indices: impl IntoIterator<Item = usize>) -> Result<Self, InputError> {
        let mut members: SmallVec<[usize; 4]> = indices.into_iter().collect();
        members.sort_unstable();
        match members.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(InputError::RepeatedIndex { index: pair[0] }),
            None => Ok(Self(members)),
        }
    }

    /// The subset at this position in binary order, where the empty set is at 0 (IDX2V in the paper).
    #[doc(alias = "idx2v")]
    pub fn from_index(index: u64) -> Self {
        // Each step clears the lowest set bit.
        let rests = std::iter::successors(Some(index), |rest| Some(rest & rest.wrapping_sub(1)));
        Self(rests.take(index.count_ones() as usize).map(|rest| rest.trailing_zeros() as usize).collect())
    }

    /// The position in binary order (V2IDX), or `None` if it exceeds 64 bits.
    #[doc(alias = "v2idx")]
    pub fn to_index(&self) -> Option<u64> {
        self.iter().try_fold(0, |index, &member| (member < 64).then(|| index | 1 << member))
    }

    /// A minimal nonempty subset that passes `test`: removing any one member makes it fail.
    ///
    /// `self` must pass, and `test` must be monotone, so that every superset of a passing set passes. As in
    /// delta debugging, runs of members are removed first, so a result of size k takes O(k·log n) tests.
    ///
    /// # Errors
    /// The first error of `test`.
    ///
    /// ```
    /// let holds_both = |s: &pm_types::Subset| Ok::<_, ()>(s.contains(&3) && s.contains(&70));
    /// assert_eq!(*pm_types::Subset::from_iter(0..100).shrink(holds_both).unwrap(), [3, 70]);
    /// ```
    #[doc(hidden)]
    pub fn shrink<E>(mut self, mut test: impl FnMut(&Self) -> Result<bool, E>) -> Result<Self, E> {
        let mut run = self.len();
        while run > 1 {
            run = run.div_ceil(2);
            let mut end = self.len();
            while end > 0 {
                let start = end.saturating_sub(run);
                let rest = Self(self[..start].iter().chain(&self[end..]).copied().collect());
                if !rest.is_empty() && test(&rest)? {
                    self = rest;
                }
                end = start;
            }
        }
        Ok(self)
    }

    /// Checks that the subset is not empty and fits a matrix of order `n`.
    pub(crate) fn check_within(&self, n: usize) -> Result<(), InputError> {
        match self.last() {
            None => Err(InputError::EmptySubset),
            Some(&last) if last >= n => Err(InputError::SubsetOutOfRange { subset: self.clone(), n }),
            Some(_) => Ok(()),
        }
    }
}

impl Deref for Subset {
    type Target = [usize];

    #[inline]
    fn deref(&self) -> &[usize] {
        &self.0
    }
}

impl FromIterator<usize> for Subset {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        let mut members: SmallVec<[usize; 4]> = indices.into_iter().collect();
        members.sort_unstable();
        members.dedup();
        Self(members)
    }
}

impl Ord for Subset {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.iter().rev().cmp(other.iter().rev())
    }
}

impl PartialOrd for Subset {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Displays indices counted from 1, as in `{1,3,4}`.
impl fmt::Display for Subset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members: Vec<String> = self.iter().map(|&i| (i as u128 + 1).to_string()).collect();
        f.pad(&format!("{{{}}}", members.join(",")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn order_of_subsets_is_the_order_of_their_indices() {
        for left in 0..64 {
            assert_eq!(Subset::from_index(left).to_index(), Some(left));
            for right in 0..64 {
                assert_eq!(Subset::from_index(left).cmp(&Subset::from_index(right)), left.cmp(&right));
            }
        }
    }

    #[test]
    fn an_index_past_64_bits_is_none() {
        assert_eq!(Subset::from_iter([63]).to_index(), Some(1 << 63));
        assert_eq!(Subset::from_iter([0, 64]).to_index(), None);
    }

    #[test]
    fn a_repeated_index_is_named() {
        assert_eq!(Subset::new([2, 0, 2]), Err(InputError::RepeatedIndex { index: 2 }));
    }
}
