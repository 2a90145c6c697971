//! A basket on each line.

use std::io::BufRead;

use super::items::Items;
use crate::read::Options;
use crate::read::error::Fault;

/// Those that are less likely to stand within a name come first.
const SEPARATORS: [(u8, &str); 4] = [(b'\t', "tab"), (b';', "semicolon"), (b',', "comma"), (b' ', "space")];

fn is_skipped(line: &[u8]) -> bool {
    matches!(
        line.trim_ascii(),
        [b'#' | b'%'] | [b'#' | b'%', b' ' | b'#' | b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..]
    )
}

/// A line without the brackets of a Python collection, and the quotes that its names may have.
fn unwrapped(line: &[u8]) -> (&[u8], &[u8]) {
    match line.trim_ascii() {
        b"set()" => (b"", b""),
        [b'[', inside @ .., b']'] | [b'{', inside @ .., b'}'] | [b'(', inside @ .., b')'] => (inside, b"\"'"),
        // pandas quotes a cell that holds a list.
        [b'"', b'[', inside @ .., b']', b'"'] if inside.contains(&b',') && !inside.contains(&b'"') => {
            (inside, b"'")
        }
        _ => (line.strip_suffix(b"\n").unwrap_or(line), b"\""),
    }
}

/// Whether `separator` stands between two other things, outside quotes.
fn separates(line: &[u8], separator: u8) -> bool {
    let (line, quotes) = unwrapped(line);
    line.trim_ascii().split(|byte| quotes.contains(byte)).step_by(2).any(|part| part.contains(&separator))
}

/// `None` if no line has two items.
fn guess(text: &[u8], notes: &mut Vec<String>) -> Result<Option<u8>, Fault> {
    let lines_with = |separator: u8| {
        text.split(|&byte| byte == b'\n')
            .filter(|line| !is_skipped(line) && separates(line, separator))
            .count()
    };
    let mut found = SEPARATORS
        .into_iter()
        .map(|(separator, name)| (separator, name, lines_with(separator)))
        .filter(|found| found.2 > 0);
    let Some((separator, name, lines)) = found.next() else { return Ok(None) };
    match found.find(|other| other.0 != b' ') {
        Some((_, other, more)) if more > 2 * lines => {
            return Err(Fault::new(format!("items may be separated by a {name} or by a {other}; pass --separator")));
        }
        Some((_, other, _)) => notes.push(format!("Each {name} was taken to separate items, and each {other} as part of a name; --separator changes that.")),
        None if separator == b' ' && text.split(|&byte| byte == b'\n').any(|line| !is_skipped(line) && line.iter().any(u8::is_ascii_alphabetic)) => {
            notes.push("Spaces were taken to separate items; if they belong to names, pass --separator comma.".into());
        }
        None => {}
    }
    Ok(Some(separator))
}

pub(super) fn read(
    mut text: impl BufRead,
    head: &[u8],
    options: Options,
    items: &mut Items,
    notes: &mut Vec<String>,
) -> Result<(), Fault> {
    let mut separator = options.separator.map_or_else(|| guess(head, notes), |given| Ok(Some(given)))?;
    let (mut line, mut cell, mut number) = (Vec::new(), Vec::new(), 0);
    while text.read_until(b'\n', &mut line).map_err(Fault::unreadable)? > 0 {
        number += 1;
        if !(is_skipped(&line) || (number == 1 && line.starts_with(b"sep="))) {
            if separator.is_none() {
                separator = guess(&line, notes)?;
            }
            let is_blank_guessed = separator == Some(b' ') && options.separator.is_none();
            if is_blank_guessed
                && SEPARATORS[..3].iter().any(|&(other, _)| line.contains(&other) && separates(&line, other))
            {
                return Err(Fault::at(
                    number,
                    1,
                    "the lines above have spaces between their items, but this one has another separator; pass --separator",
                ));
            }
            basket(&line, separator.unwrap_or(b','), number, &mut cell, items)?;
        }
        line.clear();
    }
    Ok(())
}

fn basket(
    line: &[u8],
    separator: u8,
    number: usize,
    cell: &mut Vec<u8>,
    items: &mut Items,
) -> Result<(), Fault> {
    let (mut rest, quotes) = unwrapped(line);
    let ends_cell = |byte: &u8| *byte == separator || (separator == b' ' && *byte == b'\t');
    let (mut column, mut first_empty) = (0, None);
    while !rest.is_empty() {
        column += 1;
        rest = &rest[rest
            .iter()
            .take_while(|&&byte| byte == b' ' || (byte == b'\t' && separator != b'\t'))
            .count()..];
        let is_quoted = rest.first().is_some_and(|first| quotes.contains(first));
        if is_quoted {
            rest = unquoted(rest, cell)
                .ok_or_else(|| Fault::at(number, column, "this quote is not closed on its line"))?;
        }
        let (bare, after) = rest.split_at(rest.iter().position(ends_cell).unwrap_or(rest.len()));
        if is_quoted && !bare.trim_ascii().is_empty() {
            return Err(Fault::at(number, column, "expected a separator after the closing quote"));
        }
        match (if is_quoted { &cell[..] } else { bare }.trim_ascii(), first_empty) {
            _ if column == 1 && items.row_names == Some(true) => {}
            ([], _) => first_empty = first_empty.or(Some(column)),
            (_, Some(empty)) => {
                return Err(Fault::at(
                    number,
                    empty,
                    if empty == 1 {
                        "expected an item, found an empty cell; if this column holds no items, pass --row-names yes"
                    } else {
                        "expected an item, found an empty cell"
                    },
                ));
            }
            (name, None) => items.add(name, Some((number, column)))?,
        }
        rest = after.get(1..).unwrap_or_default();
    }
    items.end_basket()
}

/// Puts the quoted start of `text` into `cell`, and gives the rest. A doubled quote stands for one.
fn unquoted<'a>(text: &'a [u8], cell: &mut Vec<u8>) -> Option<&'a [u8]> {
    let (&quote, mut rest) = text.split_first()?;
    cell.clear();
    loop {
        let end = rest.iter().position(|&byte| byte == quote)?;
        let is_doubled = rest.get(end + 1) == Some(&quote);
        cell.extend_from_slice(&rest[..end + usize::from(is_doubled)]);
        rest = &rest[end + 1 + usize::from(is_doubled)..];
        if !is_doubled {
            return Some(rest);
        }
    }
}
