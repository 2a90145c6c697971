//! The arithmetic that the solvers are written in: fractions, or complex floats.

use std::ops::Neg;

use num_traits::NumRef;
use pm_types::{Complex64, Rational, Wide};

pub(crate) trait Field: Clone + NumRef + Neg<Output = Self> {
    const IS_EXACT: bool;

    fn ratio(numerator: i32, denominator: u32) -> Self;

    /// The absolute value, to within a factor √2. A nonzero fraction never has size zero.
    fn size(&self) -> f64;

    /// A square root, if the field has one.
    fn square_root(&self) -> Option<Self>;

    /// √|self|, or a power of two near it if the field has no such number.
    fn root_of_size(&self) -> Self;

    /// Whether this is zero: exactly, or for floats to within `bound`.
    fn vanishes(&self, bound: f64) -> bool {
        self.is_zero() || (!Self::IS_EXACT && self.size() <= bound)
    }
}

impl Field for Rational {
    const IS_EXACT: bool = true;

    fn ratio(numerator: i32, denominator: u32) -> Self {
        Self::from_parts(numerator.into(), denominator.into())
    }

    fn size(&self) -> f64 {
        if self.is_zero() { 0.0 } else { Wide::from(self).to_float().abs().clamp(1e-150, 1e150) }
    }

    fn square_root(&self) -> Option<Self> {
        pm_exact::exact_sqrt(self)
    }

    fn root_of_size(&self) -> Self {
        num_traits::Signed::abs(self).square_root().unwrap_or_else(|| {
            let exponent = (Wide::from(self).exponent() + 1).div_euclid(2);
            let power = Self::from(pm_types::Integer::ONE << exponent.unsigned_abs() as usize);
            if exponent < 0 { Self::ONE / power } else { power }
        })
    }
}

impl Field for Complex64 {
    const IS_EXACT: bool = false;

    fn ratio(numerator: i32, denominator: u32) -> Self {
        (f64::from(numerator) / f64::from(denominator)).into()
    }

    fn size(&self) -> f64 {
        self.l1_norm()
    }

    fn square_root(&self) -> Option<Self> {
        Some(self.sqrt())
    }

    fn root_of_size(&self) -> Self {
        self.norm().sqrt().into()
    }
}
