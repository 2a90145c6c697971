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
#[inline]
pub(super) fn nearest_float(value: &Rational) -> io::Result<f64> {
    // A cast rounds to nearest too, and that of an `i64` is one instruction.
    match i64::try_from(value.numerator()) {
        Ok(integer) if value.is_int() => Ok(integer as f64),
        _ => nearest_float_of_long(value),
    }
}

fn nearest_float_of_long(value: &Rational) -> io::Result<f64> {
    if let (true, Ok(integer)) = (value.is_int(), i128::try_from(value.numerator())) {
        return Ok(integer as f64);
    }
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

#[test]
fn integers_round_as_the_decimal_parser_does() {
    for bits in [0_usize, 52, 53, 62, 63, 64, 100, 126, 127, 200] {
        let power = pm_types::Integer::ONE << bits;
        let half_of_last_bit = &power >> 53_usize;
        for offset in [-1_i64, 0, 1] {
            for integer in [&power + offset, -(&power + &half_of_last_bit + offset)] {
                let expected: f64 = pm_types::Integer::to_string(&integer).parse().unwrap();
                assert_eq!(nearest_float(&integer.into()).unwrap(), expected);
            }
        }
    }
}
