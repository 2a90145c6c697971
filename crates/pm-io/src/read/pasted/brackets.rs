//! Matrices in brackets: `[1 2; 3 4]`, `[[1. 2.] [3. 4.]]`, `array([[1, 2], [3, 4]])` and `{{1, 2}, {3, 4}}`.
//!
//! Throughout, `text` is the whole file and every other string is a slice of it, which gives an error its
//! position.

use super::row::{Row, parse_entry};
use crate::message::excerpt;
use crate::read::error::{Fault, offset_of};
use crate::read::number::{InputNumber, NumberError};
use crate::read::options::Wanted;

const OPENING: [char; 2] = ['[', '{'];
const CLOSING: [char; 2] = [']', '}'];

/// The functions that only turn a list into a matrix. The empty name stands for plain parentheses.
const CONSTRUCTORS: [&str; 8] = ["", "array", "asarray", "mat", "matrix", "Matrix", "sym", "tensor"];

/// `rest` from its first character that is neither blank nor in a comment.
fn skip_comments(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start();
        if !rest.starts_with(['%', '#']) {
            return rest;
        }
        rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
    }
}

/// The text from its first opening bracket on, if only a prompt, an assignment and a call precede that
/// bracket.
pub(super) fn find_list(text: &str) -> Option<&str> {
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.');
    let mut rest = skip_comments(text).trim_start_matches('>').trim_start();
    // The prompts of IPython and Mathematica, such as `Out[3]:`.
    if let Some(counter) = rest.strip_prefix("Out[").or(rest.strip_prefix("In["))
        && let Some(after) = counter.trim_start_matches(is_in_name).strip_prefix(']')
    {
        rest = after.trim_start_matches([':', '=']).trim_start();
    }
    for operator in ['=', '('] {
        if let Some(after) = rest.trim_start_matches(is_in_name).trim_start().strip_prefix(operator) {
            rest = after.trim_start();
        }
    }
    // A single word in brackets, such as `[kg]`, is the start of a table's header.
    let inside = rest.strip_prefix(OPENING)?;
    let is_header =
        inside.starts_with(char::is_alphabetic) && inside.trim_start_matches(is_in_name).starts_with(CLOSING);
    (!is_header).then_some(rest)
}

/// Fails if `list` is the argument of a function that would change the matrix, such as `inv`.
pub(super) fn check_enclosing_call(text: &str, list: &str) -> Result<(), Fault> {
    let Some(call) = text[..offset_of(text, list)].trim_end().strip_suffix('(') else { return Ok(()) };
    let line = call.trim_end().rsplit('\n').next().unwrap_or_default();
    let name = line.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    if CONSTRUCTORS.contains(&name) || line.trim_start().starts_with(['%', '#']) {
        return Ok(());
    }
    Err(Fault::within(text, name, format!("{} is not evaluated here; paste its result", excerpt(name))))
}

/// The rows of the matrix that `list` starts with.
pub(super) fn rows<'a>(text: &str, list: &'a str, wanted: Wanted) -> Result<Vec<Row<'a>>, Fault> {
    let (rows, after) = if skip_comments(&list[1..]).starts_with(OPENING) {
        nested_rows(text, &list[1..])?
    } else {
        let (inside, after) = split_at_closing(text, list)?;
        let mut rows = matlab_rows(text, inside)?;
        // NumPy wraps a long list over several lines, which are then not rows.
        let is_square = rows.iter().all(|row| row.entries.len() == rows.len());
        if wanted.accepts_list() && !inside.contains(';') && !is_square {
            rows = vec![Row { start: list, entries: rows.into_iter().flat_map(|row| row.entries).collect() }];
        }
        (rows, after)
    };
    check_ending(text, after)?;
    Ok(rows)
}

/// Fails if what follows the last bracket could change the matrix, as `'` or `* 2` would. NumPy's type or
/// shape may follow, and so may Mathematica's `// MatrixForm`.
fn check_ending(text: &str, after: &str) -> Result<(), Fault> {
    let mut rest = after.trim_start();
    if let Some(argument) = rest.strip_prefix(',')
        && ["dtype", "shape", "float", "complex"].iter().any(|word| argument.trim_start().starts_with(word))
    {
        rest = &rest[rest.rfind(')').unwrap_or(0)..];
    }
    let rest = skip_comments(rest.trim_start_matches([')', ';', ' ']));
    if rest.is_empty() || rest.trim_start_matches(['/', ' ']).trim_end() == "MatrixForm" {
        return Ok(());
    }
    Err(Fault::within(
        text,
        rest,
        format!("expected the end after the closing bracket, found {}", excerpt(rest)),
    ))
}

/// Parses rows in brackets up to the bracket that closes their list. Also returns the text after that.
fn nested_rows<'a>(text: &str, mut rest: &'a str) -> Result<(Vec<Row<'a>>, &'a str), Fault> {
    let mut rows = Vec::new();
    loop {
        rest = skip_comments(skip_comments(rest).trim_start_matches([',', ';']));
        if let Some(after) = rest.strip_prefix(CLOSING) {
            return Ok((rows, after));
        }
        if !rest.starts_with(OPENING) {
            let cause = match rest {
                "" => "the list of rows is never closed".into(),
                _ if rest.starts_with("...") => NumberError::Ellipsis.explain(rest),
                _ => format!("expected a row in brackets, found {}", excerpt(rest)),
            };
            return Err(Fault::within(text, rest, cause));
        }
        let (inside, after) = split_at_closing(text, rest)?;
        rows.push(Row { start: rest, entries: entries(text, inside, true)? });
        rest = after;
    }
}

/// In MATLAB a row ends at a semicolon, or at the end of a line unless `...` continues it.
fn matlab_rows<'a>(text: &str, inside: &'a str) -> Result<Vec<Row<'a>>, Fault> {
    let mut rows: Vec<Row<'a>> = Vec::new();
    let mut row_is_open = false;
    for line in inside.split('\n') {
        let code = line.split('%').next().unwrap_or(line).trim_end();
        let before_dots = code.strip_suffix("...");
        for (index, part) in before_dots.unwrap_or(code).split(';').enumerate() {
            if part.trim().is_empty() {
                continue;
            }
            let entries = entries(text, part, part.contains(".j") || part.contains("  +"))?;
            match rows.last_mut() {
                Some(row) if row_is_open && index == 0 => row.entries.extend(entries),
                _ => rows.push(Row { start: part.trim_start(), entries }),
            }
        }
        row_is_open = before_dots.is_some_and(|code| !code.trim_end().ends_with(';'));
    }
    Ok(rows)
}

/// The inside of the brackets that `list` starts with, and the text after them.
fn split_at_closing<'a>(text: &str, list: &'a str) -> Result<(&'a str, &'a str), Fault> {
    let Some(len) = list[1..].find(|c| OPENING.contains(&c) || CLOSING.contains(&c)) else {
        return Err(Fault::within(text, list, "this bracket is never closed"));
    };
    let (inside, rest) = list[1..].split_at(len);
    match rest.strip_prefix(CLOSING) {
        Some(after) => Ok((inside, after)),
        None => Err(Fault::within(
            text,
            rest,
            "expected a number, found a bracket; a matrix has two levels of them at most",
        )),
    }
}

/// Splits a row at its commas if it has any, and otherwise at its blanks. A blank may also stand inside a
/// complex number: `3 - 4i` and `2 I` are one entry each, and so is `1. +2.j` if the row is from NumPy.
fn entries(text: &str, row: &str, is_numpy: bool) -> Result<Vec<InputNumber>, Fault> {
    if row.contains(',') {
        let row = row.trim_end();
        let words = row.strip_suffix(',').unwrap_or(row).split(',');
        return words.map(|word| parse_entry(text, word.trim())).collect();
    }
    let is_imaginary_part = |word: &str| {
        let magnitude = word.strip_prefix(['+', '-']).and_then(|rest| rest.strip_suffix('j'));
        magnitude.is_some_and(|magnitude| InputNumber::parse(magnitude).is_ok())
    };
    let continues = |last: &str, word: &str| {
        matches!(word, "+" | "-" | "I")
            || last.ends_with(['+', '-'])
            || (is_numpy && !last.ends_with('j') && is_imaginary_part(word))
    };
    let mut words: Vec<&str> = Vec::new();
    for word in row.split_whitespace() {
        match words.last_mut() {
            Some(last) if continues(last, word) => {
                *last = &row[offset_of(row, last)..offset_of(row, word) + word.len()]
            }
            _ => words.push(word),
        }
    }
    words.into_iter().map(|word| parse_entry(text, word)).collect()
}
