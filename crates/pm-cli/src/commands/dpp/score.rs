//! `pm dpp score`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use pm_io::read::{Document, Options};
use pm_io::write::{Format, Numeral};
use schemars::JsonSchema;
use serde::Serialize;

use super::kernel::KernelFlags;
use crate::arguments::BasketReading;
use crate::commands::schema::{Shape, shape};
use crate::context::Context;
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("dpp score", shape::<ScoreReport>)];

/// Give the log-likelihood of each basket under a kernel, and their mean
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  pm dpp learn spring.csv | pm dpp score - summer.csv")]
pub struct Arguments {
    /// A kernel; - is standard input
    #[arg(value_name = "KERNEL")]
    file: PathBuf,
    /// One basket a line, by the kernel's labels or as numbers from 1; - is standard input
    #[arg(default_value = "-")]
    baskets: PathBuf,
    #[command(flatten)]
    kernel: KernelFlags,
    #[command(flatten)]
    reading: BasketReading,
}

#[derive(Serialize, JsonSchema)]
struct ScoreReport {
    log_likelihood: Mean,
    baskets: Vec<Numeral>,
}

#[derive(Serialize, JsonSchema)]
struct Mean {
    model: Numeral,
}

/// CSV has a row for each basket.
#[derive(Serialize)]
struct Table {
    baskets: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    basket: u64,
    log_likelihood: Numeral,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        if self.file == Path::new("-") && self.baskets == self.file {
            return Err(Failure::refused("the kernel and the baskets cannot both come from standard input"));
        }
        let kernel = Document::open(&self.file, Options::default())?;
        let input = kernel.square_matrix().map_err(|error| {
            Failure::refused(format!("{error}; the kernel comes first, and the baskets second"))
        })?;
        let (process, mut remarks) = self.kernel.process_of(&kernel, input, &context)?;
        let (mut file, monitor, mut scores) =
            (self.reading.open(&self.baskets)?, context.monitor(), Vec::new());
        file.match_kernel(process.n(), remarks.labels.as_deref())?;
        remarks.notes.append(&mut file.notes);
        let (total, mut fault) = (file.count(), None);
        let score = |basket: &[usize]| {
            let going_on = monitor.report(scores.len() as u64, total).map_err(Into::into);
            fault = going_on
                .and_then(|()| process.log_probability(&basket.iter().copied().collect()))
                .map(|score| scores.push(score))
                .err();
            if fault.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        file.for_each(score)
            .map_err(|cause| Failure::refused(format!("the baskets cannot be read: {cause}")))?;
        fault.map_or(Ok(()), Err)?;
        if let Some(first) = scores.iter().position(|score| score.is_infinite()) {
            remarks
                .notes
                .push(format!("Basket {} is the first that is impossible under this kernel.", first + 1));
        }
        let baskets = scores.iter().map(Numeral::from);
        if context.format == Format::Csv {
            let rows = (1..).zip(baskets).map(|(basket, log_likelihood)| Row { basket, log_likelihood });
            return context.report(Table { baskets: rows.collect() }, &remarks, Answer::Yes);
        }
        let model = Numeral::from(&(scores.iter().sum::<f64>() / scores.len() as f64));
        context.report(
            ScoreReport { log_likelihood: Mean { model }, baskets: baskets.collect() },
            &remarks,
            Answer::Yes,
        )
    }
}
