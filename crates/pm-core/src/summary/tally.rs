//! What one walk has seen so far, in the numbers of its kernel.

use std::cmp::Ordering;
use std::marker::PhantomData;

use super::SignCounts;
use super::partial::{Candidate, PartialOrder, PartialSummary};
use super::rounded::Unrounded;
use crate::Error;
use crate::plan::Plan;

/// A number that can be summed and ranked.
pub(crate) trait Tallied: Clone {
    fn add(&mut self, other: &Self);
    fn rank(&self, other: &Self) -> Ordering;
}

/// A value and its place in the plan.
#[derive(Clone, Debug)]
pub(crate) struct Record<V> {
    pub(crate) value: V,
    pub(crate) place: u64,
}

impl<V: Tallied> Record<V> {
    /// Takes over `value` if it lies further in `direction`, or as far and earlier.
    #[inline]
    fn challenge(&mut self, direction: Ordering, value: &V, place: u64) {
        let rank = value.rank(&self.value);
        if rank == direction || (rank == Ordering::Equal && place < self.place) {
            *self = Self { value: value.clone(), place };
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct OrderTally<V> {
    pub(crate) sum: V,
    pub(crate) min: Record<V>,
    pub(crate) max: Record<V>,
}

/// A summary in the making.
#[derive(Clone, Debug)]
pub(crate) struct Tally<V> {
    pub(crate) signs: SignCounts,
    /// Indexed by order.
    pub(crate) orders: Vec<Option<OrderTally<V>>>,
}

impl<V: Tallied> Tally<V> {
    pub(crate) fn new(plan: &Plan) -> Self {
        Self { signs: SignCounts::default(), orders: vec![None; plan.largest_order + 1] }
    }

    #[inline]
    pub(crate) fn add(&mut self, order: usize, value: &V, place: u64) {
        self.add_group(order, value, (value, place), (value, place));
    }

    /// Adds minors of one order, given by their sum and their extremes.
    #[inline]
    pub(crate) fn add_group(&mut self, order: usize, sum: &V, min: (&V, u64), max: (&V, u64)) {
        match &mut self.orders[order] {
            Some(tally) => {
                tally.sum.add(sum);
                tally.min.challenge(Ordering::Less, min.0, min.1);
                tally.max.challenge(Ordering::Greater, max.0, max.1);
            }
            empty => {
                let record = |(value, place): (&V, u64)| Record { value: value.clone(), place };
                *empty = Some(OrderTally { sum: sum.clone(), min: record(min), max: record(max) });
            }
        }
    }

    /// Adds another tally, whose numbers `convert` brings to this one's type.
    pub(crate) fn merge<U>(&mut self, other: Tally<U>, convert: impl Fn(U) -> V) {
        self.signs.merge(other.signs);
        for (order, tally) in other.orders.into_iter().enumerate() {
            if let Some(OrderTally { sum, min, max }) = tally {
                let (least, greatest) = (convert(min.value), convert(max.value));
                self.add_group(order, &convert(sum), (&least, min.place), (&greatest, max.place));
            }
        }
    }

    /// The tally of `count` minors, with each extreme and each order's sum as an exact number.
    pub(crate) fn into_partial<U>(
        self,
        count: u64,
        candidate: impl Fn(&Record<V>) -> Result<Candidate, Error>,
        sum: impl Fn(&V, usize) -> Unrounded,
    ) -> Result<PartialSummary<U>, Error> {
        let tallies =
            self.orders.iter().enumerate().filter_map(|(order, tally)| Some((order, tally.as_ref()?)));
        let orders = tallies.map(|(order, tally)| {
            let (min, max) = (candidate(&tally.min)?, candidate(&tally.max)?);
            Ok((order, PartialOrder { sum: sum(&tally.sum, order), min, max }))
        });
        let orders = orders.collect::<Result<_, Error>>()?;
        Ok(PartialSummary { count, signs: self.signs, orders, value: PhantomData })
    }
}
