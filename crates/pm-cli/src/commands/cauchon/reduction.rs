//! `pm cauchon reduce`, `restore`, `diagram` and `rank`.

use std::ops::Range;
use std::path::PathBuf;

use cauchon::{Reducer, Verdict};
use pm_io::write::{Indices, Rows};
use schemars::JsonSchema;
use serde::Serialize;

use super::diagrams::picture;
use crate::arguments::{Source, index_pair};
use crate::commands::MatrixReport;
use crate::commands::check::WitnessReport;
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[
    ("cauchon reduce", shape::<ReduceReport>),
    ("cauchon restore", shape::<MatrixReport>),
    ("cauchon diagram", shape::<DiagramReport>),
    ("cauchon rank", shape::<RankReport>),
];

#[derive(Serialize, JsonSchema)]
struct ReduceReport {
    matrix: Rows,
    is_cauchon: bool,
}

pub fn reduce(source: &Source, reducer: &Reducer, context: Context) -> Result<Answer, Failure> {
    let input = source.open()?.matrix()?;
    let reduction = reducer.reduce(&input.exact()?)?;
    let report = ReduceReport {
        matrix: Rows::of(&reduction.matrix()),
        is_cauchon: reduction.diagram().check() == Verdict::Holds,
    };
    context.report(report, &Remarks::of(&input), Answer::Yes)
}

pub fn restore(source: &Source, reducer: &Reducer, context: Context) -> Result<Answer, Failure> {
    let input = source.open()?.matrix()?;
    let report = MatrixReport { matrix: Rows::of(&reducer.restore(&input.exact()?)?) };
    context.report(report, &Remarks::of(&input), Answer::Yes)
}

fn positions(sequence: &[[usize; 2]]) -> Vec<Indices> {
    sequence.iter().map(|&position| Indices::from_iter(position)).collect()
}

/// Show where the reduced matrix is zero, and a lacunary sequence with its minor
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  pm cauchon diagram a.csv --at 1,1 --svg diagram.svg")]
pub struct DiagramArguments {
    /// Give the lacunary sequence from this row and column
    #[arg(long, value_name = "I,J", value_parser = |text: &str| index_pair(text, ','))]
    at: Option<[usize; 2]>,
    /// Draw the diagram, with the sequence marked
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

#[derive(Serialize, JsonSchema)]
struct DiagramReport {
    diagram: Vec<String>,
    is_cauchon: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    sequence: Option<Vec<Indices>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minor: Option<WitnessReport>,
}

impl DiagramArguments {
    pub fn run(self, reducer: &Reducer, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        context.prepare_picture(self.svg.as_deref())?;
        let input = self.source.open()?.matrix()?;
        let (reduction, mut remarks) = (reducer.reduce(&input.exact()?)?, Remarks::of(&input));
        let (diagram, verdict) = (reduction.diagram(), reduction.diagram().check());
        if let Some([i, j]) = verdict.witness() {
            remarks.notes.push(format!(
                "Square ({},{}) is black, but has a white one above it and one to its left.",
                i + 1,
                j + 1
            ));
        }
        let sequence = self.at.map(|start| diagram.lacunary_sequence(start)).transpose()?;
        let minor = self.at.map(|start| reduction.lacunary_minor(start)).transpose()?;
        context.draw(self.svg.as_deref(), |out| {
            picture(diagram).marked(sequence.iter().flatten().copied()).write(out)
        })?;
        let report = DiagramReport {
            diagram: diagram.lines().collect(),
            is_cauchon: verdict == Verdict::Holds,
            sequence: sequence.as_deref().map(positions),
            minor: minor.map(|minor| WitnessReport::minor(&minor, None)),
        };
        context.report(report, &remarks, Answer::Yes)
    }
}

/// Give the exact rank of a matrix, or of consecutive rows or columns
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[[0.1,0.3],[0.2,0.6]]' | pm cauchon rank
  pm cauchon rank a.csv --rows 2-4")]
pub struct RankArguments {
    /// Only these rows, and whether they are independent
    #[arg(long, value_name = "A-B", value_parser = range)]
    rows: Option<Range<usize>>,
    /// Only these columns, and whether they are independent
    #[arg(long, value_name = "A-B", value_parser = range)]
    cols: Option<Range<usize>>,
    #[command(flatten)]
    source: Source,
}

fn range(text: &str) -> Result<Range<usize>, String> {
    match index_pair(&if text.contains('-') { text.into() } else { format!("{text}-{text}") }, '-')? {
        [first, last] if first <= last => Ok(first..last + 1),
        _ => Err("the first index must not be past the second".into()),
    }
}

#[derive(Serialize, JsonSchema)]
struct RankReport {
    rank: usize,
    method: &'static str,
    /// `None` after elimination.
    sequence: Option<Vec<Indices>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    independent: Option<bool>,
}

impl RankArguments {
    pub fn run(self, reducer: &Reducer, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let input = self.source.open()?.matrix()?;
        let a = input.exact()?;
        let found = reducer.rank(
            &a,
            self.rows.clone().unwrap_or(0..a.nrows()),
            self.cols.clone().unwrap_or(0..a.ncols()),
        )?;
        let report = RankReport {
            rank: found.rank,
            method: if found.sequence.is_some() { "cauchon" } else { "elimination" },
            sequence: found.sequence.as_deref().map(positions),
            independent: self.rows.xor(self.cols).map(|range| range.len() == found.rank),
        };
        context.report(report, &Remarks::of(&input), Answer::Yes)
    }
}
