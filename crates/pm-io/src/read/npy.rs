//! NumPy's NPY format, versions 1.0 to 3.0.

use std::io::Read;

use ndarray_npy::npy::header::Header;

use super::error::{Fault, excerpt};
use super::number::Number;
use super::{Content, MatrixInput, MinorsInput, Wanted, check_dense_size};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy itself reads no longer header unless it is told to.
const LONGEST_HEADER: usize = 10_000;

/// The header at the start of `file`, and its length in bytes.
pub(crate) fn header(file: impl Read) -> Result<(Header, usize), Fault> {
    let mut start = Vec::new();
    file.take(LONGEST_HEADER as u64).read_to_end(&mut start).map_err(Fault::new)?;
    let len = match *start.strip_prefix(MAGIC).unwrap_or_default() {
        [1, _, low, high, ..] => 10 + usize::from(u16::from_le_bytes([low, high])),
        [2 | 3, _, low, high, 0, 0, ..] => 12 + usize::from(u16::from_le_bytes([low, high])),
        _ => return Err(Fault::new("expected an NPY file of version 1, 2 or 3")),
    };
    let mut bytes = start
        .get(..len)
        .ok_or_else(|| Fault::new("the NPY header is cut short, or longer than 10,000 bytes"))?;
    // The parser's time doubles with each level of nesting, and a plain array has two brackets.
    if bytes[10..].iter().filter(|byte| b"([{".contains(byte)).count() > 4 {
        return Err(Fault::new("this NPY file holds records; save a plain array of numbers"));
    }
    Ok((
        Header::from_reader(&mut bytes).map_err(|cause| {
            Fault::new(format!("the NPY header is not valid: {}", excerpt(&cause.to_string())))
        })?,
        len,
    ))
}

/// The type of an element, such as `<f8`.
struct Element {
    kind: char,
    size: usize,
    is_big_endian: bool,
}

impl Element {
    fn new(descriptor: &str) -> Option<Self> {
        let rest = descriptor.strip_prefix(['<', '>', '|', '='])?;
        let (kind, size) = (rest.chars().next()?, rest.get(1..)?.parse().ok()?);
        let is_known =
            matches!((kind, size), ('b', 1) | ('i' | 'u', 1 | 2 | 4 | 8) | ('f', 2 | 4 | 8) | ('c', 8 | 16));
        let is_big_endian =
            descriptor.starts_with('>') || (descriptor.starts_with('=') && cfg!(target_endian = "big"));
        is_known.then_some(Self { kind, size, is_big_endian })
    }

    #[inline(always)]
    fn bits(&self, bytes: &[u8]) -> u64 {
        if let (Ok(whole), false) = (bytes.try_into(), self.is_big_endian) {
            return u64::from_le_bytes(whole);
        }
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
    }

    #[inline(always)]
    fn float(&self, bytes: &[u8]) -> Option<Number> {
        let bits = self.bits(bytes);
        Number::of_float(match bytes.len() {
            2 => half(bits),
            4 => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        })
    }

    /// `None` for NaN and the infinities.
    #[inline(always)]
    fn number(&self, bytes: &[u8]) -> Option<Number> {
        let spare = 64 - 8 * self.size.min(8);
        match self.kind {
            'f' => self.float(bytes),
            'c' => Some(Number::complex(
                self.float(&bytes[..self.size / 2])?,
                self.float(&bytes[self.size / 2..])?,
            )),
            'i' => {
                Number::parse(itoa::Buffer::new().format((self.bits(bytes) << spare) as i64 >> spare)).ok()
            }
            _ => Number::parse(itoa::Buffer::new().format(self.bits(bytes))).ok(),
        }
    }
}

/// A float of 16 bits: a sign, 5 bits of exponent and 10 of fraction.
fn half(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64);
    let size = match exponent {
        0 => fraction * 2_f64.powi(-24),
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}

pub(super) fn read(bytes: &[u8], wanted: Wanted) -> Result<Content, Fault> {
    if bytes.ends_with(crate::shard::NPY_MARK) {
        return Err(Fault::lone_shard());
    }
    let (header, start) = header(bytes)?;
    let element = header.type_descriptor.as_string().and_then(|descriptor| Element::new(descriptor)).ok_or_else(|| {
        let found = excerpt(&header.type_descriptor.to_string());
        Fault::new(format!("expected integers, or real or complex floats of double precision at most, found the type {found}"))
    })?;
    let (rows, cols) = match header.shape[..] {
        [] => (1, 1),
        [len] => (1, len),
        [rows, cols] => (rows, cols),
        _ => {
            return Err(Fault::new(format!(
                "expected a matrix or a list, found an array with {} axes",
                header.shape.len()
            )));
        }
    };
    check_dense_size(rows, cols).map_err(Fault::new)?;
    let (data, expected) = (&bytes[start..], rows * cols * element.size);
    if data.len() != expected {
        return Err(Fault::new(format!(
            "the header promises {expected} bytes of values, but there are {}",
            data.len()
        )));
    }
    let mut entries = Vec::with_capacity(rows * cols);
    let (row_step, col_step) = if header.layout.is_fortran() { (1, rows) } else { (cols, 1) };
    for row in 0..rows {
        for col in 0..cols {
            let bytes = &data[(row * row_step + col * col_step) * element.size..][..element.size];
            let entry = element
                .number(bytes)
                .ok_or_else(|| Fault::new(pm_types::InputError::NotFinite { row, col }))?;
            entries.push(entry);
        }
    }
    if header.shape.len() == 1 && wanted.takes_minors() {
        return MinorsInput::new(entries, None, None, wanted).map(Content::Minors);
    }
    MatrixInput::new(rows, cols, entries)?.into_content(wanted)
}
