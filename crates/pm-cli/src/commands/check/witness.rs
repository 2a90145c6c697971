//! The evidence for a no.

use pm_io::write::{Indices, Numeral};
use pm_types::{Minor, Rational};
use serde::Serialize;

#[derive(Serialize)]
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
    Other {
        reason: String,
    },
}

impl WitnessReport {
    pub fn minor(minor: &Minor<Rational>, reason: Option<String>) -> Self {
        Self::Minor {
            rows: (&minor.rows).into(),
            cols: (&minor.cols).into(),
            value: (&minor.value).into(),
            reason,
        }
    }
}
