//! R's printouts, with `[1,]` before each row, `[,1]` above each column, or `[1]` before each line of a vector.

use super::{Row, number};
use crate::read::error::{Fault, excerpt};
use crate::read::number::Flaw;

/// Without the commands after R's prompt.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['>', '#']))
}

/// The index in a word such as `[12,]`.
fn index(word: &str, before: &str, after: &str) -> Option<usize> {
    word.strip_prefix(before)?.strip_suffix(after)?.parse().ok()
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or(line)
}

pub(super) fn is_printout(text: &str) -> bool {
    let has_mark = |line: &str| {
        ["[,1]", "[1,]", "[1]"].contains(&first_word(line))
            && (line == "[,1]" || line.contains(char::is_whitespace))
    };
    // A title or the names of the columns may come first, but no bracket that is still open.
    lines(text).take(2).take_while(|line| has_mark(line) || !line.contains(['[', '{'])).any(has_mark)
}

fn vector(text: &str) -> Result<Vec<Row<'_>>, Fault> {
    let mut entries = Vec::new();
    for line in lines(text) {
        if index(first_word(line), "[", "]") != Some(entries.len() + 1) {
            return Err(out_of_place(text, line, format!("[{}]", entries.len() + 1)));
        }
        for word in line.split_whitespace().skip(1) {
            entries.push(number(text, word)?);
        }
    }
    Ok(vec![Row { start: text, entries }])
}

fn out_of_place(text: &str, line: &str, expected: String) -> Fault {
    let message = if line.contains("max.print") {
        Flaw::Shortened.explain(line)
    } else {
        format!("expected a line that starts with {expected}, found {}", excerpt(line))
    };
    Fault::within(text, line, message)
}

/// A wide matrix comes as blocks of columns, each below its own header.
pub(super) fn rows(text: &str) -> Result<Vec<Row<'_>>, Fault> {
    if lines(text).next().is_some_and(|line| first_word(line) == "[1]") {
        return vector(text);
    }
    let has_column_marks = lines(text).take(2).any(|line| line.starts_with("[,"));
    let (mut rows, mut next): (Vec<Row<'_>>, usize) = (Vec::new(), 0);
    for line in lines(text).skip_while(|line| has_column_marks && !line.starts_with("[,")) {
        let (mark, width) = (first_word(line), rows.first().map_or(0, |row| row.entries.len()));
        if let Some(col) = index(mark, "[,", "]") {
            if col != width + 1 {
                return Err(out_of_place(text, line, format!("[,{}]", width + 1)));
            }
            next = 0;
        } else if !has_column_marks && !line.starts_with('[') {
            next = 0;
        } else if line.starts_with('[') && index(mark, "[", ",]") != Some(next + 1) {
            return Err(out_of_place(text, line, format!("[{},]", next + 1)));
        } else {
            if next == rows.len() {
                rows.push(Row { start: line, entries: Vec::new() });
            }
            for word in line.split_whitespace().skip(1) {
                rows[next].entries.push(number(text, word)?);
            }
            next += 1;
        }
    }
    Ok(rows)
}
