//! A summary before any rounding, so that parts join to the same result however they were cut.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::marker::PhantomData;

use num_complex::Complex;
use pm_types::Subset;

use super::rounded::{Unrounded, to_wide};
use super::{Extreme, OrderSummary, SignCounts, Summary, Tallied};
use crate::float::{overflows, underflows};
use crate::{Error, Value};

/// The summary of one [shard](crate::Query::shard). It prints as lines of text, and parses back.
///
/// ```
/// use pm_core::{PartialSummary, Query, Shard};
///
/// let a = ndarray::Array2::from_shape_fn((18, 18), |(i, j)| ((i * j + i) as f64).sin());
/// let mut whole = PartialSummary::default();
/// for part in 1..=3 {
///     let sent = Query::minors(&a).shard(Shard::new(part, 3).unwrap()).partial_summary()?.to_string();
///     whole.merge(sent.parse()?);
/// }
/// assert_eq!(whole.finish()?, Query::minors(&a).summary()?);
/// # Ok::<(), pm_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PartialSummary<V> {
    pub(crate) count: u64,
    pub(crate) signs: SignCounts,
    pub(crate) orders: BTreeMap<usize, PartialOrder>,
    pub(crate) value: PhantomData<V>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PartialOrder {
    pub(crate) sum: Unrounded,
    pub(crate) min: Candidate,
    pub(crate) max: Candidate,
}

/// The most extreme minor so far.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Candidate {
    pub(crate) value: Unrounded,
    pub(crate) subset: Subset,
    /// It is too small for a float, but within its rounding error of zero, so it may be flushed.
    pub(crate) is_noise: bool,
}

impl Candidate {
    fn challenge<V: Value>(&mut self, direction: Ordering, other: &Self) {
        let rank = match V::IS_COMPLEX {
            true => to_wide(&other.value).rank(&to_wide(&self.value)),
            false => other.value.re.cmp(&self.value.re),
        };
        if rank == direction || (rank.is_eq() && other.subset < self.subset) {
            self.clone_from(other);
        }
    }

    fn finish<V: Value>(&self) -> Result<Extreme<V>, Error> {
        let (wide, subset) = (to_wide(&self.value), self.subset.clone());
        if V::IS_BOUNDED && overflows(wide) {
            Err(Error::Overflow { subset })
        } else if V::IS_BOUNDED && underflows(wide) && !self.is_noise {
            Err(Error::Underflow { subset })
        } else {
            Ok(Extreme { value: V::rounded(&self.value), subset })
        }
    }
}

impl<V: Value> PartialSummary<V> {
    /// Adds another shard of the same query. The sequence does not matter.
    pub fn merge(&mut self, other: Self) {
        self.count = self.count.saturating_add(other.count);
        self.signs.merge(other.signs);
        for (order, theirs) in other.orders {
            let Some(ours) = self.orders.get_mut(&order) else {
                self.orders.insert(order, theirs);
                continue;
            };
            ours.sum = Complex::new(&ours.sum.re + theirs.sum.re, &ours.sum.im + theirs.sum.im);
            ours.min.challenge::<V>(Ordering::Less, &theirs.min);
            ours.max.challenge::<V>(Ordering::Greater, &theirs.max);
        }
    }

    /// The summary of all that was merged.
    ///
    /// # Errors
    /// If an extreme or a sum is outside the range of floats.
    pub fn finish(&self) -> Result<Summary<V>, Error> {
        let orders = self.orders.iter().map(|(&order, part)| {
            let (min, max) = (part.min.finish()?, part.max.finish()?);
            if V::IS_BOUNDED && overflows(to_wide(&part.sum)) {
                return Err(Error::SumOverflow { order });
            }
            Ok(OrderSummary { order, sum: V::rounded(&part.sum), min, max })
        });
        let overall = |direction: Ordering, pick: fn(&PartialOrder) -> &Candidate| {
            let mut candidates = self.orders.values().map(pick);
            let mut best = candidates.next()?.clone();
            candidates.for_each(|other| best.challenge::<V>(direction, other));
            Some(best.finish())
        };
        Ok(Summary {
            count: self.count,
            signs: (!V::IS_COMPLEX).then_some(self.signs),
            orders: orders.collect::<Result<_, Error>>()?,
            min: overall(Ordering::Less, |part| &part.min).transpose()?,
            max: overall(Ordering::Greater, |part| &part.max).transpose()?,
        })
    }
}
