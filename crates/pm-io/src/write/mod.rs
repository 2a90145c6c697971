//! Writing results as JSON, text, CSV, NPY and SVG.
//!
//! [`report`] writes any result that serializes as an object. Lists that may be too long for memory bypass
//! serde: [`Listing`] writes minors and [`baskets()`] writes samples, as they are computed. [`Destination`]
//! is an output file that appears only once it is complete.
//!
//! The public functions are generic in the writer and the result. Each hands over at once to a function that
//! is not, so that the work is compiled only once.

mod baskets;
mod cells;
mod csv;
mod destination;
mod digits;
mod error;
mod format;
mod json;
mod listed;
mod listing;
mod members;
mod npy;
mod numeral;
pub mod svg;
mod target;
mod text;

use std::io::{self, Write};

pub use baskets::baskets;
pub use destination::Destination;
#[doc(hidden)]
pub use destination::abandon_unfinished_files;
#[doc(hidden)]
pub use error::message;
pub use format::Format;
pub use listed::Listed;
pub use listing::Listing;
#[doc(hidden)]
pub use numeral::RowsOrEntries;
pub use numeral::{Indices, Numeral, Rows};
use serde::Serialize;
use serde_json::Value;

/// Writes a result that serializes as an object.
///
/// JSON and text hold all of it. CSV holds its `matrix` or `bd`, or else its first list of records, or else a
/// row for each key. NPY holds its `matrix` or `bd`.
///
/// # Errors
/// If writing fails, or the format is NPY and the result has no matrix that floats can represent.
///
/// ```
/// let mut out = Vec::new();
/// pm_io::write::report(&mut out, pm_io::write::Format::Json, &serde_json::json!({"subset": [1, 3]}))?;
/// assert_eq!(out, b"{\n  \"subset\": [1, 3]\n}\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn report(out: &mut impl Write, format: Format, report: &impl Serialize) -> io::Result<()> {
    write_report(out, format, &serde_json::to_value(report)?)
}

fn write_report(out: &mut dyn Write, format: Format, report: &Value) -> io::Result<()> {
    let members = members::of(report)?;
    match format {
        Format::Json => {
            json::open_object(out, members, 0)?;
            out.write_all(b"\n}\n")
        }
        Format::Text => text::write(out, members),
        Format::Csv => csv::write(out, members),
        Format::Npy => npy::write_matrix(out, members),
    }
}
