//! The public form of a finished summary.

use pm_types::{Sign, Subset};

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
    /// One entry for each order that occurs, in ascending order.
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

    pub(super) fn merge(&mut self, other: Self) {
        self.positive = self.positive.saturating_add(other.positive);
        self.negative = self.negative.saturating_add(other.negative);
        self.zero = self.zero.saturating_add(other.zero);
        self.uncertain = self.uncertain.saturating_add(other.uncertain);
    }
}
