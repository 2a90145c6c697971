//! Numbers as text, at the speed that long lists need.

#[inline]
pub(super) fn integer(value: impl itoa::Integer, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// Writes a word of eight digits and drops its leading zeros, with no branch on the sign or the length.
#[inline]
pub(super) fn few_digits(value: i64, out: &mut Vec<u8>) {
    let size @ 0..100_000_000 = value.unsigned_abs() else { return integer(value, out) };
    // Each step splits every field of the word in two; the first digit ends up in the lowest byte.
    let halves = (size / 10_000) | ((size % 10_000) << 32);
    let hundreds = ((halves * 10_486) >> 20) & 0x7f_0000_007f;
    let pairs = hundreds | ((halves - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0xf_000f_000f_000f;
    let digits = tens | ((pairs - 10 * tens) << 8);
    let (zeros, start) =
        ((digits | 1 << 56).trailing_zeros() as usize / 8, out.len() + usize::from(value < 0));
    out.push(b'-');
    out.truncate(start);
    out.extend_from_slice(&((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes());
    out.truncate(start + 8 - zeros);
}

/// A text that is copied right after it was made waits for the stores that made it, so eight are made first.
pub(super) fn joined_floats<T>(values: &[T], out: &mut Vec<u8>, float: impl Fn(&T) -> f64, not_finite: &str) {
    let mut buffers: [_; 8] = std::array::from_fn(|_| zmij::Buffer::new());
    for (run, values) in values.chunks(buffers.len()).enumerate() {
        let mut texts = [""; 8];
        for ((text, buffer), float) in texts.iter_mut().zip(&mut buffers).zip(values.iter().map(&float)) {
            *text = if float.is_finite() { buffer.format_finite(float + 0.0) } else { not_finite };
        }
        for (place, text) in texts[..values.len()].iter().enumerate() {
            if run + place > 0 {
                out.extend_from_slice(b", ");
            }
            out.extend_from_slice(text.as_bytes());
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn few_digits_are_those_of_the_standard_library() {
        let around_powers = (0..11).flat_map(|power| [-1, 0, 1].map(|step| 10_i64.pow(power) + step));
        for value in (0..100_000_000).step_by(997).chain(around_powers).flat_map(|value| [value, -value]) {
            let mut out = b"x".to_vec();
            super::few_digits(value, &mut out);
            assert_eq!(out, format!("x{value}").as_bytes());
        }
    }
}
