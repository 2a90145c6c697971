//! The interface of an exact kernel.

use pm_types::{Integer, Rational, Sign};

use crate::error::Error;

/// Computes chunks of exact minors on one thread.
pub(crate) trait ExactKernel: Send {
    fn run(&mut self, chunk: u64, out: &mut ExactChunk) -> Result<(), Error>;
}

/// The minors of one chunk, each still to be divided by the denominator of the prepared matrix.
pub(crate) enum ExactChunk {
    /// Each value is below 2¹⁰⁴ in absolute value.
    Small(Vec<i128>),
    Big(Vec<Integer>),
    Fractions(Vec<Rational>),
}

impl ExactChunk {
    pub(crate) fn sign(&self, offset: usize) -> Sign {
        match self {
            Self::Small(values) => Sign::of(&values[offset]),
            Self::Big(values) => Sign::of(&values[offset]),
            Self::Fractions(values) => Sign::of(values[offset].numerator()),
        }
    }
}
