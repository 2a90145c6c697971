//! Passes over baskets that are never all in memory.

use std::collections::BTreeMap;
use std::io;
use std::ops::ControlFlow;

use pm_types::{Monitor, Subset};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Error;

const BASKETS_A_BATCH: usize = 1 << 13;
/// Distinct baskets are kept in memory, with their counts, while they hold no more items than this.
const MOST_KEPT: usize = 1 << 18;

/// Observed sets that can be gone through several times, such as a slice or a file.
pub trait Baskets {
    /// Shows each basket to `visit`, as rising indices, until it breaks. Every pass must give the same ones.
    ///
    /// # Errors
    /// Whatever keeps the baskets from being read; it ends the call that asked.
    fn for_each(&mut self, visit: &mut dyn FnMut(&[usize]) -> ControlFlow<()>) -> io::Result<()>;
}

impl<List: AsRef<[Subset]> + ?Sized> Baskets for &List {
    fn for_each(&mut self, visit: &mut dyn FnMut(&[usize]) -> ControlFlow<()>) -> io::Result<()> {
        let _ = self.as_ref().iter().try_for_each(|basket| visit(basket));
        Ok(())
    }
}

/// Some baskets, each with how often it occurs.
#[derive(Default)]
pub(super) struct Batch {
    items: Vec<usize>,
    /// The start, the end and the count of each basket.
    baskets: Vec<(usize, usize, u64)>,
}

impl Batch {
    fn push(&mut self, basket: &[usize], count: u64) {
        self.baskets.push((self.items.len(), self.items.len() + basket.len(), count));
        self.items.extend_from_slice(basket);
    }

    pub(super) fn len(&self) -> usize {
        self.baskets.len()
    }

    pub(super) fn get(&self, place: usize) -> (&[usize], u64) {
        let (start, end, count) = self.baskets[place];
        (&self.items[start..end], count)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Training,
    Holdout,
}

/// Baskets split at random into two parts, the same in every pass.
pub(super) struct Data<'a> {
    baskets: &'a mut dyn Baskets,
    pub(super) n: usize,
    pub(super) monitor: Monitor,
    total: u64,
    held_out: u64,
    seed: u64,
    pub(super) has_empty: bool,
    distinct_training: Option<Batch>,
}

impl<'a> Data<'a> {
    pub(super) fn new(
        baskets: &'a mut dyn Baskets,
        n: usize,
        holdout: Option<f64>,
        seed: u64,
        monitor: Monitor,
    ) -> Result<Self, Error> {
        let (mut total, mut has_empty) = (0, false);
        let mut count = |basket: &[usize]| {
            (total, has_empty) = (total + 1, has_empty || basket.is_empty());
            ControlFlow::Continue(())
        };
        baskets.for_each(&mut count).map_err(unreadable)?;
        let held_out = holdout.map_or(0, |fraction| (fraction * total as f64).round() as u64);
        match holdout {
            _ if total == 0 => return Err(Error::NoBaskets),
            Some(fraction) if !(1..total).contains(&held_out) => {
                return Err(Error::BadHoldout { fraction, baskets: total });
            }
            _ => {}
        }
        let mut data =
            Self { baskets, n, monitor, total, held_out, seed, has_empty, distinct_training: None };
        data.distinct_training = data.distinct()?;
        Ok(data)
    }

    pub(super) fn len(&self, part: Part) -> u64 {
        if part == Part::Holdout { self.held_out } else { self.total - self.held_out }
    }

    fn distinct(&mut self) -> Result<Option<Batch>, Error> {
        let (mut counts, mut size) = (BTreeMap::<Box<[usize]>, u64>::new(), 0);
        self.visit(Part::Training, |basket| {
            match counts.get_mut(basket) {
                Some(count) => *count += 1,
                None => {
                    size += basket.len() + 2;
                    counts.insert(basket.into(), 1);
                }
            }
            if size > MOST_KEPT { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let mut batch = Batch::default();
        counts.iter().for_each(|(basket, &count)| batch.push(basket, count));
        Ok((size <= MOST_KEPT).then_some(batch))
    }

    /// Each basket is held out with the chance that leaves exactly the wanted number (Fan, Muller and Rezucha 1962).
    fn visit(&mut self, part: Part, mut visit: impl FnMut(&[usize]) -> ControlFlow<()>) -> Result<(), Error> {
        let (mut rng, mut wanted, mut seen, mut fault) =
            (ChaCha8Rng::seed_from_u64(self.seed), self.held_out, 0, None);
        let mut split = |basket: &[usize]| {
            if !basket.is_sorted_by(|a, b| a < b) || basket.last().is_some_and(|&last| last >= self.n) {
                fault = Some(Error::BadBasket { basket: seen, n: self.n });
            } else if seen == self.total {
                fault = Some(Error::Unreadable { cause: "they differ from one pass to the next".into() });
            } else if seen % 4096 == 0 {
                fault = self.monitor.report(seen, self.total).err().map(Error::from);
            }
            if fault.is_some() {
                return ControlFlow::Break(());
            }
            let is_held = wanted > 0 && rng.random_range(0..self.total - seen) < wanted;
            (wanted, seen) = (wanted - u64::from(is_held), seen + 1);
            if is_held == (part == Part::Holdout) { visit(basket) } else { ControlFlow::Continue(()) }
        };
        self.baskets.for_each(&mut split).map_err(unreadable)?;
        fault.map_or(Ok(()), Err)
    }

    /// The baskets in their sequence, each with the count 1.
    pub(super) fn each_batch(&mut self, part: Part, mut take: impl FnMut(&Batch)) -> Result<(), Error> {
        let mut batch = Batch::default();
        self.visit(part, |basket| {
            if batch.len() == BASKETS_A_BATCH {
                take(&batch);
                batch.items.clear();
                batch.baskets.clear();
            }
            batch.push(basket, 1);
            ControlFlow::Continue(())
        })?;
        take(&batch);
        Ok(())
    }

    /// The same, with equal baskets joined where memory allows.
    pub(super) fn each_counted_batch(
        &mut self,
        part: Part,
        mut take: impl FnMut(&Batch),
    ) -> Result<(), Error> {
        match &self.distinct_training {
            Some(batch) if part == Part::Training => take(batch),
            _ => self.each_batch(part, take)?,
        }
        Ok(())
    }
}

fn unreadable(cause: io::Error) -> Error {
    Error::Unreadable { cause: cause.to_string() }
}
