//! Counts, sums and extremes of many minors.

use std::cmp::Ordering;

use pm_types::{Sign, Subset};

use crate::Error;
use crate::plan::Plan;

/// What [`Query::summary`](crate::Query::summary) found. Complex minors are ranked by modulus.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary<V> {
    /// How many minors there are.
    pub count: u64,
    /// How many have each sign; `None` for complex minors.
    pub signs: Option<SignCounts>,
    /// The least minor; `None` if there are no minors.
    pub min: Option<Extreme<V>>,
    /// The greatest minor; `None` if there are no minors.
    pub max: Option<Extreme<V>>,
    /// One entry for each order that occurs, rising.
    pub orders: Vec<OrderSummary<V>>,
}

/// How many minors have each sign. A sign is counted only where it is proved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignCounts {
    /// Minors above zero.
    pub positive: u64,
    /// Minors below zero.
    pub negative: u64,
    /// Minors that are exactly zero.
    pub zero: u64,
    /// Float minors that are within their bound on rounding errors of zero.
    pub uncertain: u64,
}

/// A least or greatest minor. Of equal ones, it is the first in binary order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extreme<V> {
    /// The minor.
    pub value: V,
    /// Its rows and columns.
    pub subset: Subset,
}

/// The minors of one order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrderSummary<V> {
    /// The size of the subsets.
    pub order: usize,
    /// The sum: over all subsets, a coefficient of det(xI + A).
    pub sum: V,
    /// The least minor.
    pub min: Extreme<V>,
    /// The greatest minor.
    pub max: Extreme<V>,
}

impl SignCounts {
    #[inline]
    pub(crate) fn add(&mut self, sign: Option<Sign>) {
        self.positive += u64::from(sign == Some(Sign::Positive));
        self.negative += u64::from(sign == Some(Sign::Negative));
        self.zero += u64::from(sign == Some(Sign::Zero));
        self.uncertain += u64::from(sign.is_none());
    }
}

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
        self.signs.positive += other.signs.positive;
        self.signs.negative += other.signs.negative;
        self.signs.zero += other.signs.zero;
        self.signs.uncertain += other.signs.uncertain;
        for (order, tally) in other.orders.into_iter().enumerate() {
            if let Some(OrderTally { sum, min, max }) = tally {
                let (least, greatest) = (convert(min.value), convert(max.value));
                self.add_group(order, &convert(sum), (&least, min.place), (&greatest, max.place));
            }
        }
    }

    /// The summary, with each extreme minor and each order's sum in its final form.
    pub(crate) fn finish<U>(
        self,
        plan: &Plan,
        minor: impl Fn(&Record<V>) -> Result<U, Error>,
        sum: impl Fn(&V, usize) -> Result<U, Error>,
    ) -> Result<Summary<U>, Error> {
        let extreme = |record: &Record<V>| {
            Ok::<_, Error>(Extreme { value: minor(record)?, subset: plan.subset(record.place) })
        };
        let tallies =
            || self.orders.iter().enumerate().filter_map(|(order, tally)| Some((order, tally.as_ref()?)));
        let overall = |direction: Ordering, pick: fn(&OrderTally<V>) -> &Record<V>| {
            let best = tallies().map(|(_, tally)| pick(tally).clone()).reduce(|mut best, other| {
                best.challenge(direction, &other.value, other.place);
                best
            });
            best.as_ref().map(extreme).transpose()
        };
        let orders = tallies().map(|(order, tally)| {
            let (min, max) = (extreme(&tally.min)?, extreme(&tally.max)?);
            Ok(OrderSummary { order, sum: sum(&tally.sum, order)?, min, max })
        });
        Ok(Summary {
            count: plan.count,
            signs: Some(self.signs),
            orders: orders.collect::<Result<_, Error>>()?,
            min: overall(Ordering::Less, |tally| &tally.min)?,
            max: overall(Ordering::Greater, |tally| &tally.max)?,
        })
    }
}
