//! Fast formatting of numbers, which takes most of the time in writing a long list as text.

#[inline]
pub(super) fn append_integer(value: impl itoa::Integer, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// As [`append_integer`], but faster for up to eight digits. It computes all eight in the bytes of one `u64`
/// and drops the leading zeros, with no branch on the sign or the length, which are unpredictable in a list
/// of minors.
#[inline]
pub(super) fn append_short_integer(value: i64, out: &mut Vec<u8>) {
    let magnitude @ 0..100_000_000 = value.unsigned_abs() else { return append_integer(value, out) };
    // Each step splits every field of the word in two, and the first digit ends up in the lowest byte. Below
    // 10⁴, (x·10486) >> 20 equals x / 100. Below 100, (x·103) >> 10 equals x / 10.
    let halves = (magnitude / 10_000) | ((magnitude % 10_000) << 32);
    let hundreds = ((halves * 10_486) >> 20) & 0x7f_0000_007f;
    let pairs = hundreds | ((halves - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0xf_000f_000f_000f;
    let digits = tens | ((pairs - 10 * tens) << 8);
    // The last digit is kept even if it is zero. The minus sign is always pushed, and removed if it is not
    // needed.
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    let start = out.len() + usize::from(value < 0);
    out.push(b'-');
    out.truncate(start);
    out.extend_from_slice(&((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes());
    out.truncate(start + 8 - zeros);
}

/// Appends `float` of each value, separated by `, `, with the text `not_finite` for any that is not finite.
///
/// Eight are formatted before any is copied, because copying bytes right after they were stored one by one
/// defeats the processor's store forwarding and stalls it.
pub(super) fn append_floats<T>(values: &[T], out: &mut Vec<u8>, float: impl Fn(&T) -> f64, not_finite: &str) {
    let mut buffers: [_; 8] = std::array::from_fn(|_| zmij::Buffer::new());
    for (batch, values) in values.chunks(buffers.len()).enumerate() {
        let mut texts = [""; 8];
        for ((text, buffer), float) in texts.iter_mut().zip(&mut buffers).zip(values.iter().map(&float)) {
            *text = if float.is_finite() { buffer.format_finite(float + 0.0) } else { not_finite };
        }
        for (index, text) in texts[..values.len()].iter().enumerate() {
            if batch + index > 0 {
                out.extend_from_slice(b", ");
            }
            out.extend_from_slice(text.as_bytes());
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn short_integers_match_the_standard_library() {
        let around_powers = (0..11).flat_map(|power| [-1, 0, 1].map(|step| 10_i64.pow(power) + step));
        for value in (0..100_000_000).step_by(997).chain(around_powers).flat_map(|value| [value, -value]) {
            let mut out = b"x".to_vec();
            super::append_short_integer(value, &mut out);
            assert_eq!(out, format!("x{value}").as_bytes());
        }
    }
}
