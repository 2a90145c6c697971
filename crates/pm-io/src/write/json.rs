//! JSON laid out for reading: a key a line, and a matrix row or a record a line.

use std::io::{self, Write};

use serde_json::{Map, Value};

fn new_line(out: &mut impl Write, depth: usize) -> io::Result<()> {
    write!(out, "\n{:width$}", "", width = 2 * depth)
}

pub(super) fn is_complex(value: &Value) -> bool {
    value
        .as_object()
        .is_some_and(|members| members.len() == 2 && members.contains_key("re") && members.contains_key("im"))
}

fn is_table(value: &Value) -> bool {
    match value {
        Value::Array(items) => {
            items.iter().any(|item| item.is_array() || (item.is_object() && !is_complex(item)))
        }
        Value::Object(members) => members.values().any(is_table),
        _ => false,
    }
}

/// The members of an object, without its braces.
pub(super) fn members(out: &mut impl Write, members: &Map<String, Value>, depth: usize) -> io::Result<()> {
    for (place, (key, value)) in members.iter().enumerate() {
        out.write_all(if place == 0 { b"" } else { b"," })?;
        new_line(out, depth)?;
        write!(out, "{}: ", Value::from(key.as_str()))?;
        match value {
            Value::Array(texts)
                if matches!(key.as_str(), "notes" | "diagram" | "partial_summary") && !texts.is_empty() =>
            {
                lines(out, texts, depth)?
            }
            _ => laid_out(out, value, depth)?,
        }
    }
    Ok(())
}

fn lines(out: &mut impl Write, items: &[Value], depth: usize) -> io::Result<()> {
    for (place, item) in items.iter().enumerate() {
        out.write_all(if place == 0 { b"[" } else { b"," })?;
        new_line(out, depth + 1)?;
        laid_out(out, item, depth + 1)?;
    }
    new_line(out, depth)?;
    out.write_all(b"]")
}

fn laid_out(out: &mut impl Write, value: &Value, depth: usize) -> io::Result<()> {
    match value {
        Value::Array(items) if is_table(value) => lines(out, items, depth),
        Value::Object(inner) if is_table(value) => {
            out.write_all(b"{")?;
            members(out, inner, depth + 1)?;
            new_line(out, depth)?;
            out.write_all(b"}")
        }
        _ => inline(out, value),
    }
}

fn inline(out: &mut impl Write, value: &Value) -> io::Result<()> {
    let comma = |place: usize| if place == 0 { "" } else { ", " };
    match value {
        Value::Array(items) => {
            out.write_all(b"[")?;
            for (place, item) in items.iter().enumerate() {
                out.write_all(comma(place).as_bytes())?;
                inline(out, item)?;
            }
            out.write_all(b"]")
        }
        Value::Object(members) => {
            out.write_all(b"{")?;
            for (place, (key, item)) in members.iter().enumerate() {
                write!(out, "{}{}: ", comma(place), Value::from(key.as_str()))?;
                inline(out, item)?;
            }
            out.write_all(b"}")
        }
        scalar => Ok(serde_json::to_writer(out, scalar)?),
    }
}
