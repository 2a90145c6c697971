//! Principal minors together with the subsets they belong to.

use crate::{InputError, Subset};

/// All 2ⁿ−1 principal minors of a matrix of order n, in binary order.
///
/// ```
/// use pm_types::{Minors, Subset};
///
/// let minors = Minors::new(vec![1, 2, 1, 3, -22, 5, -48])?;
/// assert_eq!(minors.n(), 3);
/// assert_eq!(minors.get(&Subset::new([0, 2])?), Some(&-22));
/// # Ok::<(), pm_types::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Minors<T> {
    values: Vec<T>,
}

impl<T> Minors<T> {
    /// Takes the values in binary order, without the empty set, whose minor is 1.
    ///
    /// # Errors
    /// [`InputError::WrongLength`] unless there are 2ⁿ−1 of them.
    pub fn new(values: Vec<T>) -> Result<Self, InputError> {
        match values.len() {
            len if (len + 1).is_power_of_two() => Ok(Self { values }),
            len => Err(InputError::WrongLength { len }),
        }
    }

    /// The order of the matrix.
    pub fn n(&self) -> usize {
        self.values.len().count_ones() as usize
    }

    /// The values. The subset with index `i` in binary order is at `i - 1`.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The values, without a copy.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }

    /// The minor on `subset`, or `None` if that is empty or outside the matrix.
    pub fn get(&self, subset: &Subset) -> Option<&T> {
        self.values.get(usize::try_from(subset.to_index()?).ok()?.checked_sub(1)?)
    }

    /// Each subset with its minor.
    pub fn iter(&self) -> impl Iterator<Item = (Subset, &T)> {
        (1..).map(Subset::from_index).zip(&self.values)
    }

    /// The same subsets, with `f` applied to each value.
    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> Minors<U> {
        Minors { values: self.values.iter().map(f).collect() }
    }
}

/// Some principal minors of a matrix of any order, in binary order.
///
/// ```
/// use pm_types::{SelectedMinors, Subset};
///
/// let pair = Subset::new([0, 99])?;
/// let minors = SelectedMinors::new(100, [(pair.clone(), 7.5), (Subset::new([0])?, 2.0)])?;
/// assert_eq!(minors.values(), [2.0, 7.5]);
/// assert_eq!(minors.get(&pair), Some(&7.5));
/// # Ok::<(), pm_types::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SelectedMinors<T> {
    n: usize,
    subsets: Vec<Subset>,
    values: Vec<T>,
}

impl<T> SelectedMinors<T> {
    /// Takes minors of a matrix of order `n`, in any order.
    ///
    /// # Errors
    /// If a subset is empty, repeated or outside the matrix.
    pub fn new(n: usize, minors: impl IntoIterator<Item = (Subset, T)>) -> Result<Self, InputError> {
        let mut minors: Vec<(Subset, T)> = minors.into_iter().collect();
        minors.iter().try_for_each(|(subset, _)| subset.check_within(n))?;
        minors.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        if let Some(pair) = minors.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(InputError::RepeatedSubset { subset: pair[0].0.clone() });
        }
        let (subsets, values) = minors.into_iter().unzip();
        Ok(Self { n, subsets, values })
    }

    /// The order of the matrix.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The subsets, in binary order.
    pub fn subsets(&self) -> &[Subset] {
        &self.subsets
    }

    /// The minor on each of [`subsets`](Self::subsets).
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The minor on `subset`, if it is among these.
    pub fn get(&self, subset: &Subset) -> Option<&T> {
        self.subsets.binary_search(subset).ok().map(|position| &self.values[position])
    }

    /// Each subset with its minor.
    pub fn iter(&self) -> impl Iterator<Item = (&Subset, &T)> {
        self.subsets.iter().zip(&self.values)
    }

    /// The same subsets, with `f` applied to each value.
    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> SelectedMinors<U> {
        let values = self.values.iter().map(f).collect();
        SelectedMinors { n: self.n, subsets: self.subsets.clone(), values }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_length_names_the_nearest_valid_lengths() {
        let message = Minors::new(vec![0; 5]).unwrap_err().to_string();
        assert!(message.contains("5 values") && message.contains("3 and 7"), "{message}");
    }

    #[test]
    fn a_subset_given_twice_is_refused() {
        let subset = Subset::from_index(5);
        let twice = SelectedMinors::new(3, [(subset.clone(), 1), (subset.clone(), 2)]);
        assert_eq!(twice, Err(InputError::RepeatedSubset { subset }));
    }
}
