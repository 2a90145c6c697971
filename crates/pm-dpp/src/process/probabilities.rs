//! The probabilities of all subsets, from all principal minors of the odds.

use std::ops::ControlFlow;

use ndarray::Array2;
use pm_core::{Query, Selection, Shard};

use super::Process;
use crate::{Error, dense};

/// A chunk of 2¹⁸ minors is large enough to repay its setup, and about fits the second-level cache.
const CHUNK_BITS: usize = 18;

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Plain,
    Logarithmic,
}

impl Process {
    /// The probability of exactly each subset, at its index in binary order, so the empty set comes first.
    /// It takes O(2ⁿ) operations. A probability below the range of floats is 0, and a set that is
    /// impossible for a reason other than its size may get rounding noise.
    ///
    /// # Errors
    /// If n is above 63, the values do not fit in memory, or the monitor stops the call.
    ///
    /// ```
    /// let k = pm_dpp::MarginalKernel::new(&ndarray::array![[0.5, 0.5], [0.5, 0.5]])?;
    /// assert_eq!(pm_dpp::Process::from(&k).probabilities()?, [0.0, 0.5, 0.5, 0.0]);
    /// # Ok::<(), pm_dpp::Error>(())
    /// ```
    pub fn probabilities(&self) -> Result<Vec<f64>, Error> {
        self.collect(Scale::Plain)
    }

    /// The natural logarithms of the [`probabilities`](Self::probabilities), which do not underflow.
    ///
    /// # Errors
    /// As [`probabilities`](Self::probabilities).
    pub fn log_probabilities(&self) -> Result<Vec<f64>, Error> {
        self.collect(Scale::Logarithmic)
    }

    /// Passes the [`probabilities`](Self::probabilities) to `consume` in chunks, each with the
    /// index of its first subset, until it breaks.
    ///
    /// # Errors
    /// If n is above 63, or the monitor stops the call.
    pub fn stream_probabilities<B>(
        &self,
        consume: impl FnMut(u64, &[f64]) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        self.stream(Scale::Plain, consume)
    }

    /// The same for the [`log_probabilities`](Self::log_probabilities).
    ///
    /// # Errors
    /// As [`stream_probabilities`](Self::stream_probabilities).
    pub fn stream_log_probabilities<B>(
        &self,
        consume: impl FnMut(u64, &[f64]) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        self.stream(Scale::Logarithmic, consume)
    }

    fn collect(&self, scale: Scale) -> Result<Vec<f64>, Error> {
        crate::chunks::collect(Selection::all().count(self.n())? + 1, |consume| self.stream(scale, consume))
    }

    fn stream<B>(
        &self,
        scale: Scale,
        mut consume: impl FnMut(u64, &[f64]) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        Selection::all().count(self.n())?;
        let odds = dense::to_array(&self.odds);
        let base = self.base.to_index().unwrap_or_default();
        // The number of shards must fit in 32 bits.
        let bits = self.n().min(CHUNK_BITS).max(self.n().saturating_sub(31));
        let chunks = 1_u32 << (self.n() - bits);
        let mut values = pm_core::zeros(1 << bits)?;
        for chunk in 0..chunks {
            self.monitor.report(chunk.into(), chunks.into())?;
            // Of 2ᵐ shards, each holds the subsets that agree in their m highest indices.
            let shard = Shard::new((chunk ^ (base >> bits) as u32) + 1, chunks).unwrap_or_default();
            self.fill(&odds, shard, scale, &mut values)?;
            let start = u64::from(chunk) << bits;
            // The minors are indexed by the symmetric difference with the base set, which is an exclusive or.
            let flipped = base as usize % values.len();
            if flipped != 0 {
                (0..values.len()).filter(|&i| i < i ^ flipped).for_each(|i| values.swap(i, i ^ flipped));
            }
            if self.sizes != (0..=self.n()) {
                let is_impossible = |index: &u64| !self.sizes.contains(&(index.count_ones() as usize));
                let impossible = if scale == Scale::Plain { 0.0 } else { f64::NEG_INFINITY };
                (start..)
                    .zip(&mut values)
                    .filter(|(index, _)| is_impossible(index))
                    .for_each(|(_, value)| *value = impossible);
            }
            if let ControlFlow::Break(value) = consume(start, &values) {
                return Ok(ControlFlow::Break(value));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Fills `values` with the probabilities from one shard of the minors, through logarithms if a minor is
    /// outside the range of floats.
    fn fill(&self, odds: &Array2<f64>, shard: Shard, scale: Scale, values: &mut [f64]) -> Result<(), Error> {
        // The first shard starts with the empty subset, for which no minor is computed.
        let empty = usize::from(shard.part() == 1);
        let probability = self.ln_base.exp();
        values[0] = if scale == Scale::Plain { probability } else { self.ln_base };
        let values = &mut values[empty..];
        let monitor = self.monitor.within_step((shard.part() - 1).into(), shard.parts().into());
        if scale == Scale::Plain && probability.is_normal() {
            match Query::minors(odds).monitor(monitor.clone()).shard(shard).fill(values) {
                Err(pm_core::Error::Overflow { .. } | pm_core::Error::Underflow { .. }) => {}
                filled => {
                    values.iter_mut().for_each(|value| *value = (value.abs() * probability).min(1.0));
                    return Ok(filled?);
                }
            }
        }
        for (value, minor) in
            values.iter_mut().zip(Query::logarithms(odds).monitor(monitor).shard(shard).to_vec()?)
        {
            let logarithm = (minor.log_abs + self.ln_base).min(0.0);
            *value = if scale == Scale::Plain { logarithm.exp() } else { logarithm };
        }
        Ok(())
    }
}
