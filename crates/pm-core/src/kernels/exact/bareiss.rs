//! The update of fraction-free elimination, in machine integers and in big ones.

use std::ops::Neg;

use num_traits::{One, Zero};
use pm_types::Integer;

/// An integer type that holds every minor of the matrix at hand.
pub(crate) trait BareissInteger:
    Clone + Default + Zero + One + Neg<Output = Self> + Into<Integer> + Send + Sync
{
    /// Whether an update can take long.
    const IS_BIG: bool;
    /// A nonzero number, prepared for many exact divisions.
    type Divisor;

    fn divisor(&self) -> Self::Divisor;
    /// (a·b − c·d)/`divisor`, which must be an integer.
    fn update(ab: [&Self; 2], cd: [&Self; 2], divisor: &Self::Divisor) -> Self;
}

/// An exact division is a shift and a multiplication by an inverse modulo 2⁶⁴ (Jebelean 1993).
pub(crate) struct ExactDivisor {
    shift: u32,
    inverse: i64,
}

impl BareissInteger for i64 {
    const IS_BIG: bool = false;
    type Divisor = ExactDivisor;

    #[inline]
    fn divisor(&self) -> ExactDivisor {
        let shift = self.trailing_zeros();
        let odd = self >> shift;
        // The first guess is right in five bits, and each step of Newton's method doubles them.
        let newton = |inverse: i64, _| inverse.wrapping_mul(2_i64.wrapping_sub(odd.wrapping_mul(inverse)));
        ExactDivisor { shift, inverse: (0..4).fold(odd.wrapping_mul(3) ^ 2, newton) }
    }

    #[inline]
    fn update([&a, &b]: [&Self; 2], [&c, &d]: [&Self; 2], divisor: &ExactDivisor) -> Self {
        let dividend = i128::from(a) * i128::from(b) - i128::from(c) * i128::from(d);
        ((dividend >> (divisor.shift % Self::BITS)) as Self).wrapping_mul(divisor.inverse)
    }
}

impl BareissInteger for Integer {
    const IS_BIG: bool = true;
    type Divisor = Self;

    fn divisor(&self) -> Self {
        self.clone()
    }

    fn update([a, b]: [&Self; 2], [c, d]: [&Self; 2], divisor: &Self) -> Self {
        (a * b - c * d) / divisor
    }
}
