//! From bytes to text with plain line ends.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Fault;

pub(super) fn decode(bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String, Fault> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Fault::new(
            "this is a workbook or an archive; save the sheet as CSV, or the array as NPY",
        ));
    }
    let marked = Encoding::for_bom(&bytes).or(match bytes[..] {
        [1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let mut text = match marked {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                Fault::new(format!("it starts as {} text but does not go on so", encoding.name()))
            })?
            .into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|not_utf8| {
            notes.push("The file is not UTF-8, so its names were read as Windows-1252.".into());
            WINDOWS_1252.decode_without_bom_handling(not_utf8.as_bytes()).0.into_owned()
        }),
    };
    if text.contains('\0') {
        return Err(Fault::new("this is not text, or not in UTF-8, UTF-16 or Windows-1252"));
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
