//! `[1 2; 3 4]`, `[[1. 2.] [3. 4.]]`, `array([[1, 2], [3, 4]])` and `{{1, 2}, {3, 4}}`.

use super::{Row, number};
use crate::read::Wanted;
use crate::read::error::{Fault, excerpt};
use crate::read::number::{Flaw, Number};

const OPENING: [char; 2] = ['[', '{'];
const CLOSING: [char; 2] = [']', '}'];

/// `text` from its first character that is neither blank nor in a comment.
fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if !text.starts_with(['%', '#']) {
            return text;
        }
        text = &text[text.find('\n').unwrap_or(text.len())..];
    }
}

/// The text from its opening bracket on, if nothing but a prompt, an assignment and a call come before that.
pub(super) fn start(text: &str) -> Option<&str> {
    let is_name = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.');
    let mut rest = skip_comments(text).trim_start_matches('>').trim_start();
    if let Some(after) = ["Out[", "In["]
        .into_iter()
        .find_map(|prompt| rest.strip_prefix(prompt)?.trim_start_matches(is_name).strip_prefix(']'))
    {
        rest = after.trim_start_matches([':', '=']).trim_start();
    }
    for mark in ['=', '('] {
        rest = rest.trim_start_matches(is_name).trim_start().strip_prefix(mark).map_or(rest, str::trim_start);
    }
    let is_header = rest.strip_prefix(OPENING).is_some_and(|inner| {
        inner.starts_with(char::is_alphabetic) && inner.trim_start_matches(is_name).starts_with(CLOSING)
    });
    (rest.starts_with(OPENING) && !is_header).then_some(rest)
}

/// Fails if the brackets at `list` stand in a call that does more than make a matrix of them.
pub(super) fn check_call(text: &str, list: &str) -> Result<(), Fault> {
    const CONSTRUCTORS: [&str; 8] = ["", "array", "asarray", "mat", "matrix", "Matrix", "sym", "tensor"];
    let Some(call) = text[..text.len() - list.len()].trim_end().strip_suffix('(') else { return Ok(()) };
    let line = call.trim_end().rsplit('\n').next().unwrap_or_default();
    let name =
        line.rsplit(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap_or_default();
    if CONSTRUCTORS.contains(&name) || line.trim_start().starts_with(['%', '#']) {
        return Ok(());
    }
    Err(Fault::within(text, name, format!("{} is not evaluated here; paste its result", excerpt(name))))
}

/// The text from the start of `first` to the end of `last`, which are parts of it.
fn span<'a>(text: &'a str, first: &str, last: &str) -> &'a str {
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    &text[offset(first)..offset(last) + last.len()]
}

/// Splits at commas if there are any, and otherwise at blanks. NumPy pads before an imaginary part: `1. +2.j`.
fn entries(text: &str, line: &str, is_numpy: bool) -> Result<Vec<Number>, Fault> {
    if line.contains(',') {
        let line = line.trim_end();
        return line
            .strip_suffix(',')
            .unwrap_or(line)
            .split(',')
            .map(|word| number(text, word.trim()))
            .collect();
    }
    let mut words: Vec<&str> = Vec::new();
    for word in line.split_whitespace() {
        let is_imaginary = || {
            word.starts_with(['+', '-'])
                && word.ends_with('j')
                && Number::parse(&word[1..word.len() - 1]).is_ok()
        };
        match words.last_mut() {
            Some(last)
                if matches!(word, "+" | "-" | "I")
                    || last.ends_with(['+', '-'])
                    || (is_numpy && !last.ends_with('j') && is_imaginary()) =>
            {
                *last = span(text, last, word);
            }
            _ => words.push(word),
        }
    }
    words.into_iter().map(|word| number(text, word)).collect()
}

/// The inside of the brackets that `list` starts with, and what follows them.
fn enclosed<'a>(text: &str, list: &'a str) -> Result<(&'a str, &'a str), Fault> {
    match list[1..]
        .find(|letter| OPENING.contains(&letter) || CLOSING.contains(&letter))
        .map(|end| list[1..].split_at(end))
    {
        Some((inside, after)) if after.starts_with(CLOSING) => Ok((inside, &after[1..])),
        Some((_, after)) => Err(Fault::within(
            text,
            after,
            "expected a number, found a bracket; a matrix has two levels of them at most",
        )),
        None => Err(Fault::within(text, list, "this bracket is never closed")),
    }
}

/// MATLAB's rows end at a semicolon, or at a line end that no `...` comes before.
fn flat_rows<'a>(text: &str, inside: &'a str) -> Result<Vec<Row<'a>>, Fault> {
    let (mut rows, mut goes_on): (Vec<Row<'a>>, bool) = (Vec::new(), false);
    for line in inside.split('\n').map(|line| line.split('%').next().unwrap_or(line).trim_end()) {
        let continued = line.strip_suffix("...");
        for (place, part) in
            continued.unwrap_or(line).split(';').enumerate().filter(|(_, part)| !part.trim().is_empty())
        {
            let entries = entries(text, part, part.contains(".j") || part.contains("  +"))?;
            match rows.last_mut().filter(|_| goes_on && place == 0) {
                Some(row) => row.entries.extend(entries),
                None => rows.push(Row { start: part.trim_start(), entries }),
            }
        }
        goes_on = continued.is_some_and(|line| !line.trim_end().ends_with(';'));
    }
    Ok(rows)
}

fn nested_rows<'a>(text: &str, mut rest: &'a str) -> Result<(Vec<Row<'a>>, &'a str), Fault> {
    let mut rows = Vec::new();
    loop {
        rest = skip_comments(skip_comments(rest).trim_start_matches([',', ';']));
        if let Some(after) = rest.strip_prefix(CLOSING) {
            return Ok((rows, after));
        }
        if !rest.starts_with(OPENING) {
            let message = match rest {
                "" => "the list of rows is never closed".into(),
                _ if rest.starts_with("...") => Flaw::Shortened.explain(rest),
                _ => format!("expected a row in brackets, found {}", excerpt(rest)),
            };
            return Err(Fault::within(text, rest, message));
        }
        let (inside, after) = enclosed(text, rest)?;
        rows.push(Row { start: rest, entries: entries(text, inside, true)? });
        rest = after;
    }
}

pub(super) fn rows<'a>(text: &str, start: &'a str, wanted: Wanted) -> Result<Vec<Row<'a>>, Fault> {
    let (rows, after) = if skip_comments(&start[1..]).starts_with(OPENING) {
        nested_rows(text, &start[1..])?
    } else {
        let (inside, after) = enclosed(text, start)?;
        let mut rows = flat_rows(text, inside)?;
        // A long list is printed over several lines.
        let is_square = rows.iter().all(|row| row.entries.len() == rows.len());
        if wanted.takes_minors() && !inside.contains(';') && !is_square {
            rows = vec![Row { start, entries: rows.into_iter().flat_map(|row| row.entries).collect() }];
        }
        (rows, after)
    };
    // NumPy may name a type or a shape before the call closes. Anything else, such as ' or *2, would change the matrix.
    let rest = after.trim_start();
    let is_argument = rest.strip_prefix(',').is_some_and(|rest| {
        ["dtype", "shape", "float", "complex"].iter().any(|word| rest.trim_start().starts_with(word))
    });
    let rest = if is_argument { &rest[rest.rfind(')').unwrap_or(0)..] } else { rest };
    let rest = skip_comments(rest.trim_start_matches([')', ';', ' ']));
    if rest.is_empty() || rest.trim_start_matches(['/', ' ']).trim_end() == "MatrixForm" {
        return Ok(rows);
    }
    Err(Fault::within(
        text,
        rest,
        format!("expected the end after the closing bracket, found {}", excerpt(rest)),
    ))
}
