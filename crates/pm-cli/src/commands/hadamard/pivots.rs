//! `pm hadamard pivots`.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use hadamard_minors::{Error, Hadamard, Monitor, PivotPath, PivotPattern, PivotSearch};
use pm_io::checkpoint::Checkpoint;
use pm_io::write::{Indices, Numeral};
use schemars::JsonSchema;
use serde::Serialize;

use super::Patience;
use crate::arguments::Reading;
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] =
    &[("hadamard pivots", shape::<RunReport>), ("hadamard pivots", shape::<SearchReport>)];

const BETWEEN_CHECKPOINTS: Duration = Duration::from_secs(60);

/// Run complete pivoting on a Hadamard matrix, once or with every tie broken every way
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  pm hadamard build 12 | pm hadamard pivots
  pm hadamard pivots --all a.txt b.txt --checkpoint search.json --time-limit 600")]
pub struct Arguments {
    /// A matrix, or with --all several of one order; - is standard input
    #[arg(default_value = "-")]
    files: Vec<PathBuf>,
    /// Find every pattern of pivots
    #[arg(long)]
    all: bool,
    /// Resume from this file if it exists, and save to it each minute and at the end
    #[arg(long, value_name = "FILE", requires = "all")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize, JsonSchema)]
struct PatternReport {
    pivots: Vec<Numeral>,
    rows: Indices,
    cols: Indices,
}

impl From<&PivotPattern> for PatternReport {
    fn from(pattern: &PivotPattern) -> Self {
        let [rows, cols] =
            [&pattern.path.rows, &pattern.path.cols].map(|order| order.iter().copied().collect());
        Self { pivots: pattern.pivots.iter().map(Into::into).collect(), rows, cols }
    }
}

#[derive(Serialize, JsonSchema)]
struct RunReport {
    #[serde(flatten)]
    pattern: PatternReport,
    growth: Numeral,
}

#[derive(Serialize, JsonSchema)]
struct FoundIn {
    #[serde(flatten)]
    pattern: PatternReport,
    /// Which of the files, from 1.
    file: usize,
}

#[derive(Serialize, JsonSchema)]
struct SearchReport {
    patterns: Vec<FoundIn>,
    count: usize,
    growth: Numeral,
    complete: bool,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        if !self.all && self.files.len() > 1 {
            return Err(Failure::refused("several matrices need --all"));
        }
        let (mut matrices, mut remarks) = (Vec::new(), Remarks::default());
        for file in &self.files {
            let (h, of_file) = super::read(&self.reading.open(file)?)?;
            matrices.push(h);
            remarks.notes.extend(of_file.notes);
        }
        remarks.notes.dedup();
        if !self.all {
            let pattern = self.patience.explorer(&context).pivots(&matrices[0])?;
            return context.report(
                RunReport { pattern: (&pattern).into(), growth: (&pattern.growth()).into() },
                &remarks,
                Answer::Yes,
            );
        }
        let search = self.search(&matrices, &context)?;
        let (patterns, complete) = (search.patterns(), search.is_complete());
        let report = SearchReport {
            patterns: patterns
                .iter()
                .map(|pattern| FoundIn { pattern: pattern.into(), file: pattern.path.matrix + 1 })
                .collect(),
            count: patterns.len(),
            growth: (&patterns.iter().map(PivotPattern::growth).max().unwrap_or_default()).into(),
            complete,
        };
        if !complete {
            remarks = remarks.at_time_limit();
            remarks.notes.push("Each pattern occurs, but `count` and `growth` are only lower bounds.".into());
        }
        context.report(report, &remarks, if complete { Answer::Yes } else { Answer::Undecided })
    }

    /// Searches until it is complete or the time is up.
    fn search(&self, matrices: &[Hadamard], context: &Context) -> Result<PivotSearch, Failure> {
        let views: Vec<_> = matrices.iter().map(Hadamard::matrix).collect();
        let checkpoint =
            self.checkpoint.as_deref().map(|path| Checkpoint::new(path, views.iter().map(|view| &**view)));
        let unusable = |cause: &dyn std::fmt::Display| {
            Failure::refused(format!(
                "cannot use {} as the checkpoint: {cause}",
                self.checkpoint.clone().unwrap_or_default().display()
            ))
        };
        if self.checkpoint.as_deref().is_some_and(|path| context.writes_to(path) || path.as_os_str() == "-") {
            return Err(unusable(&"it needs a file of its own"));
        }
        let mut search =
            match checkpoint.as_ref().map_or(Ok(None), Checkpoint::load).map_err(|cause| unusable(&cause))? {
                None => PivotSearch::new(matrices)?,
                Some(runs) => {
                    let paths: Vec<PivotPath> = runs
                        .into_iter()
                        .map(|(matrix, rows, cols)| PivotPath { matrix, rows, cols })
                        .collect();
                    PivotSearch::resume(matrices, &paths).map_err(|cause| unusable(&cause))?
                }
            };
        if search.could_take_days() && !self.patience.is_granted(context) {
            return Err(Error::TooLong.into());
        }
        let save = |search: &PivotSearch| match &checkpoint {
            Some(checkpoint) => checkpoint
                .save(search.paths().map(|path| (path.matrix, path.rows, path.cols)))
                .map_err(|cause| unusable(&cause)),
            None => Ok(()),
        };
        // A path that cannot be written should cost no search.
        save(&search)?;
        while !search.is_complete() && context.monitor().report(0, 1).is_ok() {
            let (start, outer) = (Instant::now(), context.monitor());
            let pausing = Monitor::new(move |at| match outer.report(at.done, at.total) {
                Ok(()) if start.elapsed() < BETWEEN_CHECKPOINTS => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            });
            // Whether it paused or ended, the loop's test tells.
            let _ = search.run(&pausing);
            save(&search)?;
        }
        Ok(search)
    }
}
