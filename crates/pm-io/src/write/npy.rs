//! The matrix of a result as an NPY file of floats. [`crate::npy`] describes the format.

use std::io::{self, Write};

use pm_types::{Rational, Wide, parse_fraction};
use serde_json::Value;

use super::error::with_hints;
use super::members::{Members, is_complex, main_matrix};
use crate::message::Message;
use crate::npy::write_header;

pub(super) fn no_array() -> io::Error {
    io::Error::other("NPY holds an array, and this result has none")
}

/// The nearest float. Overflow is an error, and so is underflow to a subnormal float or to zero.
pub(super) fn nearest_float(value: &Rational) -> io::Result<f64> {
    let float = Wide::from(value).to_float();
    if float.is_normal() || value.is_zero() {
        return Ok(float);
    }
    Err(with_hints(Message::advice(
        "NPY holds floats, and an exact value is outside their range; write JSON or CSV, or pass {--log}",
    )))
}

pub(super) fn write_matrix(out: &mut dyn Write, members: &Members) -> io::Result<()> {
    let rows = main_matrix(members).and_then(Value::as_array).ok_or_else(no_array)?;
    let entries = || rows.iter().filter_map(Value::as_array).flatten();
    let has_complex = entries().any(is_complex);
    let to_float = |value: &Value| match value {
        Value::String(text) => nearest_float(&parse_fraction(text).ok_or_else(no_array)?),
        _ => value.as_f64().ok_or_else(no_array),
    };
    let mut data = Vec::new();
    for entry in entries() {
        let (re, im) = if is_complex(entry) {
            (to_float(&entry["re"])?, to_float(&entry["im"])?)
        } else {
            (to_float(entry)?, 0.0)
        };
        data.extend(re.to_le_bytes());
        if has_complex {
            data.extend(im.to_le_bytes());
        }
    }
    let cols = entries().count() / rows.len().max(1);
    write_header(out, has_complex, &[rows.len() as u64, cols as u64])?;
    out.write_all(&data)
}
