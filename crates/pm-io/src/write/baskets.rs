//! Sets of items, which are written one by one as they are sampled.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use super::digits::append_integer;
use super::format::Format;
use super::{csv, json, members, npy, text};
use crate::labels::escape_formula;

/// Writes the members of `head`, which CSV omits, and then each of the `sets` as the iterator yields it.
///
/// JSON lists the indices of each set, counted from 1, under the key `samples`. CSV and text have a line of
/// labels for each set, as [`BasketFile`](crate::read::BasketFile) reads them.
///
/// # Errors
/// If writing fails, the format is NPY, or a set has an index with no label.
///
/// ```
/// use pm_io::write::{Format, baskets};
///
/// let labels = ["tea".to_owned(), "oat milk".to_owned()];
/// let mut out = Vec::new();
/// baskets(&mut out, Format::Csv, &serde_json::json!({}), Some(&labels), [vec![0, 1], vec![]])?;
/// assert_eq!(out, b"tea,\"oat milk\"\n\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn baskets(
    out: &mut impl Write,
    format: Format,
    head: &impl Serialize,
    labels: Option<&[String]>,
    sets: impl IntoIterator<Item: std::ops::Deref<Target = [usize]>>,
) -> io::Result<()> {
    let mut writer = BasketWriter::begin(out, format, &serde_json::to_value(head)?, labels)?;
    for set in sets {
        writer.write(&set)?;
    }
    writer.end()
}

struct BasketWriter<'a> {
    out: &'a mut dyn Write,
    format: Format,
    /// The cell for each item. Without these, an item is written as its index from 1.
    names: Option<Vec<String>>,
    is_first: bool,
    line: Vec<u8>,
}

impl<'a> BasketWriter<'a> {
    fn begin(
        out: &'a mut dyn Write,
        format: Format,
        head: &Value,
        labels: Option<&[String]>,
    ) -> io::Result<Self> {
        let members = members::of(head)?;
        match format {
            Format::Json => {
                json::open_object(out, members, 0)?;
                write!(out, "{}\n  \"samples\": [", if members.is_empty() { "" } else { "," })?;
            }
            Format::Text => text::write_as_comments(out, members)?,
            Format::Csv => {}
            Format::Npy => return Err(npy::no_array()),
        }
        let names = labels
            .filter(|_| format != Format::Json)
            .map(|labels| labels.iter().map(|label| cell(label)).collect());
        Ok(Self { out, format, names, is_first: true, line: Vec::new() })
    }

    fn write(&mut self, set: &[usize]) -> io::Result<()> {
        let is_json = self.format == Format::Json;
        let line = &mut self.line;
        line.clear();
        if is_json {
            line.extend_from_slice(if self.is_first { b"\n    [" } else { b",\n    [" });
        }
        self.is_first = false;
        for (index, &item) in set.iter().enumerate() {
            if index > 0 {
                line.extend_from_slice(if self.format == Format::Csv { b"," } else { b", " });
            }
            match &self.names {
                Some(names) => {
                    let name = names.get(item).filter(|name| !name.is_empty());
                    let name =
                        name.ok_or_else(|| io::Error::other(format!("item {} has no label", item + 1)))?;
                    line.extend_from_slice(name.as_bytes());
                    // Alone on its line, it would be read as a list that pandas has quoted.
                    if set.len() == 1 && name.starts_with("\"[") && name.contains(',') {
                        line.push(b',');
                    }
                }
                None => append_integer(item + 1, line),
            }
        }
        line.push(if is_json { b']' } else { b'\n' });
        self.out.write_all(line)
    }

    fn end(self) -> io::Result<()> {
        if self.format == Format::Json { self.out.write_all(b"\n  ]\n}\n") } else { Ok(()) }
    }
}

/// A label that could be taken for several items, or for a comment, is quoted. A blank one has no cell.
fn cell(label: &str) -> String {
    let name = escape_formula(&label.replace(char::is_control, " "));
    if name.trim().is_empty() {
        return String::new();
    }
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    if is_plain { name } else { csv::in_quotes(&name) }
}
