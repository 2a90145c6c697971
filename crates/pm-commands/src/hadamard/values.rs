//! The values that a large minor of any Hadamard matrix can have.
//!
//! A minor of order n − j is determined by its complement, the j×j *corner* that is struck out.

use hadamard_minors::{Corner, Counts, Explorer};
use pm_io::read::Document;
use pm_types::Monitor;
use schemars::JsonSchema;
use serde::Serialize;

use crate::value::{MatrixValue, NumberValue};
use crate::{Error, Remarks, Report};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct ValuesResult {
    pub coefficients: Vec<u64>,
    pub formula: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Vec<NumberValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corners: Option<Vec<MatrixValue>>,
}

/// The possible minors with `dropped` rows and columns struck out: at one `order`, or as formulas for all.
pub fn values(
    dropped: usize,
    order: Option<usize>,
    monitor: &Monitor,
) -> Result<Report<ValuesResult>, Error> {
    let explorer = Explorer::new().monitor(monitor.clone());
    let formula = format!("p*n^(n/2-{dropped})");
    let result = if let Some(n) = order {
        let possible = explorer.possible_minors(n, dropped)?;
        let corners = possible.iter().map(|minor| MatrixValue::Signs(minor.corner.matrix().to_owned()));
        ValuesResult {
            coefficients: possible.iter().map(|minor| minor.coefficient).collect(),
            formula,
            values: Some(possible.iter().map(|minor| (&minor.value).into()).collect()),
            corners: Some(corners.collect()),
        }
    } else {
        ValuesResult { coefficients: explorer.coefficients(dropped)?, formula, values: None, corners: None }
    };
    let mut remarks = Remarks::default();
    remarks.note(
        "These values may occur; a given matrix need not have them all. {pm hadamard spectrum} tells which it has.",
    );
    Ok(Report::done(result, remarks))
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct CornerResult {
    pub feasible: bool,
    pub coefficient: u64,
    pub row_counts: Option<Vec<usize>>,
    pub col_counts: Option<Vec<usize>>,
    #[serde(flatten)]
    pub elimination: Option<Elimination>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Elimination {
    pub blocks: Vec<Block>,
    pub value: NumberValue,
}

/// The determinant of one diagonal block that the elimination leaves.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Block {
    pub formula: String,
    pub value: NumberValue,
}

impl From<&Counts> for Elimination {
    fn from(counts: &Counts) -> Self {
        let blocks = counts.block_formulas().into_iter().zip(counts.block_determinants());
        let blocks =
            blocks.map(|(formula, value)| Block { formula: formula.to_string(), value: (&value).into() });
        Self { blocks: blocks.collect(), value: (&counts.minor()).into() }
    }
}

/// Solves the counting systems of a corner at one `order`. `col_counts` chooses the solution to eliminate with.
pub fn corner(
    document: Document,
    order: usize,
    col_counts: Option<&[usize]>,
    monitor: &Monitor,
) -> Result<Report<CornerResult>, Error> {
    let input = document.sign_matrix()?;
    let corner = Corner::new(&input.exact()?)?;
    let solutions = Explorer::new().monitor(monitor.clone()).solve_corner(&corner, order, col_counts)?;
    let feasible = solutions.is_feasible();
    let result = CornerResult {
        feasible,
        coefficient: corner.coefficient(),
        row_counts: solutions.row_counts.as_ref().map(Counts::to_vec),
        col_counts: solutions.col_counts.as_ref().map(Counts::to_vec),
        elimination: solutions.col_counts.as_ref().filter(|_| feasible).map(Into::into),
    };
    Ok(Report::done(result, &input))
}
