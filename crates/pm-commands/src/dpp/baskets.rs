//! The commands that read baskets: learning a kernel from them, and scoring them under one.

use std::io;
use std::ops::ControlFlow;

use pm_dpp::{Baskets, Learner, LogLikelihood, Note};
use pm_io::message::Message;
use pm_io::read::{BasketFile, KernelKind};
use pm_types::Monitor;
use schemars::JsonSchema;
use serde::Serialize;

use super::kernel::{Kernel, KernelResult};
use crate::value::FloatValue;
use crate::{Drawable, Error, Picture, Remarks, Report};

struct FromFile(BasketFile);

impl Baskets for FromFile {
    fn for_each(&mut self, visit: &mut dyn FnMut(&[usize]) -> ControlFlow<()>) -> io::Result<()> {
        self.0.for_each(visit)
    }

    fn basket_count(&mut self) -> io::Result<u64> {
        Ok(self.0.count())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct LearnOptions {
    /// Whether to maximize the likelihood, starting from the estimate by moments.
    pub refine: bool,
    /// The fraction of the baskets that is kept for testing alone, or zero.
    pub holdout: f64,
    /// The seed of the choice of those baskets.
    pub seed: u64,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct LearnResult {
    #[serde(flatten)]
    pub kernel: KernelResult,
    pub log_likelihood: Fits,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Fits {
    pub training: Fit,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holdout: Option<Fit>,
}

/// The mean log-likelihood of some baskets, under the kernel and under independent items.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Fit {
    pub model: FloatValue,
    pub independent: FloatValue,
    /// The number of baskets.
    pub count: u64,
}

impl From<LogLikelihood> for Fit {
    fn from(fit: LogLikelihood) -> Self {
        Self { model: FloatValue(fit.model), independent: FloatValue(fit.independent), count: fit.count }
    }
}

pub fn learn(
    baskets: BasketFile,
    options: LearnOptions,
    monitor: &Monitor,
) -> Result<Report<LearnResult>, Error> {
    let labels = baskets.labels.clone();
    if labels.is_empty() {
        return Err(Error::refused("every basket is empty, so there is no item to learn about"));
    }
    let mut notes = baskets.messages();
    let mut learner = Learner::new().refine(options.refine).seed(options.seed).monitor(monitor.clone());
    if options.holdout != 0.0 {
        learner = learner.holdout(options.holdout);
    }
    let learned = learner.learn(labels.len(), FromFile(baskets))?;
    notes.extend(learned.notes.iter().map(|note| match note {
        Note::Attraction { clearest: [i, j], .. } => {
            Message::new(format!("{note} Those are `{}` and `{}`.", labels[*i], labels[*j]))
        }
        _ => Message::new(note),
    }));
    let result = LearnResult {
        kernel: KernelResult::new(learned.kernel.matrix(), KernelKind::Marginal),
        log_likelihood: Fits { training: learned.training.into(), holdout: learned.holdout.map(Into::into) },
    };
    Ok(Report::done(result, Remarks { labels: Some(labels), notes }))
}

impl Drawable for Report<LearnResult> {
    fn picture(&self) -> Result<Option<Picture>, Error> {
        Ok(self.result.kernel.heat_map(&self.remarks))
    }
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct ScoreResult {
    pub log_likelihood: Mean,
    /// The log-probability of each basket.
    pub baskets: Vec<FloatValue>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Mean {
    pub model: FloatValue,
}

pub fn score(kernel: Kernel, mut baskets: BasketFile) -> Result<Report<ScoreResult>, Error> {
    let (process, mut remarks) = kernel.into_process()?;
    baskets.match_kernel(process.n(), remarks.labels.as_deref())?;
    remarks.notes.extend(baskets.messages());
    let scores = process.score(FromFile(baskets))?;
    if let Some(first) = scores.baskets.iter().position(|score| score.is_infinite()) {
        remarks.add(&[format!("Basket {} is the first that is impossible under this kernel.", first + 1)]);
    }
    let result = ScoreResult {
        log_likelihood: Mean { model: FloatValue(scores.mean) },
        baskets: scores.baskets.into_iter().map(FloatValue).collect(),
    };
    Ok(Report::done(result, remarks))
}
