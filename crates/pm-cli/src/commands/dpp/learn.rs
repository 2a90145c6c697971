//! `pm dpp learn`.

use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;

use pm_dpp::{Baskets, Learner, LogLikelihood, Note};
use pm_io::read::BasketFile;
use pm_io::write::{Format, Numeral};
use schemars::JsonSchema;
use serde::Serialize;

use super::kernel::{Kernel, KernelReport};
use crate::arguments::BasketReading;
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("dpp learn", shape::<LearnReport>)];

/// Learn a marginal kernel from baskets
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  printf 'tea,milk\\ncoffee,milk\\n\\ntea\\n' | pm dpp learn
  pm dpp learn baskets.csv --refine --holdout 0.2 --svg kernel.svg -o kernel.json")]
pub struct Arguments {
    /// One basket a line, as item numbers or names; - is standard input
    #[arg(default_value = "-")]
    baskets: PathBuf,
    /// Climb the likelihood afterwards
    #[arg(long)]
    refine: bool,
    /// Keep this share of the baskets for testing alone
    #[arg(long, value_name = "FRACTION", value_parser = fraction)]
    holdout: Option<f64>,
    /// The seed of the choice of those baskets
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Draw the kernel as a heat map
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    reading: BasketReading,
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.0..1.0).contains(share))
        .ok_or("expected a share below 1, such as 0.2")
}

struct FromFile(BasketFile);

impl Baskets for FromFile {
    fn for_each(&mut self, visit: &mut dyn FnMut(&[usize]) -> ControlFlow<()>) -> io::Result<()> {
        self.0.for_each(visit)
    }
}

#[derive(Serialize, JsonSchema)]
struct LearnReport {
    #[serde(flatten)]
    kernel: KernelReport,
    log_likelihood: Fits,
}

#[derive(Serialize, JsonSchema)]
struct Fits {
    training: Fit,
    #[serde(skip_serializing_if = "Option::is_none")]
    holdout: Option<Fit>,
}

#[derive(Serialize, JsonSchema)]
struct Fit {
    model: Numeral,
    independent: Numeral,
    /// How many baskets these are.
    count: u64,
}

impl From<LogLikelihood> for Fit {
    fn from(fit: LogLikelihood) -> Self {
        Self { model: (&fit.model).into(), independent: (&fit.independent).into(), count: fit.count }
    }
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.prepare_picture(self.svg.as_deref())?;
        let file = self.reading.open(&self.baskets)?;
        let (labels, mut notes) = (file.labels.clone(), file.notes.clone());
        if labels.is_empty() {
            return Err(Failure::refused("every basket is empty, so there is no item to learn about"));
        }
        if context.format == Format::Npy
            && (1..).zip(&labels).any(|(index, label): (usize, _)| *label != index.to_string())
        {
            notes.push(
                "NPY holds no labels, so other commands will number these items from 1; JSON keeps them."
                    .into(),
            );
        }
        let learner = Learner::new().refine(self.refine).seed(self.seed).monitor(context.monitor());
        let learner = self.holdout.filter(|&share| share > 0.0).into_iter().fold(learner, Learner::holdout);
        let learnt = learner.learn(labels.len(), FromFile(file))?;
        notes.extend(learnt.notes.iter().map(|note| match note {
            Note::Attraction { clearest: [i, j], .. } => {
                format!("{note} Those are `{}` and `{}`.", labels[*i], labels[*j])
            }
            _ => note.to_string(),
        }));
        let (kernel, remarks) = (Kernel::Marginal(learnt.kernel), Remarks { labels: Some(labels), notes });
        kernel.draw(self.svg.as_deref(), &remarks, &context)?;
        let log_likelihood =
            Fits { training: learnt.training.into(), holdout: learnt.holdout.map(Into::into) };
        context.report(LearnReport { kernel: kernel.report(), log_likelihood }, &remarks, Answer::Yes)
    }
}
