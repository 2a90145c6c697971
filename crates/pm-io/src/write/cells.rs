//! Turning the values of a result into cells and tables, for the text and CSV formats.

use serde_json::Value;

use super::members::{Members, is_complex};
use crate::labels::escape_formula;

pub(super) type Table = Vec<Vec<String>>;

/// The keys whose lists are sets of indices, which are written as `{1,3}`.
const SUBSET_KEYS: [&str; 7] = ["subset", "pair", "rows", "cols", "within", "needs", "doubtful"];

/// The value of `key` as one cell.
pub(super) fn cell(key: &str, value: &Value) -> String {
    match value {
        Value::String(text) => text.replace(char::is_control, " "),
        Value::Array(items) => {
            let cells: Vec<String> = items.iter().map(|item| cell(key, item)).collect();
            let is_subset = SUBSET_KEYS.contains(&key)
                && items.iter().all(Value::is_number)
                && items.is_sorted_by_key(Value::as_u64);
            if is_subset { format!("{{{}}}", cells.join(",")) } else { cells.join(", ") }
        }
        _ if is_complex(value) => format!("{}+{}i", value["re"], value["im"]).replace("+-", "-"),
        _ => value.to_string(),
    }
}

/// The cells of the value of `key`, if it is a matrix.
pub(super) fn matrix(key: &str, value: &Value) -> Option<Table> {
    let rows = value.as_array().filter(|rows| !rows.is_empty() && !SUBSET_KEYS.contains(&key))?;
    rows.iter().map(|row| Some(row.as_array()?.iter().map(|entry| cell("", entry)).collect())).collect()
}

/// A member of an object or of an object nested in it, which is not itself an object.
pub(super) struct Leaf<'a> {
    /// The keys that lead to it, joined by underscores.
    pub(super) path: String,
    /// The last of those keys.
    pub(super) key: &'a str,
    pub(super) value: &'a Value,
}

pub(super) fn leaves(members: &Members) -> Vec<Leaf<'_>> {
    let mut all = Vec::new();
    for (key, value) in members {
        match value {
            Value::Object(inner) if !is_complex(value) => {
                all.extend(
                    leaves(inner)
                        .into_iter()
                        .map(|leaf| Leaf { path: format!("{key}_{}", leaf.path), ..leaf }),
                );
            }
            _ => all.push(Leaf { path: key.clone(), key, value }),
        }
    }
    all
}

/// A header and a row for each record, if the value is a list of records that is not empty. A record whose
/// last member is again such a list gets a row for each record in that.
pub(super) fn records(value: &Value) -> Option<Table> {
    let mut table = Table::new();
    for item in value.as_array()? {
        let mut outer = leaves(item.as_object().filter(|_| !is_complex(item))?);
        let inner = match outer.last().and_then(|leaf| records(leaf.value)) {
            Some(inner) => {
                outer.pop();
                inner
            }
            // A header and one row, without any columns.
            None => vec![Vec::new(); 2],
        };
        if table.is_empty() {
            table.push(outer.iter().map(|leaf| &leaf.path).chain(&inner[0]).cloned().collect());
        }
        let to_cell = |leaf: &Leaf<'_>| {
            let text = cell(leaf.key, leaf.value);
            if leaf.key == "names" { escape_formula(&text) } else { text }
        };
        table.extend(
            inner[1..].iter().map(|row| outer.iter().map(to_cell).chain(row.iter().cloned()).collect()),
        );
    }
    (!table.is_empty()).then_some(table)
}
