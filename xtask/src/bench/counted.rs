//! A type of fraction that counts the arithmetic operations performed on it.

use std::cell::Cell;
use std::ops::{Add, Div, Mul, Rem, Sub};

use num_traits::{Num, One, Zero};
use pm_types::Rational;

thread_local!(static OPERATIONS: Cell<u64> = const { Cell::new(0) });

fn count_one() {
    OPERATIONS.set(OPERATIONS.get() + 1);
}

/// Runs `job`, and returns its number of operations with its result.
pub fn operations<T>(job: impl FnOnce() -> T) -> (u64, T) {
    let before = OPERATIONS.get();
    let result = job();
    (OPERATIONS.get() - before, result)
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Counted(pub Rational);

macro_rules! counted {
    ($($operation:ident $method:ident),*) => {$(
        impl $operation<&Self> for Counted {
            type Output = Self;

            fn $method(self, other: &Self) -> Self {
                count_one();
                Self(self.0.$method(&other.0))
            }
        }

        impl $operation for Counted {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.$method(&other)
            }
        }
    )*};
}

counted!(Add add, Sub sub, Mul mul, Div div, Rem rem);

impl Zero for Counted {
    fn zero() -> Self {
        Self(Rational::ZERO)
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl One for Counted {
    fn one() -> Self {
        Self(Rational::ONE)
    }
}

impl Num for Counted {
    type FromStrRadixErr = <Rational as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        Rational::from_str_radix(text, radix).map(Self)
    }
}
