//! Relative tolerances.

use crate::InputError;

/// A relative tolerance, at least 0 and less than 1. Each function that takes one says what it is relative
/// to. No result depends on the scaling of a row.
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
    /// 10⁻¹², the error that rounding in an earlier floating-point computation can explain.
    pub const ROUNDING: Self = Self(1e-12);

    /// 10⁻⁹, the default for how closely the minors of a matrix must match given minors.
    pub const RESIDUAL: Self = Self(1e-9);

    /// A tolerance with this value.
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

    /// The value of the tolerance.
    pub fn get(self) -> f64 {
        self.0
    }
}
