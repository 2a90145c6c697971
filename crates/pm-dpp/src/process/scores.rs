//! The log-likelihood of observed baskets under a process.

use std::ops::ControlFlow;

use super::Process;
use crate::{Baskets, Error};

/// How well a process explains some baskets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// The [`log_probability`](Process::log_probability) of each basket.
    pub baskets: Vec<f64>,
    /// Their mean, which is the log-likelihood per basket. It is −∞ if a basket is impossible.
    pub mean: f64,
}

impl Process {
    /// The log-probability of each basket, and their mean.
    ///
    /// # Errors
    /// If there is no basket, one cannot be read or holds an index that is not an item, or the monitor stops
    /// the call.
    ///
    /// ```
    /// use pm_dpp::{MarginalKernel, Process, Subset};
    ///
    /// let coin = Process::from(&MarginalKernel::new(&pm_dpp::ndarray::array![[0.25]])?);
    /// let scores = coin.score(&[Subset::from_iter([0]), Subset::default()])?;
    /// assert!((scores.mean - (0.25_f64 * 0.75).ln() / 2.0).abs() < 1e-14);
    /// # Ok::<(), pm_dpp::Error>(())
    /// ```
    pub fn score(&self, mut baskets: impl Baskets) -> Result<Scores, Error> {
        let total = baskets.basket_count().map_err(Error::unreadable)?;
        if total == 0 {
            return Err(Error::NoBaskets);
        }

        let mut scores = Vec::new();
        let mut score = |basket: &[usize]| -> Result<(), Error> {
            self.monitor.report(scores.len() as u64, total)?;
            scores.push(self.log_probability(&basket.iter().copied().collect())?);
            Ok(())
        };
        let mut outcome = Ok(());
        let mut until_error = |basket: &[usize]| {
            outcome = score(basket);
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        baskets.for_each(&mut until_error).map_err(Error::unreadable)?;
        outcome?;
        Ok(Scores { mean: scores.iter().sum::<f64>() / total as f64, baskets: scores })
    }
}
