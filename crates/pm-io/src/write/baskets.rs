//! Sets of items, written one by one.

use std::io::{self, Write};

use serde::Serialize;

use super::digits::integer;
use super::{Format, json, tables};
use crate::labels::defused;

/// Writes the members of `head`, and then each set as it comes. JSON lists indices under `samples`.
/// CSV and text have a line of labels for each set, as [`BasketFile`](crate::read::BasketFile) reads them.
///
/// # Errors
/// If writing fails, the format is NPY, or a set has an index with no label.
///
/// ```
/// use pm_io::write::{Format, baskets};
///
/// let (mut out, labels) = (Vec::new(), ["tea".to_owned(), "oat milk".to_owned()]);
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
    let (members, is_json) = (super::members(head)?, format == Format::Json);
    match format {
        Format::Json => {
            out.write_all(b"{")?;
            json::members(out, &members, 1)?;
            write!(out, "{}\n  \"samples\": [", if members.is_empty() { "" } else { "," })?;
        }
        Format::Text => tables::comments(out, &members)?,
        Format::Csv => {}
        Format::Npy => return Err(io::Error::other("NPY holds an array, and this result has none")),
    }
    let names: Option<Vec<String>> =
        labels.filter(|_| !is_json).map(|labels| labels.iter().map(|label| quoted(label)).collect());
    let mut line = Vec::new();
    for (place, set) in sets.into_iter().enumerate() {
        line.clear();
        if is_json {
            line.extend_from_slice(&b",\n    ["[usize::from(place == 0)..]);
        }
        for (place, &item) in set.iter().enumerate() {
            line.extend_from_slice(if place == 0 {
                b""
            } else if format == Format::Csv {
                b","
            } else {
                b", "
            });
            match &names {
                Some(names) => line
                    .extend(names.get(item).ok_or_else(|| io::Error::other("an item has no label"))?.bytes()),
                None => integer(item + 1, &mut line),
            }
        }
        line.push(if is_json { b']' } else { b'\n' });
        out.write_all(&line)?;
    }
    if is_json { out.write_all(b"\n  ]\n}\n") } else { Ok(()) }
}

/// A name that could be taken for several items, or for a comment, goes in quotes.
fn quoted(label: &str) -> String {
    let name = defused(&label.replace(char::is_control, " "));
    let is_plain = name.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter));
    if is_plain { name } else { tables::in_quotes(&name) }
}
