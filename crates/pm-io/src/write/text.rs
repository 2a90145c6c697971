//! The text format: a line `key: value` for each member of a result, with matrices and records as aligned
//! tables.

use std::io::{self, Write};

use serde_json::Value;

use super::cells::{self, Leaf, Table, cell};
use super::members::Members;

pub(super) fn write(out: &mut dyn Write, members: &Members) -> io::Result<()> {
    for Leaf { path, key, value } in cells::leaves(members) {
        let name = path.replace('_', " ");
        match (key, value.as_array()) {
            ("notes", notes) => {
                for note in notes.into_iter().flatten() {
                    writeln!(out, "note: {}", cell(key, note))?;
                }
            }
            ("diagram", Some(rows)) => {
                writeln!(out, "{name}:")?;
                for row in rows {
                    writeln!(out, "  {}", cell(key, row))?;
                }
            }
            ("corners", Some(corners)) => {
                for (number, corner) in
                    (1..).zip(corners.iter().filter_map(|corner| cells::matrix(key, corner)))
                {
                    writeln!(out, "corner {number}:")?;
                    write_aligned(out, &corner)?;
                }
            }
            ("witnesses", Some(witnesses)) => {
                for (number, witness) in (1..).zip(witnesses.iter().filter_map(Value::as_object)) {
                    writeln!(out, "witness {number}:")?;
                    write(out, witness)?;
                }
            }
            _ => match cells::records(value).or_else(|| cells::matrix(key, value)) {
                Some(table) => {
                    writeln!(out, "{name}:")?;
                    write_aligned(out, &table)?;
                }
                None => writeln!(out, "{name}: {}", cell(key, value))?,
            },
        }
    }
    Ok(())
}

/// Writes the members as comment lines, which the readers skip.
pub(super) fn write_as_comments(out: &mut dyn Write, members: &Members) -> io::Result<()> {
    let mut text = Vec::new();
    write(&mut text, members)?;
    String::from_utf8_lossy(&text).lines().try_for_each(|line| writeln!(out, "# {line}"))
}

/// Writes a table with its columns aligned to the right.
fn write_aligned(out: &mut dyn Write, table: &Table) -> io::Result<()> {
    let mut widths = vec![0; table.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, cell) in table.iter().flat_map(|row| row.iter().enumerate()) {
        widths[column] = cell.chars().count().max(widths[column]);
    }
    for row in table {
        for (cell, width) in row.iter().zip(&widths) {
            // A formatter's own padding panics beyond 65,535 characters, which an exact number can exceed.
            write!(out, "  {}{cell}", " ".repeat(width - cell.chars().count()))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
