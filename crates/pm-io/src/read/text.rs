//! From bytes to text with plain line ends.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Fault;

pub(super) const NOT_TEXT: &str = "this is not text, or not in UTF-8, UTF-16 or Windows-1252";
pub(super) const NOT_UTF8: &str = "The file is not UTF-8, so its names were read as Windows-1252.";

pub(super) fn not_as_it_starts(encoding: &'static Encoding) -> String {
    format!("it starts as {} text but does not go on so", encoding.name())
}

/// The encoding that the first bytes show, and the length of its mark.
pub(super) fn marked_encoding(bytes: &[u8]) -> Result<Option<(&'static Encoding, usize)>, Fault> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Fault::new(
            "this is a workbook or an archive; save the sheet as CSV, or the array as NPY",
        ));
    }
    Ok(Encoding::for_bom(bytes).or(match bytes[..] {
        [1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    }))
}

pub(super) fn decode(bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String, Fault> {
    let mut text = match marked_encoding(&bytes)? {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| Fault::new(not_as_it_starts(encoding)))?
            .into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|not_utf8| {
            notes.push(NOT_UTF8.into());
            WINDOWS_1252.decode_without_bom_handling(not_utf8.as_bytes()).0.into_owned()
        }),
    };
    if text.contains('\0') {
        return Err(Fault::new(NOT_TEXT));
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // A Markdown fence becomes empty lines, so that the others keep their numbers.
    if text.trim_start().starts_with("```") {
        text = text
            .split('\n')
            .map(|line| if line.trim_start().starts_with("```") { "" } else { line })
            .collect::<Vec<_>>()
            .join("\n");
    }
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\x1a', '\n']).len());
    if text.trim().is_empty() { Err(Fault::new("there is nothing in it")) } else { Ok(text) }
}
