//! The encoding of a minor's value in each format.
//!
//! Adding 0.0 to a float turns −0 into 0, so that the output does not depend on the sign of a zero.

use std::io;

use pm_types::{Complex64, Rational, Sign, SignedLog, parse_fraction};

use super::digits::{append_floats, append_integer, append_short_integer};
use super::npy;
use super::numeral::safe_integer;

/// A type of value that a [`Listing`](super::Listing) can write: a real or complex float, a fraction, or a
/// [`SignedLog`].
pub trait Listed: Encode {}

/// The methods behind [`Listed`]. Other crates cannot name this trait, so they cannot implement it.
pub trait Encode: Sized {
    /// The keys of the JSON lists that a value is spread over. The methods take an index into these as `key`.
    const KEYS: &[&str];
    /// The names of the columns that a value takes in a table.
    const COLUMNS: &[&str];
    /// Whether its NPY array is complex.
    const IS_COMPLEX: bool = false;

    /// Appends the value's item in one JSON list.
    fn append_json(&self, key: usize, out: &mut Vec<u8>);
    /// Appends the value's cells in a table, with `separator` between them.
    fn append_cells(&self, separator: &[u8], out: &mut Vec<u8>);
    /// Appends the values as the data of an NPY file.
    fn append_binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()>;

    /// Appends the items of several values in one JSON list, separated by `, `.
    fn append_json_list(values: &[Self], key: usize, out: &mut Vec<u8>) {
        for (index, value) in values.iter().enumerate() {
            if index > 0 {
                out.extend_from_slice(b", ");
            }
            value.append_json(key, out);
        }
    }

    /// The inverse of `append_json`, given the text of the item in each list.
    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self>;
}

impl<T: Encode> Listed for T {}

/// Appends `N` little-endian floats for each value. The output is resized first, so that the loop is a plain
/// copy.
fn append_binary_floats<T, const N: usize>(
    values: &[T],
    out: &mut Vec<u8>,
    floats: impl Fn(&T) -> [f64; N],
) -> io::Result<()> {
    let start = out.len();
    out.resize(start + values.len() * N * 8, 0);
    for (bytes, value) in out[start..].as_chunks_mut::<8>().0.as_chunks_mut::<N>().0.iter_mut().zip(values) {
        *bytes = floats(value).map(|float| (float + 0.0).to_le_bytes());
    }
    Ok(())
}

impl Encode for f64 {
    const KEYS: &[&str] = &["minors"];
    const COLUMNS: &[&str] = &["minor"];

    #[inline]
    fn append_json(&self, _: usize, out: &mut Vec<u8>) {
        self.append_cells(b"", out);
    }

    #[inline]
    fn append_cells(&self, _: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(zmij::Buffer::new().format(self + 0.0).as_bytes());
    }

    fn append_binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        append_binary_floats(values, out, |&value| [value])
    }

    fn append_json_list(values: &[Self], _: usize, out: &mut Vec<u8>) {
        // Only the logarithm of a zero probability is not finite.
        append_floats(values, out, |&value| value, "\"-inf\"");
    }

    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self> {
        text(0).parse().ok().filter(|value: &Self| value.is_finite())
    }
}

impl Encode for Complex64 {
    const KEYS: &[&str] = &["minors"];
    const COLUMNS: &[&str] = &["re", "im"];
    const IS_COMPLEX: bool = true;

    fn append_json(&self, _: usize, out: &mut Vec<u8>) {
        out.extend_from_slice(b"{\"re\": ");
        self.append_cells(b", \"im\": ", out);
        out.push(b'}');
    }

    fn append_cells(&self, separator: &[u8], out: &mut Vec<u8>) {
        self.re.append_json(0, out);
        out.extend_from_slice(separator);
        self.im.append_json(0, out);
    }

    fn append_binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        append_binary_floats(values, out, |value| [value.re, value.im])
    }

    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self> {
        #[derive(serde::Deserialize)]
        struct Parts {
            re: f64,
            im: f64,
        }
        serde_json::from_str(text(0)).ok().map(|Parts { re, im }| Self::new(re, im))
    }
}

impl Encode for Rational {
    const KEYS: &[&str] = &["minors"];
    const COLUMNS: &[&str] = &["minor"];

    fn append_json_list(values: &[Self], key: usize, out: &mut Vec<u8>) {
        for value in values {
            match safe_integer(value.numerator()).filter(|_| value.is_int()) {
                Some(short) => append_short_integer(short, out),
                None => value.append_json(key, out),
            }
            out.extend_from_slice(b", ");
        }
        out.truncate(out.len() - 2 * usize::from(!values.is_empty()));
    }

    fn append_json(&self, _: usize, out: &mut Vec<u8>) {
        if let Some(short) = safe_integer(self.numerator()).filter(|_| self.is_int()) {
            return append_integer(short, out);
        }
        out.push(b'"');
        self.append_cells(b"", out);
        out.push(b'"');
    }

    fn append_cells(&self, _: &[u8], out: &mut Vec<u8>) {
        match i128::try_from(self.numerator()) {
            Ok(integer) if self.is_int() => append_integer(integer, out),
            _ => out.extend_from_slice(self.to_string().as_bytes()),
        }
    }

    fn append_binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        out.reserve(values.len() * size_of::<f64>());
        for value in values {
            out.extend_from_slice(&npy::nearest_float(value)?.to_le_bytes());
        }
        Ok(())
    }

    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self> {
        // An exact minor may have more digits than the parser of input files allows.
        parse_fraction(text(0).trim_matches('"'))
    }
}

/// JSON has no −∞, so the logarithm of zero is written as `null`.
fn append_log_abs(log_abs: f64, out: &mut Vec<u8>) {
    if log_abs.is_finite() { log_abs.append_json(0, out) } else { out.extend_from_slice(b"null") }
}

fn log_abs_from_json(text: &str) -> Option<f64> {
    if text == "null" { Some(f64::NEG_INFINITY) } else { f64::from_json(|_| text) }
}

impl Encode for SignedLog<Sign> {
    const KEYS: &[&str] = &["signs", "log_abs"];
    const COLUMNS: &[&str] = &["sign", "log_abs"];

    fn append_json(&self, key: usize, out: &mut Vec<u8>) {
        if key == 0 { append_integer(self.sign as i8, out) } else { append_log_abs(self.log_abs, out) }
    }

    fn append_cells(&self, separator: &[u8], out: &mut Vec<u8>) {
        self.append_json(0, out);
        out.extend_from_slice(separator);
        self.log_abs.append_cells(separator, out);
    }

    fn append_binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        append_binary_floats(values, out, |value| [f64::from(value.sign as i8), value.log_abs])
    }

    fn append_json_list(values: &[Self], key: usize, out: &mut Vec<u8>) {
        if key == 1 {
            return append_floats(values, out, |value| value.log_abs, "null");
        }
        for value in values {
            // Four bytes are always written and a spare one is dropped, which avoids a branch on the sign.
            let end = out.len() + 3 + usize::from(value.sign == Sign::Negative);
            out.extend_from_slice([b"-1, ", b"0,  ", b"1,  "][(value.sign as i8 + 1) as usize]);
            out.truncate(end);
        }
        out.truncate(out.len() - 2 * usize::from(!values.is_empty()));
    }

    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self> {
        Some(Self { sign: Sign::of(&f64::from_json(&text)?), log_abs: log_abs_from_json(text(1))? })
    }
}

impl Encode for SignedLog<Complex64> {
    const KEYS: &[&str] = &["signs", "log_abs"];
    const COLUMNS: &[&str] = &["sign_re", "sign_im", "log_abs"];
    const IS_COMPLEX: bool = true;

    fn append_json(&self, key: usize, out: &mut Vec<u8>) {
        if key == 0 { self.sign.append_json(0, out) } else { append_log_abs(self.log_abs, out) }
    }

    fn append_cells(&self, separator: &[u8], out: &mut Vec<u8>) {
        self.sign.append_cells(separator, out);
        out.extend_from_slice(separator);
        self.log_abs.append_cells(separator, out);
    }

    fn append_binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        append_binary_floats(values, out, |value| [value.sign.re, value.sign.im, value.log_abs, 0.0])
    }

    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self> {
        Some(Self { sign: Complex64::from_json(&text)?, log_abs: log_abs_from_json(text(1))? })
    }
}
