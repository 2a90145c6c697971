//! The classes that a list of all principal minors decides by itself.

use num_traits::Signed;
use pm_types::{InputError, Minor, Monitor, Rational, Sign, Subset, Wide};

use super::decision::{Class, Witness};
use super::gkk::violation;
use crate::error::Error;

/// The minor at a position of the list, or `None` if it is not finite.
pub(super) type ListedMinor<'a> = &'a dyn Fn(usize) -> Option<Rational>;

/// An inequality whose two sides differ by more than this in floats needs no exact test. It must
/// exceed the rounding errors of two products of mantissas, or a violation could be missed.
const CLEAR_MARGIN: f64 = 1e-14;

/// The first witness against `class`. A minor may fall short by the fraction `slack` of the product
/// of its diagonal entries.
pub(super) fn witness(
    class: Class,
    n: usize,
    listed: ListedMinor<'_>,
    slack: &Rational,
    monitor: &Monitor,
) -> Result<Option<Witness>, Error> {
    let exact = |index: usize| match index {
        0 => Ok(Rational::ONE),
        _ => listed(index - 1).ok_or_else(|| {
            Error::from(InputError::MinorNotFinite { subset: Subset::from_index(index as u64) })
        }),
    };
    let len = 1_usize << n;
    let mut rounded = Vec::new();
    for index in 0..len {
        if index % 4096 == 0 {
            monitor.report(index as u64, len as u64)?;
        }
        let value = exact(index)?;
        if !class.bound().admits(Sign::of(&value)) {
            let subset = Subset::from_index(index as u64);
            let allowed = subset
                .iter()
                .try_fold(slack.clone(), |product, i| Ok::<_, Error>(product * exact(1 << i)?.abs()))?;
            if !class.bound().admits(Sign::of(&(&value + allowed))) {
                return Ok(Some(Witness::Minor(Minor::principal(subset, value))));
            }
        }
        if class == Class::Gkk {
            rounded.push(Wide::from(&value));
        }
    }
    for base in 0..rounded.len() {
        monitor.report(base as u64, len as u64)?;
        let outside = |end: usize| (0..end).filter(move |i| base >> i & 1 == 0);
        for (i, j) in outside(n).flat_map(|j| outside(j).map(move |i| (i, j))) {
            let left = rounded[base | 1 << i] * rounded[base | 1 << j];
            let right = rounded[base] * rounded[base | 1 << i | 1 << j];
            let clearly_holds = left.shifted(-right.exponent()).to_float() > right.mantissa() + CLEAR_MARGIN;
            let minor = |subset: &Subset| exact(subset.iter().map(|i| 1 << i).sum());
            if !clearly_holds
                && let Some(witness) = violation(minor, Subset::from_index(base as u64), [i, j], slack)?
            {
                return Ok(Some(witness));
            }
        }
    }
    Ok(None)
}
