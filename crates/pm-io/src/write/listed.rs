//! One minor as bytes, in each format.

use std::io;

use pm_types::{Complex64, Rational, Sign, SignedLog, parse_fraction};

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
    fn binary(&self, out: &mut Vec<u8>) -> io::Result<()>;
    /// The value for which `json` wrote these texts, one for each key.
    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self>;
}

impl<T: Cells> Listed for T {}

#[inline]
pub(super) fn integer(value: impl itoa::Integer, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

impl Cells for f64 {
    const KEYS: &[&str] = &["minors"];
    const COLUMNS: &[&str] = &["minor"];

    #[inline]
    fn json(&self, _: usize, out: &mut Vec<u8>) {
        if self.is_finite() { self.cells(b"", out) } else { out.extend(format!("\"{self}\"").bytes()) }
    }

    #[inline]
    fn cells(&self, _: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(zmij::Buffer::new().format(self + 0.0).as_bytes());
    }

    #[inline]
    fn binary(&self, out: &mut Vec<u8>) -> io::Result<()> {
        out.extend_from_slice(&(self + 0.0).to_le_bytes());
        Ok(())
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

    #[inline]
    fn binary(&self, out: &mut Vec<u8>) -> io::Result<()> {
        self.re.binary(out).and(self.im.binary(out))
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

    fn binary(&self, out: &mut Vec<u8>) -> io::Result<()> {
        npy::nearest_float(self)?.binary(out)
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

    fn binary(&self, out: &mut Vec<u8>) -> io::Result<()> {
        f64::from(self.sign as i8).binary(out).and(self.log_abs.binary(out))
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

    fn binary(&self, out: &mut Vec<u8>) -> io::Result<()> {
        self.sign.binary(out).and(Complex64::from(self.log_abs).binary(out))
    }

    fn from_json<'a>(text: impl Fn(usize) -> &'a str) -> Option<Self> {
        Some(Self { sign: Complex64::from_json(&text)?, log_abs: log_abs_from_json(text(1))? })
    }
}
