//! A summary before any rounding, so that shards merge to the same result however they were cut.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::marker::PhantomData;

use num_complex::Complex;
use pm_types::Subset;

use super::results::{Extreme, OrderSummary, SignCounts, Summary};
use super::summable::Summable;
use crate::consumers::value::Value;
use crate::error::Error;
use crate::numbers::{ExactComplex, overflows, to_wide, underflows};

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
    pub(crate) exact: ExactSummary,
    value: PhantomData<V>,
}

/// The content of a [`PartialSummary`]. It is not generic, so its code is compiled only once.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ExactSummary {
    pub(crate) count: u64,
    pub(crate) signs: SignCounts,
    pub(crate) orders: BTreeMap<usize, PartialOrder>,
}

/// The sum and the extremes of the minors of one order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PartialOrder {
    pub(crate) sum: ExactComplex,
    pub(crate) min: Candidate,
    pub(crate) max: Candidate,
}

/// The most extreme minor so far.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Candidate {
    pub(crate) value: ExactComplex,
    pub(crate) subset: Subset,
    /// It is too small for a float, but within its rounding error of zero, so it may be flushed.
    pub(crate) is_noise: bool,
}

impl Candidate {
    /// Becomes `other` if that lies further in `direction`, or as far and earlier in binary order.
    fn update(&mut self, direction: Ordering, other: &Self, is_complex: bool) {
        let rank = match is_complex {
            true => to_wide(&other.value).rank(&to_wide(&self.value)),
            false => other.value.re.cmp(&self.value.re),
        };
        if rank == direction || (rank.is_eq() && other.subset < self.subset) {
            self.clone_from(other);
        }
    }

    fn check_range(&self) -> Result<(), Error> {
        let wide = to_wide(&self.value);
        if overflows(wide) {
            Err(Error::Overflow { subset: self.subset.clone() })
        } else if underflows(wide) && !self.is_noise {
            Err(Error::Underflow { subset: self.subset.clone() })
        } else {
            Ok(())
        }
    }

    fn rounded<V: Value>(&self) -> Extreme<V> {
        Extreme { value: V::rounded(&self.value), subset: self.subset.clone() }
    }
}

impl ExactSummary {
    fn merge(&mut self, other: Self, is_complex: bool) {
        self.count = self.count.saturating_add(other.count);
        self.signs.merge(other.signs);
        for (order, theirs) in other.orders {
            let Some(ours) = self.orders.get_mut(&order) else {
                self.orders.insert(order, theirs);
                continue;
            };
            ours.sum = Complex::new(&ours.sum.re + theirs.sum.re, &ours.sum.im + theirs.sum.im);
            ours.min.update(Ordering::Less, &theirs.min, is_complex);
            ours.max.update(Ordering::Greater, &theirs.max, is_complex);
        }
    }

    /// Fails if an extreme or a sum is outside the range of floats.
    fn check_range(&self) -> Result<(), Error> {
        for (&order, part) in &self.orders {
            part.min.check_range()?;
            part.max.check_range()?;
            if overflows(to_wide(&part.sum)) {
                return Err(Error::SumOverflow { order });
            }
        }
        Ok(())
    }

    /// The least or the greatest minor of all orders.
    fn extreme(&self, direction: Ordering, is_complex: bool) -> Option<Candidate> {
        let mut candidates =
            self.orders.values().map(|part| if direction.is_lt() { &part.min } else { &part.max });
        let mut best = candidates.next()?.clone();
        candidates.for_each(|other| best.update(direction, other, is_complex));
        Some(best)
    }
}

impl<V> PartialSummary<V> {
    pub(crate) fn new(exact: ExactSummary) -> Self {
        Self { exact, value: PhantomData }
    }
}

impl<V: Value> PartialSummary<V> {
    /// Adds another shard of the same query. The order of merging does not matter.
    pub fn merge(&mut self, other: Self) {
        self.exact.merge(other.exact, V::IS_COMPLEX);
    }

    /// The summary of all that was merged.
    ///
    /// # Errors
    /// If an extreme or a sum is outside the range of floats.
    pub fn finish(&self) -> Result<Summary<V>, Error> {
        let exact = &self.exact;
        if V::IS_BOUNDED {
            exact.check_range()?;
        }
        let mut orders = Vec::with_capacity(exact.orders.len());
        for (&order, PartialOrder { sum, min, max }) in &exact.orders {
            orders.push(OrderSummary { order, sum: V::rounded(sum), min: min.rounded(), max: max.rounded() });
        }
        Ok(Summary {
            count: exact.count,
            signs: (!V::IS_COMPLEX).then_some(exact.signs),
            orders,
            min: exact.extreme(Ordering::Less, V::IS_COMPLEX).as_ref().map(Candidate::rounded),
            max: exact.extreme(Ordering::Greater, V::IS_COMPLEX).as_ref().map(Candidate::rounded),
        })
    }
}
