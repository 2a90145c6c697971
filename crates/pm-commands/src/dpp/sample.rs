//! Exact samples from a process.

use pm_types::{Cancelled, Monitor, Subset};

use super::kernel::Kernel;
use crate::{Error, Remarks};

#[derive(Clone, Copy, Debug)]
pub struct SampleOptions {
    pub count: u64,
    /// The size that every sample is to have, if any.
    pub size: Option<usize>,
    pub seed: u64,
}

/// Draws each sample when it is asked for, so that any number of them fits in memory.
pub struct Samples {
    sampler: pm_dpp::Samples,
    drawn: u64,
    count: u64,
    monitor: Monitor,
}

impl Iterator for Samples {
    type Item = Result<Subset, Cancelled>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.drawn == self.count {
            return None;
        }
        let monitor = self.monitor.within_step(self.drawn, self.count);
        self.drawn += 1;
        Some(monitor.report(0, 1).and_then(|()| self.sampler.try_next(&monitor)))
    }
}

pub fn sample(
    kernel: Kernel,
    options: SampleOptions,
    monitor: &Monitor,
) -> Result<(Samples, Remarks), Error> {
    let (process, remarks) = kernel.into_process()?;
    let sampler = match options.size {
        Some(size) => process.samples_of_size(size, options.seed)?,
        None => process.try_samples(options.seed)?,
    };
    Ok((Samples { sampler, drawn: 0, count: options.count, monitor: monitor.clone() }, remarks))
}
