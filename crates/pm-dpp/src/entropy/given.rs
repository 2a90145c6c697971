//! The entropies that a covariance is to have.

use std::f64::consts::LN_2;

use pm_types::{InputError, Selection, Subset};

use super::UNIT_ENTROPY;
use crate::Error;

/// The largest binary exponent of a standard deviation. Beyond it, the variance is not a normal float.
const MAX_EXPONENT: f64 = 510.0;

/// The most, in nats, that is allowed for the rounding of a covariance. Without a limit, any entropy would
/// pass for nearly dependent variables.
const MAX_ROUNDING_ALLOWANCE: f64 = 0.1;

/// The relative rounding error of an entropy. With a smaller bound, computed entropies could be refuted.
pub(super) const ENTROPY_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The given entropies in binary order. Their subsets are listed, unless all subsets are given.
pub(super) struct Given<'a> {
    pub(super) n: usize,
    pub(super) values: &'a [f64],
    pub(super) subsets: Option<&'a [Subset]>,
    /// Dividing variable i by 2^`exponents[i]` brings its variance near 1.
    pub(super) exponents: Vec<i64>,
    /// The error that each entropy may have, in nats.
    pub(super) tolerance: f64,
}

impl<'a> Given<'a> {
    pub(super) fn new(
        entropies: &'a impl pm_symmetric::Given<Value = f64>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let (n, values, subsets) = entropies.parts();
        let mut given = Self { n, values, subsets, exponents: Vec::new(), tolerance };
        if n == 0 {
            return Err(Error::Empty);
        } else if let Some(position) = values.iter().position(|value| !value.is_finite()) {
            return Err(InputError::MinorNotFinite { subset: given.subset(position) }.into());
        }
        for index in 0..n {
            let exponent =
                given.get(&Subset::from_iter([index])).map_or(0.0, |entropy| (entropy - UNIT_ENTROPY) / LN_2);
            if exponent.abs() > MAX_EXPONENT {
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

    pub(super) fn size(&self, position: usize) -> usize {
        self.subsets.map_or((position + 1).count_ones() as usize, |subsets| subsets[position].len())
    }

    /// The tolerance, plus the change in this entropy that rounding the covariance to floats can cause. That
    /// change grows with each variable's variance inflation factor, which is its variance divided by its
    /// conditional variance given the others. The entropies themselves determine those factors.
    pub(super) fn allowance(&self, position: usize) -> f64 {
        let subset = self.subset(position);
        let inflation = |&member: &usize| {
            let others = self.get(&subset.iter().copied().filter(|&other| other != member).collect())?;
            Some((2.0 * (others + self.get(&Subset::from_iter([member]))? - self.values[position])).exp())
        };
        let rounding =
            2.0 * subset.len() as f64 * f64::EPSILON * subset.iter().filter_map(inflation).sum::<f64>();
        self.tolerance
            + rounding.min(MAX_ROUNDING_ALLOWANCE)
            + ENTROPY_ROUNDING * self.values[position].abs().max(1.0)
    }

    pub(super) fn position(&self, subset: &Subset) -> Option<usize> {
        match self.subsets {
            Some(subsets) => subsets.binary_search(subset).ok(),
            None => (subset.to_index()? as usize).checked_sub(1),
        }
    }

    pub(super) fn get(&self, subset: &Subset) -> Option<f64> {
        if subset.is_empty() { Some(0.0) } else { self.values.get(self.position(subset)?).copied() }
    }

    pub(super) fn selection(&self) -> Selection {
        self.subsets.map_or_else(Selection::all, |subsets| Selection::listed(subsets.iter().cloned()))
    }

    /// The entropy of `subset` if its minor in the scaled covariance is 1.
    pub(super) fn offset(&self, subset: &[usize]) -> f64 {
        subset.len() as f64 * UNIT_ENTROPY
            + subset.iter().map(|&i| self.exponents[i]).sum::<i64>() as f64 * LN_2
    }

    /// The logarithm of each minor of the scaled covariance.
    pub(super) fn ln_minors(&self) -> Vec<f64> {
        (0..self.values.len())
            .map(|position| 2.0 * (self.values[position] - self.offset(&self.subset(position))))
            .collect()
    }
}
