//! A model of the errors in the given minors.

use super::scaling::Scaling;
use crate::entry::{Magnitude, Value};
use crate::queries::SmallMinors;

/// The errors that the minors are assumed to have.
#[derive(Clone, Copy)]
pub(super) struct Noise<'a> {
    /// The relative error of each minor.
    pub(super) level: f64,
    /// If given, the error is relative to the product of these scale factors where that exceeds the minor.
    pub(super) scaling: Option<&'a Scaling<'a>>,
}

impl Noise<'_> {
    /// The rounding error of a computed minor, even if it went through a logarithm as in NumPy. With a lower
    /// level, such errors would be read as entries.
    pub(super) const ROUNDING: Self = Self { level: 8e-15, scaling: None };

    /// What the error of a minor of this magnitude on `subset` is relative to.
    pub(super) fn error_scale(&self, magnitude: Magnitude, subset: &[usize]) -> Magnitude {
        self.scaling.map_or(magnitude, |scaling| magnitude.max(scaling.factor(subset)))
    }

    /// The square aᵢⱼ² = aᵢᵢ·aⱼⱼ − det A[{i,j}], and what its error is relative to.
    pub(super) fn square(&self, small: &SmallMinors<Value>, [i, j]: [usize; 2]) -> (Value, Magnitude) {
        let (left, right) = (small.diagonal[i], small.diagonal[j]);
        let minor = *small.pair([i, j]);
        let product = left * right;
        let from_diagonal = match self.scaling {
            None => product.abs().times(2.0),
            Some(_) => {
                left.abs() * self.error_scale(right.abs(), &[j])
                    + right.abs() * self.error_scale(left.abs(), &[i])
            }
        };
        (product - minor, from_diagonal + self.error_scale(minor.abs(), &[i, j]))
    }
}
