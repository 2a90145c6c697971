//! The shapes of the results of `pm minors`, and of `pm merge` on its shards.

#![expect(dead_code, reason = "these only describe what is streamed")]

use pm_io::shard::Stamp;
use pm_io::write::{Indices, Numeral};
use schemars::JsonSchema;

use super::job::{Head, SummaryPart};
use super::summary::SummaryReport;
use crate::commands::merge::Stamped;
use crate::commands::schema::{Shape, shape};

pub const SHAPES: &[Shape] = &[
    ("minors", shape::<List<Head>>),
    ("minors", shape::<SummaryReport>),
    ("minors", shape::<List<OfShard>>),
    ("minors", shape::<Stamped<'static, SummaryPart>>),
    ("merge", shape::<List<Head>>),
    ("merge", shape::<SummaryReport>),
];

#[derive(JsonSchema)]
struct OfShard {
    shard: Stamp,
}

#[derive(JsonSchema)]
struct List<H> {
    #[serde(flatten)]
    head: H,
    /// For a selection, the subset of each value.
    #[serde(skip_serializing_if = "Option::is_none")]
    subsets: Option<Vec<Indices>>,
    #[serde(flatten)]
    values: Values,
}

#[derive(JsonSchema)]
#[serde(untagged)]
enum Values {
    Plain {
        /// In binary order.
        minors: Vec<Numeral>,
    },
    Logarithms {
        signs: Vec<Numeral>,
        /// The natural logarithm of each absolute value; null for zero.
        log_abs: Vec<Option<f64>>,
    },
}
