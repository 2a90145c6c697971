//! The evidence for a no.

use pm_io::write::{Indices, Numeral};
use pm_types::{Minor, Rational};
use schemars::JsonSchema;
use serde::Serialize;

use crate::commands::inertia::WitnessMatrix;

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
pub enum WitnessReport {
    Minor {
        rows: Indices,
        cols: Indices,
        value: Numeral,
        #[serde(skip_serializing_if = "Option::is_none")]
        reason: Option<String>,
    },
    Entries {
        reason: String,
        entries: [Indices; 2],
    },
    Inequality {
        reason: String,
        subset: Indices,
        pair: Indices,
        left: Numeral,
        right: Numeral,
    },
    ZeroBlock {
        reason: &'static str,
        zero_rows: Indices,
        zero_cols: Indices,
    },
    TwoInertias {
        reason: &'static str,
        witnesses: [WitnessMatrix; 2],
    },
    Terms {
        reason: &'static str,
        terms: [TermReport; 2],
    },
    Rows {
        reason: String,
        rows: Indices,
        product: i64,
    },
    Other {
        reason: String,
    },
}

#[derive(Serialize, JsonSchema)]
pub struct TermReport {
    pub permutation: Indices,
    pub sign: Numeral,
}

impl WitnessReport {
    pub fn not_symmetric(reason: String, row: usize, col: usize) -> Self {
        Self::Entries { reason, entries: [[row, col], [col, row]].map(Indices::from_iter) }
    }

    pub fn minor(minor: &Minor<Rational>, reason: Option<String>) -> Self {
        Self::Minor {
            rows: (&minor.rows).into(),
            cols: (&minor.cols).into(),
            value: (&minor.value).into(),
            reason,
        }
    }
}
