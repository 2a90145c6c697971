//! The entropies that a covariance is to have.

use std::f64::consts::LN_2;

use pm_types::{InputError, Minors, SelectedMinors, Selection, Subset};

use super::UNIT_ENTROPY;
use crate::Error;

/// Entropies by subset: [`Minors<f64>`] for all of them, or [`SelectedMinors<f64>`].
pub trait Entropies: Parts {}

pub trait Parts {
    /// The number of variables, the values, and their subsets unless those are all.
    fn parts(&self) -> (usize, &[f64], Option<&[Subset]>);
}

impl Entropies for Minors<f64> {}
impl Parts for Minors<f64> {
    fn parts(&self) -> (usize, &[f64], Option<&[Subset]>) {
        (self.n(), self.values(), None)
    }
}

impl Entropies for SelectedMinors<f64> {}
impl Parts for SelectedMinors<f64> {
    fn parts(&self) -> (usize, &[f64], Option<&[Subset]>) {
        (self.n(), self.values(), Some(self.subsets()))
    }
}

pub(super) struct Given<'a> {
    pub(super) n: usize,
    pub(super) values: &'a [f64],
    pub(super) subsets: Option<&'a [Subset]>,
    /// In units of 2 to these, the variances are near 1.
    pub(super) exponents: Vec<i64>,
}

impl<'a> Given<'a> {
    pub(super) fn new(entropies: &'a impl Entropies) -> Result<Self, Error> {
        let (n, values, subsets) = entropies.parts();
        let mut given = Self { n, values, subsets, exponents: Vec::new() };
        if n == 0 {
            return Err(Error::Empty);
        } else if let Some(position) = values.iter().position(|value| !value.is_finite()) {
            return Err(InputError::MinorNotFinite { subset: given.subset(position) }.into());
        }
        for index in 0..n {
            let exponent =
                given.get(&Subset::from_iter([index])).map_or(0.0, |entropy| (entropy - UNIT_ENTROPY) / LN_2);
            if exponent.abs() > 510.0 {
                return Err(Error::VarianceOutOfRange { index });
            }
            given.exponents.push(exponent.round() as i64);
        }
        Ok(given)
    }

    pub(super) fn subset(&self, position: usize) -> Subset {
        self.subsets
            .map_or_else(|| Subset::from_index(position as u64 + 1), |subsets| subsets[position].clone())
    }

    pub(super) fn get(&self, subset: &Subset) -> Option<f64> {
        let position = match self.subsets {
            _ if subset.is_empty() => return Some(0.0),
            Some(subsets) => subsets.binary_search(subset).ok()?,
            None => subset.to_index()? as usize - 1,
        };
        self.values.get(position).copied()
    }

    pub(super) fn selection(&self) -> Selection {
        self.subsets.map_or_else(Selection::all, |subsets| Selection::listed(subsets.iter().cloned()))
    }

    /// The entropy of `subset` if its minor, in the scaled units, is 1.
    pub(super) fn offset(&self, subset: &[usize]) -> f64 {
        subset.len() as f64 * UNIT_ENTROPY
            + subset.iter().map(|&i| self.exponents[i]).sum::<i64>() as f64 * LN_2
    }

    /// The logarithm of each minor, in the scaled units.
    pub(super) fn ln_minors(&self) -> Vec<f64> {
        (0..self.values.len())
            .map(|position| 2.0 * (self.values[position] - self.offset(&self.subset(position))))
            .collect()
    }
}
