//! The most likely subset. Finding it is NP-hard, so all candidates are enumerated.

use std::ops::{ControlFlow, RangeInclusive};

use pm_core::Query;
use pm_types::{Selection, Subset};

use super::Process;
use crate::{Error, dense};

/// The cost of one minor computed alone, relative to one minor in the enumeration of all. It affects only the
/// speed.
const SINGLE_MINOR_COST: f64 = 500.0;

/// The most likely subset. Of those that are equal in floats, it is the first in binary order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// The items.
    pub subset: Subset,
    /// The natural logarithm of its probability, among the sets of all sizes.
    pub log_probability: f64,
}

impl Process {
    /// The most likely subset, in O(2ⁿ) operations and constant memory. A low rank makes it cheaper.
    ///
    /// # Errors
    /// If there are 2⁶³ candidates or more, or the monitor stops the call.
    pub fn mode(&self) -> Result<Mode, Error> {
        self.mode_within(self.sizes.clone())
    }

    /// The most likely subset of one size, for any n that leaves few enough of those.
    ///
    /// # Errors
    /// As [`mode`](Self::mode), and if no set of this size is possible.
    pub fn mode_of_size(&self, size: usize) -> Result<Mode, Error> {
        self.check_size(size)?;
        self.mode_within(size..=size)
    }

    fn mode_within(&self, sizes: RangeInclusive<usize>) -> Result<Mode, Error> {
        let (least, most) = (*sizes.start(), *sizes.end());
        let empty = self.with_probability(Subset::default())?;
        if most == 0 {
            return Ok(empty);
        }
        let selection = if least == most { Selection::order(most) } else { Selection::max_order(most) };
        let count = selection.count(self.n())?;
        let best = if self.base.is_empty() {
            let odds = dense::to_array(&self.odds);
            let summary =
                Query::logarithms(&odds).selection(selection).monitor(self.monitor.clone()).summary()?;
            self.with_probability(summary.max.ok_or_else(|| self.impossible(most))?.subset)?
        } else if count as f64 * SINGLE_MINOR_COST < (self.n() as f64).exp2() {
            self.best_one_by_one(&selection, count)?
        } else {
            self.best_of_all(&sizes)?
        };
        Ok(if least == 0 && empty.log_probability >= best.log_probability { empty } else { best })
    }

    fn with_probability(&self, subset: Subset) -> Result<Mode, Error> {
        Ok(Mode { log_probability: self.log_probability(&subset)?, subset })
    }

    fn best_one_by_one(&self, selection: &Selection, count: u64) -> Result<Mode, Error> {
        let mut best = Mode { subset: Subset::default(), log_probability: f64::NEG_INFINITY };
        for (done, subset) in (0..).zip(selection.subsets(self.n())?) {
            self.monitor.report(done, count)?;
            let next = self.with_probability(subset)?;
            if done == 0 || next.log_probability > best.log_probability {
                best = next;
            }
        }
        Ok(best)
    }

    fn best_of_all(&self, sizes: &RangeInclusive<usize>) -> Result<Mode, Error> {
        let mut best = 0;
        let mut highest = -1.0;
        let _: ControlFlow<()> = self.stream_probabilities(|start, probabilities| {
            for (index, &probability) in (start..).zip(probabilities) {
                if probability > highest && sizes.contains(&(index.count_ones() as usize)) {
                    best = index;
                    highest = probability;
                }
            }
            ControlFlow::Continue(())
        })?;
        self.with_probability(Subset::from_index(best))
    }
}
