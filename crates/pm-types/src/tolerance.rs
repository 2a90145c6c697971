//! Relative tolerances.

use crate::InputError;

/// A relative tolerance, at least 0 and less than 1. Each call that takes one
/// says what it is relative to; that never depends on the units of a row.
///
/// ```
/// use pm_types::Tolerance;
///
/// assert_eq!(Tolerance::new(1e-6)?.get(), 1e-6);
/// assert!(Tolerance::new(f64::NAN).is_err());
/// # Ok::<(), pm_types::InputError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Tolerance(f64);

impl Tolerance {
    /// 10⁻¹²: what rounding in an earlier floating-point computation can explain.
    pub const ROUNDING: Self = Self(1e-12);

    /// 10⁻⁹: how closely a matrix must have given minors, by default.
    pub const RESIDUAL: Self = Self(1e-9);

    /// A tolerance of this size.
    ///
    /// # Errors
    /// [`InputError::InvalidTolerance`].
    pub fn new(value: f64) -> Result<Self, InputError> {
        if (0.0..1.0).contains(&value) {
            Ok(Self(value))
        } else {
            Err(InputError::InvalidTolerance { value })
        }
    }

    /// The size.
    pub fn get(self) -> f64 {
        self.0
    }
}
