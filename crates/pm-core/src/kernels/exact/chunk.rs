//! The interface of an exact kernel.

use pm_types::{Integer, Rational, Sign};

use super::mixed_radix::MixedRadix;
use crate::error::Error;
use crate::prepare::exact_matrix::ExactMatrix;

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

    /// Becomes a chunk of a selection, given the minor of the numerators on each subset.
    #[inline]
    pub(super) fn fill_selected(
        &mut self,
        ExactMatrix { plan, rows, is_integral, .. }: &ExactMatrix,
        chunk: u64,
        mut numerator: impl FnMut(&[usize]) -> Result<Integer, Error>,
    ) -> Result<(), Error> {
        let mut subsets = plan.subsets_from(chunk);
        let mut integers = Vec::with_capacity(if *is_integral { plan.len(chunk) } else { 0 });
        let mut fractions = Vec::new();
        for _ in 0..plan.len(chunk) {
            let subset = subsets.advance().expect("the plan has counted the subsets");
            let numerator = numerator(subset)?;
            if *is_integral {
                integers.push(numerator);
            } else {
                let denominator = subset.iter().map(|&i| &rows.denominators[i]).product();
                fractions.push(Rational::from_parts_signed(numerator, denominator));
            }
        }
        *self = if *is_integral { Self::Big(integers) } else { Self::Fractions(fractions) };
        Ok(())
    }

    /// Takes out the memory of an earlier chunk in mixed radix, if this is one.
    pub(super) fn take_mixed_radix(&mut self) -> MixedRadix {
        if let Self::MixedRadix(values) = self { std::mem::take(values) } else { MixedRadix::default() }
    }
}
