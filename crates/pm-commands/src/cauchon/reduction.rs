//! The reduced matrix, its inverse map, and the rank that it reveals.

use std::ops::Range;

use cauchon::Reducer;
use pm_io::read::Document;
use pm_types::{Monitor, Verdict};
use schemars::JsonSchema;
use serde::Serialize;

use crate::value::{Indices, MatrixResult, MatrixValue};
use crate::{Error, Report};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct ReduceResult {
    pub matrix: MatrixValue,
    pub is_cauchon: bool,
}

pub fn reduce(document: Document, monitor: &Monitor) -> Result<Report<ReduceResult>, Error> {
    let input = document.matrix()?;
    drop(document);
    let reduction = Reducer::new().monitor(monitor.clone()).reduce(&input.exact()?)?;
    let result = ReduceResult {
        matrix: MatrixValue::Exact(reduction.matrix().to_owned()),
        is_cauchon: reduction.diagram().check() == Verdict::Holds,
    };
    Ok(Report::done(result, &input))
}

pub fn restore(document: Document, monitor: &Monitor) -> Result<Report<MatrixResult>, Error> {
    let input = document.matrix()?;
    drop(document);
    let matrix = Reducer::new().monitor(monitor.clone()).restore(&input.exact()?)?;
    Ok(Report::done(MatrixResult { matrix: MatrixValue::Exact(matrix) }, &input))
}

/// The consecutive rows and columns whose rank is wanted; by default, all of them.
#[derive(Clone, Debug, Default)]
pub struct RankOptions {
    pub rows: Option<Range<usize>>,
    pub cols: Option<Range<usize>>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct RankResult {
    pub rank: usize,
    pub method: &'static str,
    /// Null if the rank was found by elimination.
    pub sequence: Option<Vec<Indices>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub independent: Option<bool>,
}

pub fn rank(
    document: Document,
    options: RankOptions,
    monitor: &Monitor,
) -> Result<Report<RankResult>, Error> {
    let input = document.matrix()?;
    drop(document);
    let a = input.exact()?;
    let rows = options.rows.clone().unwrap_or(0..a.nrows());
    let cols = options.cols.clone().unwrap_or(0..a.ncols());
    let found = Reducer::new().monitor(monitor.clone()).rank(&a, rows, cols)?;
    let result = RankResult {
        rank: found.rank,
        method: if found.sequence.is_some() { "cauchon" } else { "elimination" },
        sequence: found.sequence.as_deref().map(Indices::of_positions),
        // Independence has a meaning only for whole rows or whole columns.
        independent: options.rows.xor(options.cols).map(|range| range.len() == found.rank),
    };
    Ok(Report::done(result, &input))
}
