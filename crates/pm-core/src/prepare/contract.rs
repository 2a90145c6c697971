//! The accuracy contract: how accurate a float minor has to be.
//!
//! Let p(S) be the minor on S. A relative error of one unit roundoff u in every entry can move it by r(S) =
//! u·Σ|aᵢⱼ·cofactorᵢⱼ|, summed over the submatrix on S. By default the error of a minor is at most
//! 10⁻¹¹·|p(S)| or at most 1,000·r(S). With a tolerance T, it is at most T·|p(S)|.

use pm_types::Tolerance;

use crate::error::Error;
use crate::simd::UNIT_ROUNDOFF;

/// An error is acceptable if it is within either limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contract {
    /// The limit on the error divided by |p(S)|.
    pub(crate) relative: f64,
    /// The limit on the error divided by Σ|aᵢⱼ·cofactorᵢⱼ|.
    pub(crate) conditioned: f64,
}

impl Contract {
    /// Half of the documented limits, which leaves room for the error of taking a logarithm.
    pub(crate) const DEFAULT: Self = Self { relative: 0.5e-11, conditioned: 500.0 * UNIT_ROUNDOFF };

    pub(crate) fn new(tolerance: Option<Tolerance>) -> Result<Self, Error> {
        match tolerance.map(Tolerance::get) {
            None => Ok(Self::DEFAULT),
            Some(value) if value < UNIT_ROUNDOFF => Err(Error::ToleranceTooSmall { value }),
            Some(relative) => Ok(Self { relative, conditioned: 0.0 }),
        }
    }

    /// Whether a tolerance was asked for. Then nothing may rest on a measurement or a probability,
    /// and every sign is that of the minor of the entries as they are given.
    pub(crate) fn is_strict(self) -> bool {
        self.conditioned == 0.0
    }
}
