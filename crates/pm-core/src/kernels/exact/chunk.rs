//! The interface of an exact kernel.

use pm_types::{Integer, Rational, Sign};

use super::mixed_radix::MixedRadix;
use crate::error::Error;

/// Computes chunks of exact minors on one thread.
pub(crate) trait ExactKernel: Send {
    fn run(&mut self, chunk: u64, out: &mut ExactChunk) -> Result<(), Error>;
}

/// The minors of one chunk, each still to be divided by the denominator of the prepared matrix.
pub(crate) enum ExactChunk {
    MixedRadix(MixedRadix),
    Big(Vec<Integer>),
    Fractions(Vec<Rational>),
}

impl ExactChunk {
    pub(crate) fn sign(&self, offset: usize) -> Sign {
        match self {
            Self::MixedRadix(values) => Sign::of(&values.keys().as_flattened()[offset]),
            Self::Big(values) => Sign::of(&values[offset]),
            Self::Fractions(values) => Sign::of(values[offset].numerator()),
        }
    }

    /// Takes out the memory of an earlier chunk in mixed radix, if this is one.
    pub(super) fn take_mixed_radix(&mut self) -> MixedRadix {
        if let Self::MixedRadix(values) = self { std::mem::take(values) } else { MixedRadix::default() }
    }
}
