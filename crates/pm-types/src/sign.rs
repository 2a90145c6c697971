//! Signs, inertia, and numbers stored as a sign and a logarithm.

use num_traits::Zero;

/// The sign of a real number. `as i8` gives −1, 0 or 1.
///
/// ```
/// use pm_types::Sign;
///
/// assert_eq!(Sign::of(&-2.5), Sign::Negative);
/// assert_eq!(Sign::Negative * Sign::Negative, Sign::Positive);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(i8)]
pub enum Sign {
    /// Below zero.
    Negative = -1,
    /// Zero.
    #[default]
    Zero = 0,
    /// Above zero.
    Positive = 1,
}

impl Sign {
    /// The sign of `value`; `Zero` for NaN.
    #[inline]
    pub fn of<T: Zero + PartialOrd>(value: &T) -> Self {
        // A table lookup avoids a branch on the sign of a minor, which cannot be predicted.
        let (above, below) = (*value > T::zero(), *value < T::zero());
        [Self::Negative, Self::Zero, Self::Positive][1 + usize::from(above) - usize::from(below)]
    }
}

impl std::ops::Mul for Sign {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::of(&(self as i8 * other as i8))
    }
}

/// How many eigenvalues of a symmetric matrix have each sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Inertia {
    /// The number of positive eigenvalues.
    pub positive: usize,
    /// The number of negative eigenvalues.
    pub negative: usize,
    /// The nullity.
    pub zero: usize,
}

/// A number as its sign and the logarithm of its absolute value, which cannot overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SignedLog<S> {
    /// A [`Sign`], or for a complex number its phase: a number of modulus 1, or 0.
    pub sign: S,
    /// The natural logarithm of the absolute value; −∞ for zero.
    pub log_abs: f64,
}
