//! What the test of any class finds, and the evidence for a no.

use pm_types::{Minor, Rational, Verdict};
use schemars::JsonSchema;
use serde::Serialize;

use super::options::Options;
use crate::sign_pattern::WitnessMatrix;
use crate::value::{Indices, NumberValue};
use crate::{Answer, Remarks};

pub(super) struct Finding {
    pub answer: Answer,
    pub method: &'static str,
    pub witness: Option<WitnessReport>,
    /// Whether a no could be due to the rounding of the entries.
    pub within_rounding: bool,
}

impl Finding {
    pub fn new<W>(verdict: &Verdict<W>, method: &'static str, explain: impl Fn(&W) -> WitnessReport) -> Self {
        Self {
            answer: verdict.into(),
            method,
            witness: verdict.witness().map(explain),
            within_rounding: false,
        }
    }

    pub fn note_tolerance(&self, options: &Options, remarks: &mut Remarks) {
        if self.within_rounding {
            remarks.note(
                "It fails only by an amount that rounding could explain; with {--tol 1e-12} it passes.",
            );
        }
        if options.tolerance.is_some() && self.answer == Answer::Yes {
            remarks.note("It holds to within the tolerance, and perhaps not exactly.");
        }
    }
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum WitnessReport {
    Minor {
        rows: Indices,
        cols: Indices,
        value: NumberValue,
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
        left: NumberValue,
        right: NumberValue,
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

/// A term of the determinant: the column that it takes in each row, and its sign.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct TermReport {
    pub permutation: Indices,
    pub sign: NumberValue,
}

impl WitnessReport {
    pub(super) fn not_symmetric(reason: String, row: usize, col: usize) -> Self {
        Self::Entries { reason, entries: [[row, col], [col, row]].map(Indices::from_iter) }
    }

    pub(crate) fn minor(minor: &Minor<Rational>, reason: Option<String>) -> Self {
        Self::Minor {
            rows: (&minor.rows).into(),
            cols: (&minor.cols).into(),
            value: (&minor.value).into(),
            reason,
        }
    }
}
