//! Repeated passes over baskets, which need not fit in memory.

use std::collections::BTreeMap;
use std::io;
use std::ops::ControlFlow;

use pm_types::{Monitor, Subset};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::Error;

/// The number of baskets that are processed together. Changing it changes the order of sums, and so their
/// last digits.
const BASKETS_PER_BATCH: usize = 1 << 13;
/// The distinct baskets are cached with their counts if they hold at most about this many items. Otherwise
/// every pass reads the source again.
const MAX_CACHED_ITEMS: usize = 1 << 18;

/// Observed sets that can be read several times, such as a slice or a file.
pub trait Baskets {
    /// Passes each basket to `visit`, as ascending indices, until it breaks. Every pass must give the same
    /// baskets.
    ///
    /// # Errors
    /// Any error in reading the baskets. It ends the call that reads them.
    fn for_each(&mut self, visit: &mut dyn FnMut(&[usize]) -> ControlFlow<()>) -> io::Result<()>;

    /// The number of baskets. It takes a pass, unless the implementation knows it.
    #[doc(hidden)]
    fn basket_count(&mut self) -> io::Result<u64> {
        let mut count = 0;
        self.for_each(&mut |_| {
            count += 1;
            ControlFlow::Continue(())
        })?;
        Ok(count)
    }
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

    pub(super) fn get(&self, position: usize) -> (&[usize], u64) {
        let (start, end, count) = self.baskets[position];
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
        let mut total = 0;
        let mut has_empty = false;
        let mut count = |basket: &[usize]| {
            total += 1;
            has_empty |= basket.is_empty();
            ControlFlow::Continue(())
        };
        baskets.for_each(&mut count).map_err(Error::unreadable)?;
        let held_out = holdout.map_or(0, |fraction| (fraction * total as f64).round() as u64);
        if total == 0 {
            return Err(Error::NoBaskets);
        }
        if let Some(fraction) = holdout
            && !(1..total).contains(&held_out)
        {
            return Err(Error::BadHoldout { fraction, baskets: total });
        }
        let mut data =
            Self { baskets, n, monitor, total, held_out, seed, has_empty, distinct_training: None };
        data.distinct_training = data.distinct()?;
        Ok(data)
    }

    pub(super) fn len(&self, part: Part) -> u64 {
        if part == Part::Holdout { self.held_out } else { self.total - self.held_out }
    }

    /// The distinct training baskets with their counts, unless they are too many to cache.
    fn distinct(&mut self) -> Result<Option<Batch>, Error> {
        let mut counts = BTreeMap::<Box<[usize]>, u64>::new();
        let mut size = 0;
        self.visit(Part::Training, |basket| {
            match counts.get_mut(basket) {
                Some(count) => *count += 1,
                None => {
                    size += basket.len() + 2;
                    counts.insert(basket.into(), 1);
                }
            }
            if size > MAX_CACHED_ITEMS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let mut batch = Batch::default();
        counts.iter().for_each(|(basket, &count)| batch.push(basket, count));
        Ok((size <= MAX_CACHED_ITEMS).then_some(batch))
    }

    /// Validates all baskets and visits those of `part`. The split is by selection sampling, which holds out
    /// exactly the wanted number (Fan, Muller and Rezucha 1962).
    fn visit(&mut self, part: Part, mut visit: impl FnMut(&[usize]) -> ControlFlow<()>) -> Result<(), Error> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        let mut wanted = self.held_out;
        let mut seen = 0;
        let mut error = None;
        let mut split = |basket: &[usize]| {
            if !basket.is_sorted_by(|a, b| a < b) || basket.last().is_some_and(|&last| last >= self.n) {
                error = Some(Error::BadBasket { basket: seen, n: self.n });
            } else if seen == self.total {
                error = Some(Error::Unreadable { cause: "they differ from one pass to the next".into() });
            } else if seen % 4096 == 0 {
                error = self.monitor.report(seen, self.total).err().map(Error::from);
            }
            if error.is_some() {
                return ControlFlow::Break(());
            }
            let is_held = wanted > 0 && rng.random_range(0..self.total - seen) < wanted;
            wanted -= u64::from(is_held);
            seen += 1;
            if is_held == (part == Part::Holdout) { visit(basket) } else { ControlFlow::Continue(()) }
        };
        self.baskets.for_each(&mut split).map_err(Error::unreadable)?;
        error.map_or(Ok(()), Err)
    }

    /// Passes the baskets of `part` to `take` in their order, each with the count 1.
    pub(super) fn each_batch(&mut self, part: Part, mut take: impl FnMut(&Batch)) -> Result<(), Error> {
        let mut batch = Batch::default();
        self.visit(part, |basket| {
            if batch.len() == BASKETS_PER_BATCH {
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

    /// Like [`each_batch`](Self::each_batch), but with equal baskets merged if they are cached.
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
