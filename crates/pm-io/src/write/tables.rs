//! Results as tables: aligned for people, or as CSV.

use std::io::{self, Write};

use serde_json::{Map, Value};

use super::json::is_complex;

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

/// A spreadsheet would run a cell that starts like a formula.
pub(super) fn defused(label: &str) -> String {
    if label.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{label}") } else { label.to_owned() }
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

/// Labels that are numbers would pass for a row, so they also go down the side, below an empty corner.
fn labelled(mut rows: Table, labels: Option<Vec<String>>) -> Table {
    let Some(labels) = labels else { return rows };
    let mut header: Vec<String> = labels.iter().map(|label| defused(label)).collect();
    if rows.len() == header.len() && header.iter().any(|label| label.parse::<f64>().is_ok()) {
        rows.iter_mut().zip(&header).for_each(|(row, label)| row.insert(0, label.clone()));
        header.insert(0, String::new());
    }
    rows.insert(0, header);
    rows
}

pub(super) fn csv(out: &mut impl Write, members: &Members) -> io::Result<()> {
    let matrix = super::main_matrix(members).and_then(|matrix| grid("matrix", matrix));
    let matrix = matrix.map(|rows| labelled(rows, labels(members)));
    let table: Table =
        matrix.or_else(|| members.values().find_map(records).map(with_bare_subsets)).unwrap_or_else(|| {
            let pairs = flattened(members).into_iter().filter(|(_, key, _)| *key != "notes").map(
                |(path, key, value)| {
                    vec![
                        path,
                        if matches!(key, "labels" | "names") {
                            defused(&cell(key, value))
                        } else {
                            cell(key, value)
                        },
                    ]
                },
            );
            with_bare_subsets(std::iter::once(vec!["key".into(), "value".into()]).chain(pairs).collect())
        });
    let mut writer = csv::Writer::from_writer(Vec::new());
    table.iter().try_for_each(|row| writer.write_record(row))?;
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}
