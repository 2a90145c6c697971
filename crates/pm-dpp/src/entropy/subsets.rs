//! Entropies from the logarithms of principal minors.

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::ops::ControlFlow;

use pm_core::{Query, Sign, SignedLog};
use pm_types::{Minors, SelectedMinors, Selection, Subset};

use super::{Gaussian, UNIT_ENTROPY};
use crate::Error;

/// The least and the most informative subsets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// How many subsets were compared.
    pub count: u64,
    /// The least informative of all sizes; `None` if there are no subsets.
    pub min: Option<Extreme>,
    /// The most informative of all sizes; `None` if there are no subsets.
    pub max: Option<Extreme>,
    /// One entry for each size that occurs, in ascending order.
    pub orders: Vec<OrderSummary>,
}

/// The subsets of one size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrderSummary {
    /// The size.
    pub order: usize,
    /// The least informative.
    pub min: Extreme,
    /// The most informative.
    pub max: Extreme,
}

/// A least or greatest entropy. Of equal ones, it is the first in binary order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extreme {
    /// The entropy.
    pub value: f64,
    /// Its variables.
    pub subset: Subset,
}

impl Gaussian {
    /// The entropies of all 2ⁿ−1 subsets, in O(2ⁿ) operations. None underflows or overflows.
    ///
    /// # Errors
    /// If n is above 63, the values do not fit in memory, or the monitor stops the call.
    pub fn entropies(&self) -> Result<Minors<f64>, Error> {
        Ok(Minors::new(self.collect(Selection::all())?)?)
    }

    /// The entropies of chosen subsets, for any n.
    ///
    /// # Errors
    /// As [`entropies`](Self::entropies), and if the selection does not fit n.
    pub fn selected_entropies(&self, selection: Selection) -> Result<SelectedMinors<f64>, Error> {
        let subsets = selection.subsets(self.n())?;
        Ok(SelectedMinors::new(self.n(), subsets.zip(self.collect(selection)?))?)
    }

    /// Passes the chosen entropies to `consume` in chunks, in binary order, until it breaks.
    /// Each chunk comes with the number of values before it.
    ///
    /// # Errors
    /// If the selection does not fit n, or the monitor stops the call.
    pub fn stream_entropies<B>(
        &self,
        selection: Selection,
        mut consume: impl FnMut(u64, &[f64]) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let subsets = selection.subsets(self.n())?;
        let is_all = selection == Selection::all();
        let mut position = 0;
        let fold = |values: &mut Vec<f64>, chunk: pm_core::Chunk<'_, SignedLog<Sign>>| {
            let mut subsets = subsets.clone();
            subsets.seek(chunk.position);
            values.extend((chunk.position + 1..).zip(chunk.values).map(|(index, minor)| {
                let size = if is_all {
                    index.count_ones() as usize
                } else {
                    subsets.advance().map_or(0, |subset| subset.len())
                };
                self.entropy(size, minor)
            }));
        };
        Ok(self.query(selection).stream_folded(fold, |values| {
            position += values.len() as u64;
            consume(position - values.len() as u64, &values)
        })?)
    }

    /// The extremes of each size among the chosen subsets, in constant memory.
    ///
    /// # Errors
    /// As [`stream_entropies`](Self::stream_entropies).
    pub fn summary(&self, selection: Selection) -> Result<Summary, Error> {
        let summary = self.query(selection).summary()?;
        let extreme = |minor: pm_core::Extreme<SignedLog<Sign>>| Extreme {
            value: self.entropy(minor.subset.len(), &minor.value),
            subset: minor.subset,
        };
        let orders = summary.orders.into_iter().map(|of_order| OrderSummary {
            order: of_order.order,
            min: extreme(of_order.min),
            max: extreme(of_order.max),
        });
        let orders: Vec<OrderSummary> = orders.collect();
        let first =
            |rank: Ordering, left: &Extreme, right: &Extreme| rank.then(left.subset.cmp(&right.subset));
        let min = orders
            .iter()
            .map(|of_order| &of_order.min)
            .min_by(|a, b| first(a.value.total_cmp(&b.value), a, b))
            .cloned();
        let max = orders
            .iter()
            .map(|of_order| &of_order.max)
            .min_by(|a, b| first(b.value.total_cmp(&a.value), a, b))
            .cloned();
        Ok(Summary { count: summary.count, min, max, orders })
    }

    fn query(&self, selection: Selection) -> Query<'_, SignedLog<Sign>> {
        Query::logarithms(&self.scaled).selection(selection).monitor(self.monitor.clone())
    }

    fn entropy(&self, size: usize, minor: &SignedLog<Sign>) -> f64 {
        size as f64 * (UNIT_ENTROPY + self.exponent as f64 * LN_2) + 0.5 * minor.log_abs
    }

    fn collect(&self, selection: Selection) -> Result<Vec<f64>, Error> {
        crate::chunks::collect(selection.count(self.n())?, |consume| {
            self.stream_entropies(selection, consume)
        })
    }
}
