//! One minor as bytes, in each format.

use std::io;

use pm_types::{Complex64, Rational, Sign, SignedLog, parse_fraction};

use super::digits::{few_digits, integer, joined_floats};
use super::npy;
use super::numeral::short_integer;

/// A value that can be listed: a float, a fraction, or a [`SignedLog`] of one.
pub trait Listed: Cells {}

pub trait Cells: Sized {
    /// The JSON lists that a value is spread over, and the columns of a table.
    const KEYS: &[&str];
    const COLUMNS: &[&str];
    const IS_COMPLEX: bool = false;

    fn json(&self, key: usize, out: &mut Vec<u8>);
    fn cells(&self, separator: &[u8], out: &mut Vec<u8>);
    fn binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()>;

    /// The values with `, ` between them.
    fn joined_json(values: &[Self], key: usize, out: &mut Vec<u8>) {
        for (place, value) in values.iter().enumerate() {
            if place > 0 {
                out.extend_from_slice(b", ");
            }
            value.json(key, out);
        }
    }

    /// The value for which `json` wrote these texts, one for each key.
    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self>;
}

impl<T: Cells> Listed for T {}

/// Sizes the output once, so that the loop is a plain copy.
fn floats_binary<T, const N: usize>(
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

impl Cells for f64 {
    const KEYS: &[&str] = &["minors"];
    const COLUMNS: &[&str] = &["minor"];

    #[inline]
    fn json(&self, _: usize, out: &mut Vec<u8>) {
        self.cells(b"", out);
    }

    #[inline]
    fn cells(&self, _: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(zmij::Buffer::new().format(self + 0.0).as_bytes());
    }

    fn binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        floats_binary(values, out, |&value| [value])
    }

    fn joined_json(values: &[Self], _: usize, out: &mut Vec<u8>) {
        // Only the logarithm of a chance of zero is not finite.
        joined_floats(values, out, |&value| value, "\"-inf\"");
    }

    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self> {
        text(0).parse().ok().filter(|value: &Self| value.is_finite())
    }
}

impl Cells for Complex64 {
    const KEYS: &[&str] = &["minors"];
    const COLUMNS: &[&str] = &["re", "im"];
    const IS_COMPLEX: bool = true;

    fn json(&self, _: usize, out: &mut Vec<u8>) {
        out.extend_from_slice(b"{\"re\": ");
        self.cells(b", \"im\": ", out);
        out.push(b'}');
    }

    fn cells(&self, separator: &[u8], out: &mut Vec<u8>) {
        self.re.json(0, out);
        out.extend_from_slice(separator);
        self.im.json(0, out);
    }

    fn binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        floats_binary(values, out, |value| [value.re, value.im])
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

impl Cells for Rational {
    const KEYS: &[&str] = &["minors"];
    const COLUMNS: &[&str] = &["minor"];

    fn joined_json(values: &[Self], key: usize, out: &mut Vec<u8>) {
        for value in values {
            match short_integer(value.numerator()).filter(|_| value.is_int()) {
                Some(short) => few_digits(short, out),
                None => value.json(key, out),
            }
            out.extend_from_slice(b", ");
        }
        out.truncate(out.len() - 2 * usize::from(!values.is_empty()));
    }

    fn json(&self, _: usize, out: &mut Vec<u8>) {
        if let Some(short) = short_integer(self.numerator()).filter(|_| self.is_int()) {
            return integer(short, out);
        }
        out.push(b'"');
        self.cells(b"", out);
        out.push(b'"');
    }

    fn cells(&self, _: &[u8], out: &mut Vec<u8>) {
        match i128::try_from(self.numerator()) {
            Ok(whole) if self.is_int() => integer(whole, out),
            _ => out.extend_from_slice(self.to_string().as_bytes()),
        }
    }

    fn binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        f64::binary(&values.iter().map(npy::nearest_float).collect::<io::Result<Vec<f64>>>()?, out)
    }

    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self> {
        // An exact minor may be longer than the reader of matrices allows.
        parse_fraction(text(0).trim_matches('"'))
    }
}

/// JSON has no −∞, the logarithm of zero.
fn log_abs_json(log_abs: f64, out: &mut Vec<u8>) {
    if log_abs.is_finite() { log_abs.json(0, out) } else { out.extend_from_slice(b"null") }
}

fn log_abs_from_json(text: &str) -> Option<f64> {
    if text == "null" { Some(f64::NEG_INFINITY) } else { f64::from_json(|_| text) }
}

impl Cells for SignedLog<Sign> {
    const KEYS: &[&str] = &["signs", "log_abs"];
    const COLUMNS: &[&str] = &["sign", "log_abs"];

    fn json(&self, key: usize, out: &mut Vec<u8>) {
        if key == 0 { integer(self.sign as i8, out) } else { log_abs_json(self.log_abs, out) }
    }

    fn cells(&self, separator: &[u8], out: &mut Vec<u8>) {
        self.json(0, out);
        out.extend_from_slice(separator);
        self.log_abs.cells(separator, out);
    }

    fn binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        floats_binary(values, out, |value| [f64::from(value.sign as i8), value.log_abs])
    }

    fn joined_json(values: &[Self], key: usize, out: &mut Vec<u8>) {
        if key == 1 {
            return joined_floats(values, out, |value| value.log_abs, "null");
        }
        for value in values {
            // Four bytes are written and the spare one is dropped, which needs no branch on the sign.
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

impl Cells for SignedLog<Complex64> {
    const KEYS: &[&str] = &["signs", "log_abs"];
    const COLUMNS: &[&str] = &["sign_re", "sign_im", "log_abs"];
    const IS_COMPLEX: bool = true;

    fn json(&self, key: usize, out: &mut Vec<u8>) {
        if key == 0 { self.sign.json(0, out) } else { log_abs_json(self.log_abs, out) }
    }

    fn cells(&self, separator: &[u8], out: &mut Vec<u8>) {
        self.sign.cells(separator, out);
        out.extend_from_slice(separator);
        self.log_abs.cells(separator, out);
    }

    fn binary(values: &[Self], out: &mut Vec<u8>) -> io::Result<()> {
        floats_binary(values, out, |value| [value.sign.re, value.sign.im, value.log_abs, 0.0])
    }

    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self> {
        Some(Self { sign: Complex64::from_json(&text)?, log_abs: log_abs_from_json(text(1))? })
    }
}
