//! The running counts, sums and extremes of a task or a shard, in the numbers of its kernel.

use std::cmp::Ordering;

use super::partial::{Candidate, ExactSummary, PartialOrder};
use super::results::SignCounts;
use super::summable::Summable;
use crate::enumeration::plan::Plan;
use crate::error::Error;
use crate::numbers::ExactComplex;

/// The most extreme value so far, and its minor index in the plan.
#[derive(Clone, Debug)]
pub(crate) struct Extremum<V> {
    pub(crate) value: V,
    pub(crate) minor_index: u64,
}

impl<V: Summable> Extremum<V> {
    /// Takes over `value` if it lies further in `direction`, or as far and earlier.
    #[inline]
    fn update(&mut self, direction: Ordering, value: &V, minor_index: u64) {
        let rank = value.rank(&self.value);
        if rank == direction || (rank == Ordering::Equal && minor_index < self.minor_index) {
            *self = Self { value: value.clone(), minor_index };
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct OrderAccumulator<V> {
    pub(crate) sum: V,
    pub(crate) min: Extremum<V>,
    pub(crate) max: Extremum<V>,
}

/// The sign counts, and the sum and extremes of each order.
#[derive(Clone, Debug)]
pub(crate) struct Accumulator<V> {
    pub(crate) signs: SignCounts,
    /// Indexed by order.
    pub(crate) orders: Vec<Option<OrderAccumulator<V>>>,
}

impl<V: Summable> Accumulator<V> {
    pub(crate) fn new(plan: &Plan) -> Self {
        Self { signs: SignCounts::default(), orders: vec![None; plan.largest_order + 1] }
    }

    #[inline]
    pub(crate) fn add(&mut self, order: usize, value: &V, minor_index: u64) {
        self.add_group(order, value, (value, minor_index), (value, minor_index));
    }

    /// Adds minors of one order, given by their sum and their extremes.
    #[inline]
    pub(crate) fn add_group(&mut self, order: usize, sum: &V, min: (&V, u64), max: (&V, u64)) {
        match &mut self.orders[order] {
            Some(totals) => {
                totals.sum.add(sum);
                totals.min.update(Ordering::Less, min.0, min.1);
                totals.max.update(Ordering::Greater, max.0, max.1);
            }
            empty => {
                let record = |(value, minor_index): (&V, u64)| Extremum { value: value.clone(), minor_index };
                *empty = Some(OrderAccumulator { sum: sum.clone(), min: record(min), max: record(max) });
            }
        }
    }

    /// Adds another accumulator, whose numbers `convert` brings to this one's type.
    pub(crate) fn merge<U>(&mut self, other: Accumulator<U>, convert: impl Fn(U) -> V) {
        self.signs.merge(other.signs);
        for (order, totals) in other.orders.into_iter().enumerate() {
            if let Some(OrderAccumulator { sum, min, max }) = totals {
                let (least, greatest) = (convert(min.value), convert(max.value));
                self.add_group(order, &convert(sum), (&least, min.minor_index), (&greatest, max.minor_index));
            }
        }
    }

    /// The summary of `count` minors, with each extreme and each order's sum converted to an exact number.
    pub(crate) fn into_partial(
        self,
        count: u64,
        candidate: impl Fn(&Extremum<V>) -> Result<Candidate, Error>,
        sum: impl Fn(&V, usize) -> ExactComplex,
    ) -> Result<ExactSummary, Error> {
        let mut summary = ExactSummary { count, signs: self.signs, ..ExactSummary::default() };
        for (order, totals) in self.orders.iter().enumerate() {
            if let Some(totals) = totals {
                let (min, max) = (candidate(&totals.min)?, candidate(&totals.max)?);
                summary.orders.insert(order, PartialOrder { sum: sum(&totals.sum, order), min, max });
            }
        }
        Ok(summary)
    }
}
