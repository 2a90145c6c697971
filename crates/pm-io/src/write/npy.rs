//! NumPy's NPY format, version 1.0. The header comes first, so the values can be streamed.

use std::io::{self, Write};

use pm_types::{Complex64, Rational, Wide};
use serde_json::{Map, Value};

use super::json::is_complex;

pub(super) fn header(out: &mut impl Write, is_complex: bool, shape: &[u64]) -> io::Result<()> {
    let sizes: String = shape.iter().map(|size| format!("{size}, ")).collect();
    let kind = if is_complex { "c16" } else { "f8" };
    let mut text =
        format!("{{'descr': '<{kind}', 'fortran_order': False, 'shape': ({}), }}", sizes.trim_end());
    // The values start on a multiple of 64 bytes; 10 come before the text.
    text += &" ".repeat(63 - (text.len() + 10) % 64);
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&(text.len() as u16 + 1).to_le_bytes())?;
    writeln!(out, "{text}")
}

pub(super) fn nearest_float(value: &Rational) -> io::Result<f64> {
    let float = Wide::from(value).to_float();
    if float.is_normal() || value.is_zero() {
        return Ok(float);
    }
    Err(io::Error::other(
        "NPY holds floats, and an exact value is outside their range; write JSON or CSV, or pass --log",
    ))
}

pub(super) fn matrix(out: &mut impl Write, members: &Map<String, Value>) -> io::Result<()> {
    let no_matrix = || io::Error::other("NPY holds an array, and this result has none");
    let rows = super::main_matrix(members).and_then(Value::as_array).ok_or_else(no_matrix)?;
    let entries = || rows.iter().filter_map(Value::as_array).flatten();
    let real = |value: &Value| match value {
        Value::String(text) => nearest_float(&pm_types::parse_fraction(text).ok_or_else(no_matrix)?),
        _ => value.as_f64().ok_or_else(no_matrix),
    };
    let values: Vec<Complex64> = entries()
        .map(|entry| {
            Ok(if is_complex(entry) {
                Complex64::new(real(&entry["re"])?, real(&entry["im"])?)
            } else {
                real(entry)?.into()
            })
        })
        .collect::<io::Result<_>>()?;
    let complex = entries().any(is_complex);
    header(out, complex, &[rows.len() as u64, (values.len() / rows.len().max(1)) as u64])?;
    let parts =
        values.iter().flat_map(|value| [value.re, value.im].into_iter().take(1 + usize::from(complex)));
    parts.into_iter().try_for_each(|part| out.write_all(&part.to_le_bytes()))
}
