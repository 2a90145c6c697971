//! The CSV format, which holds the main table of a result.

use std::io::{self, Write};

use serde_json::Value;

use super::cells::{self, Leaf, Table, cell};
use super::members::{Members, main_matrix};
use crate::labels::escape_formula;
use crate::read::is_plain_label;

pub(super) fn write(out: &mut dyn Write, members: &Members) -> io::Result<()> {
    let mut table;
    if let Some(matrix) = main_matrix(members).and_then(|matrix| cells::matrix("matrix", matrix)) {
        table = matrix;
        if let Some(Value::Array(labels)) = members.get("labels") {
            write_labels(out, labels, &mut table)?;
        }
    } else {
        table = members.values().find_map(cells::records).unwrap_or_else(|| keys_and_values(members));
        table.iter_mut().flatten().for_each(strip_subset_braces);
    }
    table.iter().try_for_each(|row| write_row(out, row))
}

pub(super) fn in_quotes(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}

/// A cell with any common separator is quoted, since a spreadsheet may split at another one than the comma.
fn write_row(out: &mut dyn Write, row: &[String]) -> io::Result<()> {
    let needs_quotes =
        |cell: &str| cell.contains([',', ';', '\t', '"']) || (cell.is_empty() && row.len() == 1);
    let cells: Vec<String> =
        row.iter().map(|cell| if needs_quotes(cell) { in_quotes(cell) } else { cell.clone() }).collect();
    writeln!(out, "{}", cells.join(","))
}

/// Writes the header of a matrix so that it reads back as a header. Plain words need nothing special.
/// Integers would pass for entries, so they are also put before the `rows`, below an empty corner. Other
/// labels are quoted.
fn write_labels(out: &mut dyn Write, labels: &[Value], rows: &mut Table) -> io::Result<()> {
    let labels: Vec<String> = labels.iter().map(|label| cell("", label)).collect();
    let header: Vec<String> = labels.iter().map(|label| escape_formula(label)).collect();
    let can_label_rows = rows.len() == labels.len() && labels.len() > 1;
    if header.iter().all(|cell| is_plain_label(cell)) {
        write_row(out, &header)
    } else if can_label_rows && labels.iter().all(|label| label.parse::<u64>().is_ok()) {
        for (row, label) in rows.iter_mut().zip(&labels) {
            row.insert(0, label.clone());
        }
        write_row(out, &[&[String::new()], &labels[..]].concat())
    } else {
        let quoted: Vec<String> = header.iter().map(|cell| in_quotes(cell)).collect();
        writeln!(out, "{}", quoted.join(","))
    }
}

fn keys_and_values(members: &Members) -> Table {
    let mut table = vec![vec!["key".into(), "value".into()]];
    for Leaf { path, key, value } in cells::leaves(members) {
        match key {
            "notes" => {}
            "labels" | "names" => table.push(vec![path, escape_formula(&cell(key, value))]),
            _ => table.push(vec![path, cell(key, value)]),
        }
    }
    table
}

/// Rewrites a subset `{1,2}` as `1 2`, which is how a list of minors has it in CSV.
fn strip_subset_braces(cell: &mut String) {
    if let Some(inside) = cell.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'))
        && inside.bytes().all(|byte| byte.is_ascii_digit() || byte == b',')
    {
        *cell = inside.replace(',', " ");
    }
}
