//! Printouts of R. A matrix has a marker such as `[1,]` before each row and `[,1]` above each column, unless
//! these have names. A vector has a marker such as `[1]` before each line.

use super::row::{Row, parse_entry};
use crate::message::excerpt;
use crate::read::error::Fault;
use crate::read::number::{InputNumber, NumberError};
use crate::read::text::nonblank_lines;

/// The lines of output, without comments and the commands after R's prompt.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    nonblank_lines(text).filter(|line| !line.starts_with(['>', '#']))
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or(line)
}

/// The index in the marker that starts `line`, if that marker is `before`, an integer, and `after`.
fn marker_index(line: &str, before: &str, after: &str) -> Option<usize> {
    first_word(line).strip_prefix(before)?.strip_suffix(after)?.parse().ok()
}

pub(super) fn is_printout(text: &str) -> bool {
    let has_marker = |line: &str| {
        ["[,1]", "[1,]", "[1]"].contains(&first_word(line))
            && (line == "[,1]" || line.contains(char::is_whitespace))
    };
    // A title or the names of the columns may come first, but not a line that opens a list.
    lines(text).take(2).take_while(|line| has_marker(line) || !line.contains(['[', '{'])).any(has_marker)
}

fn append_entries(text: &str, line: &str, entries: &mut Vec<InputNumber>) -> Result<(), Fault> {
    for word in line.split_whitespace().skip(1) {
        entries.push(parse_entry(text, word)?);
    }
    Ok(())
}

fn wrong_marker(text: &str, line: &str, expected: &str) -> Fault {
    // R ends a truncated printout with `[ reached getOption("max.print") … ]`.
    if line.contains("max.print") {
        return Fault::within(text, line, NumberError::Ellipsis.explain(line));
    }
    Fault::within(text, line, format!("expected a line that starts with {expected}, found {}", excerpt(line)))
}

fn vector(text: &str) -> Result<Row<'_>, Fault> {
    let mut entries = Vec::new();
    for line in lines(text) {
        if marker_index(line, "[", "]") != Some(entries.len() + 1) {
            return Err(wrong_marker(text, line, &format!("[{}]", entries.len() + 1)));
        }
        append_entries(text, line, &mut entries)?;
    }
    Ok(Row { start: text, entries })
}

/// R prints a wide matrix as several groups of columns, each below its own header.
pub(super) fn rows(text: &str) -> Result<Vec<Row<'_>>, Fault> {
    if lines(text).next().is_some_and(|line| first_word(line) == "[1]") {
        return Ok(vec![vector(text)?]);
    }
    let has_column_markers = lines(text).take(2).any(|line| line.starts_with("[,"));
    let mut rows: Vec<Row<'_>> = Vec::new();
    let mut next_row = 0;
    for line in lines(text).skip_while(|line| has_column_markers && !line.starts_with("[,")) {
        if let Some(column) = marker_index(line, "[,", "]") {
            let next_column = rows.first().map_or(0, |row| row.entries.len()) + 1;
            if column != next_column {
                return Err(wrong_marker(text, line, &format!("[,{next_column}]")));
            }
            next_row = 0;
        } else if !has_column_markers && !line.starts_with('[') {
            // This is a header with the names of the columns.
            next_row = 0;
        } else if line.starts_with('[') && marker_index(line, "[", ",]") != Some(next_row + 1) {
            return Err(wrong_marker(text, line, &format!("[{},]", next_row + 1)));
        } else {
            if next_row == rows.len() {
                rows.push(Row { start: line, entries: Vec::new() });
            }
            append_entries(text, line, &mut rows[next_row].entries)?;
            next_row += 1;
        }
    }
    Ok(rows)
}
