//! Results as tables: aligned for people, or as CSV.

use std::io::{self, Write};

use serde_json::{Map, Value};

use super::json::is_complex;

use crate::labels::defused;

type Members = Map<String, Value>;
type Table = Vec<Vec<String>>;

/// Keys whose lists are sets of indices.
const SUBSETS: [&str; 7] = ["subset", "pair", "rows", "cols", "within", "needs", "doubtful"];

fn cell(key: &str, value: &Value) -> String {
    let joined = |items: &[Value], between: &str| {
        items.iter().map(|item| cell(key, item)).collect::<Vec<_>>().join(between)
    };
    match value {
        Value::String(text) => text.replace(char::is_control, " "),
        Value::Array(items)
            if SUBSETS.contains(&key)
                && items.iter().all(Value::is_number)
                && items.is_sorted_by_key(Value::as_u64) =>
        {
            format!("{{{}}}", joined(items, ","))
        }
        Value::Array(items) => joined(items, ", "),
        _ if is_complex(value) => format!("{}+{}i", value["re"], value["im"]).replace("+-", "-"),
        _ => value.to_string(),
    }
}

/// The rows of a matrix.
fn grid(key: &str, value: &Value) -> Option<Table> {
    let rows = value.as_array().filter(|rows| !rows.is_empty() && !SUBSETS.contains(&key))?;
    rows.iter().map(|row| Some(row.as_array()?.iter().map(|entry| cell("", entry)).collect())).collect()
}

/// Each key below `members`, with its path joined by underscores.
fn flatten<'a>(path: &str, members: &'a Members, flat: &mut Vec<(String, &'a str, &'a Value)>) {
    for (key, value) in members {
        match value {
            Value::Object(inner) if !is_complex(value) => flatten(&format!("{path}{key}_"), inner, flat),
            _ => flat.push((format!("{path}{key}"), key, value)),
        }
    }
}

fn flattened(members: &Members) -> Vec<(String, &str, &Value)> {
    let mut flat = Vec::new();
    flatten("", members, &mut flat);
    flat
}

/// A list of records, below a header row.
fn records(value: &Value) -> Option<Table> {
    let records: Vec<&Members> = value
        .as_array()?
        .iter()
        .map(|item| item.as_object().filter(|_| !is_complex(item)))
        .collect::<Option<_>>()?;
    let mut table = Table::new();
    for record in records {
        let mut flat = flattened(record);
        // A list of records at its end gives a record one row for each of those.
        let inner = flat.last().and_then(|(.., value)| self::records(value));
        flat.truncate(flat.len() - usize::from(inner.is_some()));
        let inner = inner.unwrap_or_else(|| vec![Vec::new(); 2]);
        if table.is_empty() {
            table.push(flat.iter().map(|(path, ..)| path).chain(&inner[0]).cloned().collect());
        }
        let cells =
            flat.iter().map(
                |&(_, key, value)| if key == "names" { defused(&cell(key, value)) } else { cell(key, value) },
            );
        table.extend(inner[1..].iter().map(|rest| cells.clone().chain(rest.iter().cloned()).collect()));
    }
    (!table.is_empty()).then_some(table)
}

fn labels(members: &Members) -> Option<Vec<String>> {
    Some(members.get("labels")?.as_array()?.iter().map(|label| cell("", label)).collect())
}

fn aligned(out: &mut impl Write, table: &Table) -> io::Result<()> {
    let width = |column: usize| {
        table.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..table.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    for row in table {
        for (cell, width) in row.iter().zip(&widths) {
            write!(out, "  {}{cell}", " ".repeat(width - cell.chars().count()))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

pub(super) fn text(out: &mut impl Write, members: &Members) -> io::Result<()> {
    for (path, key, value) in flattened(members) {
        let name = path.replace('_', " ");
        if key == "notes" {
            value
                .as_array()
                .into_iter()
                .flatten()
                .try_for_each(|note| writeln!(out, "note: {}", cell(key, note)))?;
        } else if let Some(lines) = value.as_array().filter(|_| key == "diagram") {
            writeln!(out, "{name}:")?;
            lines.iter().try_for_each(|line| writeln!(out, "  {}", cell(key, line)))?;
        } else if let Some(corners) = value.as_array().filter(|_| key == "corners") {
            for (number, corner) in (1..).zip(corners.iter().filter_map(|corner| grid(key, corner))) {
                writeln!(out, "corner {number}:")?;
                aligned(out, &corner)?;
            }
        } else if let Some(witnesses) = value.as_array().filter(|_| key == "witnesses") {
            for (number, witness) in (1..).zip(witnesses.iter().filter_map(Value::as_object)) {
                writeln!(out, "witness {number}:")?;
                text(out, witness)?;
            }
        } else if let Some(table) = records(value).or_else(|| grid(key, value)) {
            writeln!(out, "{name}:")?;
            aligned(out, &table)?;
        } else {
            writeln!(out, "{name}: {}", cell(key, value))?;
        }
    }
    Ok(())
}

/// The text form as lines that readers skip.
pub(super) fn comments(out: &mut impl Write, members: &Members) -> io::Result<()> {
    let mut lines = Vec::new();
    text(&mut lines, members)?;
    String::from_utf8_lossy(&lines).lines().try_for_each(|line| writeln!(out, "# {line}"))
}

pub(super) fn in_quotes(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}

/// A cell with any common separator goes in quotes, since a spreadsheet may split at another than the comma.
fn write_csv_row(out: &mut impl Write, row: &[String]) -> io::Result<()> {
    let needs_quotes =
        |cell: &str| cell.contains([',', ';', '\t', '"']) || (cell.is_empty() && row.len() == 1);
    let cells: Vec<String> =
        row.iter().map(|cell| if needs_quotes(cell) { in_quotes(cell) } else { cell.clone() }).collect();
    writeln!(out, "{}", cells.join(","))
}

/// In CSV a subset is `1 2`, as in a list of minors.
fn with_bare_subsets(mut table: Table) -> Table {
    for cell in table.iter_mut().flatten() {
        let inside = cell.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        if let Some(members) =
            inside.filter(|inside| inside.bytes().all(|byte| byte.is_ascii_digit() || byte == b','))
        {
            *cell = members.replace(',', " ");
        }
    }
    table
}

/// Writes a matrix below its labels. Unless those are plain words or integers, they all go in quotes.
/// Integers would pass for a row, so they also go down the side, below an empty corner.
fn write_csv_matrix(out: &mut impl Write, mut rows: Table, labels: Option<Vec<String>>) -> io::Result<()> {
    if let Some(labels) = labels {
        let has_side = rows.len() == labels.len() && labels.len() > 1;
        let is_integer = |label: &String| has_side && label.parse::<u64>().is_ok();
        let header: Vec<String> = labels.iter().map(|label| defused(label)).collect();
        if header.iter().all(|cell| crate::read::is_plain_word(cell)) {
            write_csv_row(out, &header)?;
        } else if labels.iter().all(is_integer) {
            rows.iter_mut().zip(&labels).for_each(|(row, label)| row.insert(0, label.clone()));
            write_csv_row(out, &[&[String::new()], &labels[..]].concat())?;
        } else {
            let quoted: Vec<String> = header.iter().map(|cell| in_quotes(cell)).collect();
            writeln!(out, "{}", quoted.join(","))?;
        }
    }
    rows.iter().try_for_each(|row| write_csv_row(out, row))
}

fn keys_and_values(members: &Members) -> Table {
    let row = |(path, key, value): (String, &str, &Value)| {
        let text = cell(key, value);
        vec![path, if matches!(key, "labels" | "names") { defused(&text) } else { text }]
    };
    let pairs = flattened(members).into_iter().filter(|(_, key, _)| *key != "notes").map(row);
    std::iter::once(vec!["key".into(), "value".into()]).chain(pairs).collect()
}

pub(super) fn csv(out: &mut impl Write, members: &Members) -> io::Result<()> {
    if let Some(rows) = super::main_matrix(members).and_then(|matrix| grid("matrix", matrix)) {
        return write_csv_matrix(out, rows, labels(members));
    }
    let table = members.values().find_map(records).unwrap_or_else(|| keys_and_values(members));
    with_bare_subsets(table).iter().try_for_each(|row| write_csv_row(out, row))
}
