//! The classes that a list of all principal minors decides by itself.

use num_traits::Signed;
use pm_types::{InputError, Minor, Minors, Monitor, Rational, Real, Sign, Subset, Wide};

use super::gkk::violation;
use super::{Class, Witness};
use crate::Error;

/// The first witness against `class`. A minor may fall short by `slack` of the product of its diagonal.
pub(super) fn witness<T: Real>(
    class: Class,
    minors: &Minors<T>,
    slack: &Rational,
    monitor: &Monitor,
) -> Result<Option<Witness>, Error> {
    let exact = |index: usize| match index {
        0 => Ok(Rational::ONE),
        _ => minors.values()[index - 1].to_rational().ok_or_else(|| {
            Error::from(InputError::MinorNotFinite { subset: Subset::from_index(index as u64) })
        }),
    };
    let len = minors.values().len() + 1;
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
        rounded.extend((class == Class::Gkk).then(|| Wide::from(&value)));
    }
    for base in 0..rounded.len() {
        monitor.report(base as u64, len as u64)?;
        let outside = |end: usize| (0..end).filter(move |i| base >> i & 1 == 0);
        for (i, j) in outside(minors.n()).flat_map(|j| outside(j).map(move |i| (i, j))) {
            let left = rounded[base | 1 << i] * rounded[base | 1 << j];
            let right = rounded[base] * rounded[base | 1 << i | 1 << j];
            let clearly_holds = left.shifted(-right.exponent()).to_float() > right.mantissa() + 1e-14;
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
