//! `pm hadamard values` and `corner`.

use hadamard_minors::{Corner, Counts, Explorer};
use pm_io::write::{Numeral, Rows};
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::Source;
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] =
    &[("hadamard values", shape::<ValuesReport>), ("hadamard corner", shape::<CornerReport>)];

/// List the values that a minor of order N-J can have
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  pm hadamard values --drop 5\n  pm hadamard values --drop 7 --order 12")]
pub struct ValuesArguments {
    /// How many rows and columns are struck out, from 1 to 8
    #[arg(long, value_name = "J")]
    drop: usize,
    /// The order of the matrix; only the values that its counting systems allow are listed
    #[arg(long, value_name = "N")]
    order: Option<usize>,
}

#[derive(Serialize, JsonSchema)]
struct ValuesReport {
    coefficients: Vec<u64>,
    formula: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<Vec<Numeral>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    corners: Option<Vec<Rows>>,
}

impl ValuesArguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let explorer = Explorer::new().monitor(context.monitor());
        let possible = self.order.map(|n| explorer.possible_minors(n, self.drop)).transpose()?;
        let report = ValuesReport {
            coefficients: match &possible {
                Some(possible) => possible.iter().map(|minor| minor.coefficient).collect(),
                None => explorer.coefficients(self.drop)?,
            },
            formula: format!("p*n^(n/2-{})", self.drop),
            values: possible
                .as_ref()
                .map(|possible| possible.iter().map(|minor| (&minor.value).into()).collect()),
            corners: possible
                .map(|possible| possible.iter().map(|minor| Rows::of(&minor.corner.matrix())).collect()),
        };
        let note = "These values may occur; a given matrix need not have them all. `pm hadamard spectrum` tells which it has.";
        context.report(report, &Remarks { labels: None, notes: vec![note.into()] }, Answer::Yes)
    }
}

/// Solve the counting systems of one corner, and find the minor that it leaves block by block
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  printf '++++\\n+-+-\\n++--\\n+--+\\n' | pm hadamard corner --order 16 --counts 2,1,1,2,1,2,2,1"
)]
pub struct CornerArguments {
    /// The order of the matrix
    #[arg(long, value_name = "N")]
    order: usize,
    /// The solution to eliminate with: how often each kind of row occurs below the corner [default: the first found]
    #[arg(long, value_name = "U1,U2,…", value_delimiter = ',')]
    counts: Option<Vec<usize>>,
    #[command(flatten)]
    source: Source,
}

#[derive(Serialize, JsonSchema)]
struct CornerReport {
    feasible: bool,
    coefficient: u64,
    row_counts: Option<Vec<usize>>,
    col_counts: Option<Vec<usize>>,
    #[serde(flatten)]
    elimination: Option<Elimination>,
}

#[derive(Serialize, JsonSchema)]
struct Elimination {
    blocks: Vec<Block>,
    value: Numeral,
}

#[derive(Serialize, JsonSchema)]
struct Block {
    formula: String,
    value: Numeral,
}

impl From<&Counts> for Elimination {
    fn from(counts: &Counts) -> Self {
        let blocks = counts.block_formulas().into_iter().zip(counts.block_determinants());
        Self {
            blocks: blocks
                .map(|(formula, value)| Block { formula: formula.to_string(), value: (&value).into() })
                .collect(),
            value: (&counts.minor()).into(),
        }
    }
}

impl CornerArguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let (input, explorer) =
            (self.source.open()?.sign_matrix()?, Explorer::new().monitor(context.monitor()));
        let corner = Corner::new(&input.exact()?)?;
        let below = match &self.counts {
            Some(counts) => Some(Counts::new(&corner.transposed(), counts)?),
            None => explorer.row_counts(&corner.transposed(), self.order)?,
        };
        if let Some(n) = below.as_ref().map(Counts::n).filter(|&n| n != self.order) {
            return Err(Failure::refused(format!("these counts are for order {n}, not {}", self.order)));
        }
        let beside = explorer.row_counts(&corner, self.order)?;
        let report = CornerReport {
            feasible: beside.is_some() && below.is_some(),
            coefficient: corner.coefficient(),
            row_counts: beside.as_ref().map(Counts::to_vec),
            col_counts: below.as_ref().map(Counts::to_vec),
            elimination: beside.and(below).as_ref().map(Into::into),
        };
        context.report(report, &Remarks::of(&input), Answer::Yes)
    }
}
