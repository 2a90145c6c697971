//! Reading the values of an NPY file. [`crate::npy`] describes the format.

use pm_types::InputError;

use super::content::Content;
use super::error::Fault;
use super::matrix::MatrixInput;
use super::minors::MinorsInput;
use super::number::InputNumber;
use super::options::Wanted;
use super::shape::check_dense_size;
use crate::message::excerpt;
use crate::npy::{Header, SHARD_MARK};

/// The type of an element, parsed from a string such as `<f8`.
struct Dtype {
    /// `b` for booleans, `i` and `u` for signed and unsigned integers, `f` and `c` for real and complex
    /// floats.
    kind: char,
    /// In bytes.
    size: usize,
    is_big_endian: bool,
}

impl Dtype {
    /// `None` for a type that is not supported.
    fn parse(text: &str) -> Option<Self> {
        let rest = text.strip_prefix(['<', '>', '|', '='])?;
        let kind = rest.chars().next()?;
        let size = rest.get(1..)?.parse().ok()?;
        let is_supported =
            matches!((kind, size), ('b', 1) | ('i' | 'u', 1 | 2 | 4 | 8) | ('f', 2 | 4 | 8) | ('c', 8 | 16));
        let is_big_endian = text.starts_with('>') || (text.starts_with('=') && cfg!(target_endian = "big"));
        is_supported.then_some(Self { kind, size, is_big_endian })
    }

    /// Up to 8 bytes as an unsigned integer.
    #[inline(always)]
    fn bits(&self, bytes: &[u8]) -> u64 {
        if !self.is_big_endian
            && let Ok(word) = bytes.try_into()
        {
            return u64::from_le_bytes(word);
        }
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }

    #[inline(always)]
    fn float(&self, bytes: &[u8]) -> Option<InputNumber> {
        let bits = self.bits(bytes);
        InputNumber::from_float(match bytes.len() {
            2 => half_precision(bits),
            4 => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        })
    }

    /// The element that `bytes` encode, or `None` if it is NaN or infinite.
    #[inline(always)]
    fn decode(&self, bytes: &[u8]) -> Option<InputNumber> {
        match self.kind {
            'f' => self.float(bytes),
            'c' => {
                let (re, im) = bytes.split_at(self.size / 2);
                Some(InputNumber::complex(self.float(re)?, self.float(im)?))
            }
            'i' => {
                let unused_bits = 64 - 8 * self.size;
                let sign_extended = (self.bits(bytes) << unused_bits) as i64 >> unused_bits;
                InputNumber::parse(itoa::Buffer::new().format(sign_extended)).ok()
            }
            _ => InputNumber::parse(itoa::Buffer::new().format(self.bits(bytes))).ok(),
        }
    }
}

/// Decodes IEEE 754 binary16: a sign, 5 bits of exponent with bias 15, and 10 bits of fraction. An infinity
/// becomes NaN, since both are refused.
fn half_precision(bits: u64) -> f64 {
    let exponent = (bits >> 10 & 31) as i32;
    let fraction = (bits & 1023) as f64;
    let magnitude = match exponent {
        0 => fraction * 2_f64.powi(-24),
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}

pub(super) fn read(file: &[u8], wanted: Wanted) -> Result<Content, Fault> {
    if file.ends_with(SHARD_MARK) {
        return Err(Fault::unmerged_shard());
    }
    let header = Header::parse(file).map_err(Fault::new)?;
    let Some(dtype) = Dtype::parse(&header.dtype) else {
        let found = excerpt(&format!("'{}'", header.dtype));
        return Err(Fault::new(format!(
            "expected integers, or real or complex floats of double precision at most, found the type {found}"
        )));
    };
    let axes = header.shape.len();
    let (rows, cols) = match header.shape[..] {
        [] => (1, 1),
        [len] => (1, len),
        [rows, cols] => (rows, cols),
        _ => return Err(Fault::new(format!("expected a matrix or a list, found an array with {axes} axes"))),
    };
    check_dense_size(rows, cols).map_err(Fault::new)?;
    let data = &file[header.data_start..];
    let expected = rows * cols * dtype.size;
    if data.len() != expected {
        return Err(Fault::new(format!(
            "the header promises {expected} bytes of values, but there are {}",
            data.len()
        )));
    }
    let mut entries = Vec::with_capacity(rows * cols);
    let (row_stride, col_stride) = if header.is_fortran_order { (1, rows) } else { (cols, 1) };
    for row in 0..rows {
        for col in 0..cols {
            let bytes = &data[(row * row_stride + col * col_stride) * dtype.size..][..dtype.size];
            entries.push(dtype.decode(bytes).ok_or_else(|| Fault::new(InputError::NotFinite { row, col }))?);
        }
    }
    if axes == 1 && wanted.accepts_list() {
        return MinorsInput::all(entries, None, wanted).map(Content::Minors);
    }
    Content::from_array(MatrixInput::new(rows, cols, entries)?, wanted)
}
