//! Results as JSON, text, CSV, NPY and SVG.

mod baskets;
mod destination;
mod digits;
mod json;
mod listed;
mod listing;
mod npy;
mod numeral;
pub mod svg;
mod tables;
mod target;

use std::io::{self, Write};
use std::path::Path;

pub use baskets::baskets;
pub use destination::Destination;
#[doc(hidden)]
pub use destination::abandon_unfinished_files;
pub use listed::Listed;
pub use listing::Listing;
#[doc(hidden)]
pub use numeral::RowsOrEntries;
pub use numeral::{Indices, Numeral, Rows};
use serde::Serialize;
use serde_json::Value;

/// The form of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One object, laid out for reading.
    Json,
    /// Tables for people.
    Text,
    /// The result's main table, with a header row.
    Csv,
    /// The result's array, for NumPy.
    Npy,
}

impl Format {
    /// The format that a file's extension stands for.
    ///
    /// ```
    /// use pm_io::write::Format;
    ///
    /// assert_eq!(Format::of_path("minors.NPY".as_ref()), Some(Format::Npy));
    /// ```
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "txt" | "text" => Some(Self::Text),
            "csv" => Some(Self::Csv),
            "npy" => Some(Self::Npy),
            _ => None,
        }
    }

    /// Whether the format has a place for a result's notes.
    pub fn holds_notes(self) -> bool {
        matches!(self, Self::Json | Self::Text)
    }
}

fn members(report: &impl Serialize) -> io::Result<serde_json::Map<String, Value>> {
    match serde_json::to_value(report)? {
        Value::Object(members) => Ok(members),
        _ => Err(io::Error::other("a result must be an object")),
    }
}

fn main_matrix(members: &serde_json::Map<String, Value>) -> Option<&Value> {
    members.get("matrix").or(members.get("bd"))
}

/// Writes a result that serializes as an object. CSV holds its `matrix` or `bd`, or else its
/// list of records, or else a row for each key. NPY holds its `matrix`.
///
/// # Errors
/// If writing fails, or NPY is asked of a result with no matrix of floats.
///
/// ```
/// let mut out = Vec::new();
/// pm_io::write::report(&mut out, pm_io::write::Format::Json, &serde_json::json!({"subset": [1, 3]}))?;
/// assert_eq!(out, b"{\n  \"subset\": [1, 3]\n}\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn report(out: &mut impl Write, format: Format, report: &impl Serialize) -> io::Result<()> {
    let members = members(report)?;
    match format {
        Format::Json => {
            out.write_all(b"{")?;
            json::members(out, &members, 1)?;
            out.write_all(b"\n}\n")
        }
        Format::Text => tables::text(out, &members),
        Format::Csv => tables::csv(out, &members),
        Format::Npy => npy::matrix(out, &members),
    }
}
