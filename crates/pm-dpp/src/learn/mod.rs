//! A marginal kernel from baskets.

mod baskets;
mod frequencies;
mod lbfgs;
mod likelihood;
mod maximum_likelihood;
mod model_selection;
mod moments;

pub use baskets::Baskets;
use baskets::{Data, Part};
use frequencies::Frequencies;
use likelihood::log_likelihood;
use model_selection::Candidate;
use pm_types::Monitor;

use crate::dense;
use crate::process::NEAREST_TO_ONE;
use crate::{Error, MarginalKernel, Note};

/// The largest number of items, which keeps K within the limit of 10⁸ entries.
const MAX_ITEMS: usize = 10_000;

/// The eigenvalues are kept half an observation away from 0 and 1, but never further than this. A larger
/// margin would bias the kernel when the baskets are few.
const MAX_MARGIN: f64 = 1e-3;

/// The mean log-likelihood of some baskets, in nats.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LogLikelihood {
    /// Under the learnt kernel.
    pub model: f64,
    /// Under independent items, each with its frequency in the training baskets.
    pub independent: f64,
    /// How many baskets these are.
    pub count: u64,
}

/// A kernel, and how well it explains the baskets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Learnt {
    /// Its eigenvalues keep a small margin from 0 and 1, so that no basket is impossible.
    /// Its signs are [canonical](pm_symmetric::canonical).
    pub kernel: MarginalKernel,
    /// On the baskets that it was learnt from.
    pub training: LogLikelihood,
    /// On those that were held out, if any.
    pub holdout: Option<LogLikelihood>,
    /// Notes on the data.
    pub notes: Vec<Note>,
}

/// Learns a kernel, with options.
///
/// ```
/// use pm_dpp::{Learner, MarginalKernel, Process};
///
/// let planted = MarginalKernel::new(&ndarray::array![[0.5, 0.4], [0.4, 0.5]])?;
/// let baskets: Vec<_> = Process::from(&planted).samples(0).take(5000).collect();
/// let learnt = Learner::new().refine(true).holdout(0.2).learn(2, &baskets)?;
/// assert!(learnt.holdout.is_some_and(|held| held.model > held.independent));
/// # Ok::<(), pm_dpp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Learner {
    refine: bool,
    holdout: Option<f64>,
    seed: u64,
    monitor: Monitor,
}

impl Learner {
    /// The default learner, which takes the kernel from counts alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to maximize the training likelihood afterwards. That takes up to several hundred passes over
    /// the baskets, and never lowers the likelihood.
    pub fn refine(mut self, refine: bool) -> Self {
        self.refine = refine;
        self
    }

    /// Holds out this fraction of the baskets, chosen at random, for testing only.
    pub fn holdout(mut self, fraction: f64) -> Self {
        self.holdout = Some(fraction);
        self
    }

    /// The seed of that choice. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// See [`learn`].
    ///
    /// # Errors
    /// As [`learn`], if the holdout would be none or all of the baskets, and if the monitor stops it.
    pub fn learn(&self, n: usize, mut baskets: impl Baskets) -> Result<Learnt, Error> {
        match n {
            0 => Err(Error::Empty),
            1..=MAX_ITEMS => {
                self.fit(Data::new(&mut baskets, n, self.holdout, self.seed, self.monitor.clone())?)
            }
            _ => Err(Error::TooManyItems { n }),
        }
    }

    fn fit(&self, mut data: Data<'_>) -> Result<Learnt, Error> {
        let frequencies = Frequencies::count(&mut data, Part::Training)?;
        let margin = (0.5 / frequencies.baskets).clamp(2.0 * NEAREST_TO_ONE, MAX_MARGIN);
        let probabilities =
            frequencies.pairs.diagonal().map(|frequency| frequency.clamp(margin, 1.0 - margin));
        let independent = |frequencies: &Frequencies| -> f64 {
            let of_item = |(i, probability): (usize, &f64)| {
                frequencies.of(i) * probability.ln() + (1.0 - frequencies.of(i)) * (-probability).ln_1p()
            };
            probabilities.iter().enumerate().map(of_item).sum()
        };
        let diagonal = Candidate::independent(&probabilities, independent(&frequencies));
        let best = model_selection::best(diagonal, &mut data, &frequencies, margin, self.refine)?;

        let mut notes = Vec::from_iter(moments::attraction(&frequencies));
        if !data.has_empty {
            notes.push(Note::NoEmptyBasket);
        }
        if data.n > 1 && best.edges == 0 {
            notes.push(Note::Independent);
        }
        if best.doubtful > 0 {
            notes.push(Note::DoubtfulSigns { entries: best.doubtful });
        }
        let mut holdout = None;
        if self.holdout.is_some() {
            holdout = Some(LogLikelihood {
                model: log_likelihood(&best.k, &mut data, Part::Holdout)?,
                independent: independent(&Frequencies::count(&mut data, Part::Holdout)?),
                count: data.len(Part::Holdout),
            });
        }
        let training = LogLikelihood {
            model: best.training,
            independent: independent(&frequencies),
            count: data.len(Part::Training),
        };
        let canonical = pm_symmetric::canonical(&dense::to_array(&best.k))?.matrix;
        Ok(Learnt {
            kernel: MarginalKernel::unchecked(&dense::from_array(&canonical)),
            training,
            holdout,
            notes,
        })
    }
}

/// Estimates a marginal kernel on `n` items from how often baskets contain each item, pair and
/// chordless cycle (Rising, Kulesza and Taskar 2015), and brings its eigenvalues into (0, 1).
///
/// It takes a few passes over the baskets, O(n³) operations besides, and O(n²) memory. If the baskets
/// come from a kernel whose nonzero entries are well above the noise, the error falls as 1/√baskets.
///
/// # Errors
/// If there is no item or no basket, if n is above 10,000, or if a basket cannot be read or is not a list
/// of ascending indices below n.
///
/// ```
/// let never_both = [1, 2, 1, 2, 0].map(pm_dpp::Subset::from_index);
/// let learnt = pm_dpp::learn(2, &never_both)?;
/// assert!((learnt.kernel.matrix()[[0, 1]] - 0.4).abs() < 0.01);
/// # Ok::<(), pm_dpp::Error>(())
/// ```
pub fn learn(n: usize, baskets: impl Baskets) -> Result<Learnt, Error> {
    Learner::new().learn(n, baskets)
}
