//! JSON that is laid out for reading, with a line for each key, each row of a matrix and each record.

use std::io::{self, Write};

use serde_json::Value;

use super::members::{Members, is_complex};

/// The keys of the lists of strings that get a line for each string.
const LISTS_OF_LINES: [&str; 3] = ["notes", "diagram", "partial_summary"];

/// Writes an object without its closing brace, so that the caller can append members. `depth` is its level
/// of indentation.
pub(super) fn open_object(out: &mut dyn Write, members: &Members, depth: usize) -> io::Result<()> {
    out.write_all(b"{")?;
    for (index, (key, value)) in members.iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        new_line(out, depth + 1)?;
        write!(out, "{}: ", Value::from(key.as_str()))?;
        match value {
            Value::Array(items) if LISTS_OF_LINES.contains(&key.as_str()) && !items.is_empty() => {
                write_on_lines(out, items, depth + 1)?
            }
            _ => write_value(out, value, depth + 1)?,
        }
    }
    Ok(())
}

fn new_line(out: &mut dyn Write, depth: usize) -> io::Result<()> {
    write!(out, "\n{:width$}", "", width = 2 * depth)
}

/// Whether the value is a list of lists or of records, or contains one.
fn needs_several_lines(value: &Value) -> bool {
    match value {
        Value::Array(items) => {
            items.iter().any(|item| item.is_array() || (item.is_object() && !is_complex(item)))
        }
        Value::Object(members) => members.values().any(needs_several_lines),
        _ => false,
    }
}

fn write_value(out: &mut dyn Write, value: &Value, depth: usize) -> io::Result<()> {
    match value {
        Value::Array(items) if needs_several_lines(value) => write_on_lines(out, items, depth),
        Value::Object(members) if needs_several_lines(value) => {
            open_object(out, members, depth)?;
            new_line(out, depth)?;
            out.write_all(b"}")
        }
        _ => {
            // The many small writes of a line go to a buffer, which avoids a dynamic call for each.
            let mut line = Vec::new();
            append_inline(&mut line, value)?;
            out.write_all(&line)
        }
    }
}

/// Writes a list that is not empty, with a line for each item.
fn write_on_lines(out: &mut dyn Write, items: &[Value], depth: usize) -> io::Result<()> {
    for (index, item) in items.iter().enumerate() {
        out.write_all(if index == 0 { b"[" } else { b"," })?;
        new_line(out, depth + 1)?;
        write_value(out, item, depth + 1)?;
    }
    new_line(out, depth)?;
    out.write_all(b"]")
}

fn append_inline(line: &mut Vec<u8>, value: &Value) -> io::Result<()> {
    let comma = |index: usize| if index == 0 { "" } else { ", " };
    match value {
        Value::Array(items) => {
            line.push(b'[');
            for (index, item) in items.iter().enumerate() {
                line.extend_from_slice(comma(index).as_bytes());
                append_inline(line, item)?;
            }
            line.push(b']');
        }
        Value::Object(members) => {
            line.push(b'{');
            for (index, (key, item)) in members.iter().enumerate() {
                write!(line, "{}{}: ", comma(index), Value::from(key.as_str()))?;
                append_inline(line, item)?;
            }
            line.push(b'}');
        }
        scalar => serde_json::to_writer(line, scalar)?,
    }
    Ok(())
}
