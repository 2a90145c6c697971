//! How accurate a float minor has to be.
//!
//! One relative roundoff u in every entry can move the minor p(S) by r(S) = u·Σ|aᵢⱼ·cofactorᵢⱼ|,
//! summed over the submatrix on S. By default a minor is within 10⁻¹¹·|p(S)| or within 1,000·r(S)
//! of the truth. With a tolerance T, it is within T·|p(S)|.

use pm_types::Tolerance;

use crate::Error;

/// 2⁻⁵³, the largest relative error of rounding to the nearest float.
pub(crate) const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// An error is acceptable if it is within either limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contract {
    /// The limit on the error over |p(S)|.
    pub(crate) relative: f64,
    /// The limit on the error over Σ|aᵢⱼ·cofactorᵢⱼ|.
    pub(crate) conditioned: f64,
}

impl Contract {
    /// Half of what is promised, which leaves room for taking a logarithm.
    const DEFAULT: Self = Self { relative: 0.5e-11, conditioned: 500.0 * UNIT_ROUNDOFF };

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
