//! The numbers in which summaries are accumulated.

use std::cmp::Ordering;

use pm_types::{Integer, Rational, Wide};

use crate::simd::KernelFloat;

/// A number that can be summed and ranked.
pub(crate) trait Summable: Clone {
    fn add(&mut self, other: &Self);
    fn rank(&self, other: &Self) -> Ordering;
}

impl<F: KernelFloat> Summable for Wide<F> {
    #[inline]
    fn add(&mut self, other: &Self) {
        *self = *self + *other;
    }

    #[inline]
    fn rank(&self, other: &Self) -> Ordering {
        // The keys of nonzero mantissas lie between 1 and 3 in absolute value, so a gap of two in the
        // exponents already decides the comparison.
        let gap = (self.exponent() - other.exponent()).clamp(-2, 2);
        let key = self.mantissa().key() * [0.25, 0.5, 1.0, 2.0, 4.0][(gap + 2) as usize];
        key.partial_cmp(&other.mantissa().key()).unwrap_or(Ordering::Equal)
    }
}

macro_rules! summable {
    ($($number:ty),*) => {$(
        impl Summable for $number {
            #[inline]
            fn add(&mut self, other: &Self) {
                *self += other;
            }

            #[inline]
            fn rank(&self, other: &Self) -> Ordering {
                self.cmp(other)
            }
        }
    )*};
}

summable!(Integer, Rational);
