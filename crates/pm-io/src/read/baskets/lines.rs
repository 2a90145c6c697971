//! Baskets as lines of items. An empty line is an empty basket.

use std::io::BufRead;

use super::collector::Collector;
use crate::message::Message;
use crate::read::error::Fault;
use crate::read::options::Options;

/// The separators that are detected besides the space. Those less likely to occur within a name come first.
const SEPARATORS: [(u8, &str); 3] = [(b'\t', "tab"), (b';', "semicolon"), (b',', "comma")];

/// The preferred separator is ambiguous if another one occurs on more than this many times as many lines.
const AMBIGUITY_RATIO: usize = 2;

/// A `#` or `%` directly before a word starts a name, such as a hashtag, and not a comment.
fn is_comment(line: &[u8]) -> bool {
    matches!(
        line.trim_ascii(),
        [b'#' | b'%'] | [b'#' | b'%', b' ' | b'#' | b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..]
    )
}

/// The line without the brackets of a Python list, set or tuple, and the characters that can quote a name in
/// it.
fn strip_brackets(line: &[u8]) -> (&[u8], &[u8]) {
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

/// Whether `separator` occurs in the trimmed line, outside quotes.
fn has_separator(line: &[u8], separator: u8) -> bool {
    let (line, quotes) = strip_brackets(line);
    line.trim_ascii().split(|byte| quotes.contains(byte)).step_by(2).any(|part| part.contains(&separator))
}

/// The separator of the lines in `text`, or `None` if no line has two items.
fn detect_separator(text: &[u8], notes: &mut Vec<Message>) -> Result<Option<u8>, Fault> {
    let lines = || text.split(|&byte| byte == b'\n').filter(|line| !is_comment(line));
    let count_lines = |separator: u8| lines().filter(|line| has_separator(line, separator)).count();
    let counted = SEPARATORS.into_iter().map(|(separator, name)| (separator, name, count_lines(separator)));
    let mut found = counted.filter(|&(_, _, count)| count > 0);
    let Some((separator, name, count)) = found.next() else {
        if count_lines(b' ') == 0 {
            return Ok(None);
        }
        if lines().flatten().any(u8::is_ascii_alphabetic) {
            notes.push(Message::advice(
                "Spaces were taken to separate items; if they belong to names, pass {--separator comma}.",
            ));
        }
        return Ok(Some(b' '));
    };
    if let Some((_, other, other_count)) = found.next() {
        if other_count > AMBIGUITY_RATIO * count {
            let cause = format!("items may be separated by a {name} or by a {other}");
            return Err(Fault::new(cause).advise("; pass {--separator}"));
        }
        let assumption =
            format!("Each {name} was taken to separate items, and each {other} as part of a name");
        notes.push(Message::new(assumption).advise("; {--separator} changes that."));
    }
    Ok(Some(separator))
}

/// Reads all of `text`, whose first bytes are `head`.
pub(super) fn read(
    mut text: impl BufRead,
    head: &[u8],
    options: Options,
    collector: &mut Collector,
    notes: &mut Vec<Message>,
) -> Result<(), Fault> {
    let mut separator = match options.separator {
        Some(given) => Some(given),
        None => detect_separator(head, notes)?,
    };
    let mut parser =
        LineParser { collector, has_row_names: options.row_names == Some(true), unquoted: Vec::new() };
    let mut line = Vec::new();
    for line_number in 1.. {
        line.clear();
        if text.read_until(b'\n', &mut line).map_err(Fault::unreadable)? == 0 {
            break;
        }
        if is_comment(&line) || (line_number == 1 && line.starts_with(b"sep=")) {
            continue;
        }
        if separator.is_none() {
            separator = detect_separator(&line, notes)?;
        }
        let assumes_spaces = separator == Some(b' ') && options.separator.is_none();
        if assumes_spaces
            && SEPARATORS.iter().any(|&(other, _)| line.contains(&other) && has_separator(&line, other))
        {
            let cause = "the lines above have spaces between their items, but this one has another separator";
            return Err(Fault::at(line_number, 1, cause).advise("; pass {--separator}"));
        }
        parser.add_basket(&line, line_number, separator.unwrap_or(b','))?;
    }
    Ok(())
}

struct LineParser<'a> {
    collector: &'a mut Collector,
    /// Whether the first cell of each line is skipped.
    has_row_names: bool,
    /// A buffer for the content of a quoted cell.
    unquoted: Vec<u8>,
}

impl LineParser<'_> {
    fn add_basket(&mut self, line: &[u8], line_number: usize, separator: u8) -> Result<(), Fault> {
        let (mut rest, quotes) = strip_brackets(line);
        let is_padding = |&&byte: &&u8| byte == b' ' || (byte == b'\t' && separator != b'\t');
        let ends_cell = |&byte: &u8| byte == separator || (separator == b' ' && byte == b'\t');
        let mut column = 0;
        // Spreadsheets pad short rows with empty cells, so one is an error only if an item follows it.
        let mut first_empty_column = None;
        while !rest.is_empty() {
            column += 1;
            rest = &rest[rest.iter().take_while(is_padding).count()..];
            let is_quoted = rest.first().is_some_and(|first| quotes.contains(first));
            if is_quoted {
                rest = unquote(rest, &mut self.unquoted)
                    .ok_or_else(|| Fault::at(line_number, column, "this quote is not closed on its line"))?;
            }
            let (bare, after) = rest.split_at(rest.iter().position(ends_cell).unwrap_or(rest.len()));
            if is_quoted && !bare.trim_ascii().is_empty() {
                return Err(Fault::at(line_number, column, "expected a separator after the closing quote"));
            }
            let cell = if is_quoted { &self.unquoted } else { bare };
            match (cell.trim_ascii(), first_empty_column) {
                _ if column == 1 && self.has_row_names => {}
                ([], _) => first_empty_column = first_empty_column.or(Some(column)),
                (name, None) => self.collector.add(name, Some((line_number, column)))?,
                (_, Some(empty)) => {
                    let advice = if empty == 1 {
                        "; if this column holds no items, pass {--row-names yes}"
                    } else {
                        ""
                    };
                    return Err(
                        Fault::at(line_number, empty, "expected an item, found an empty cell").advise(advice)
                    );
                }
            }
            rest = after.get(1..).unwrap_or_default();
        }
        self.collector.end_basket()
    }
}

/// Copies the quoted string at the start of `text` to `content`, and returns the rest, or `None` if the quote
/// is never closed. As in CSV, a doubled quote stands for a single one.
fn unquote<'a>(text: &'a [u8], content: &mut Vec<u8>) -> Option<&'a [u8]> {
    let (&quote, mut rest) = text.split_first()?;
    content.clear();
    loop {
        let end = rest.iter().position(|&byte| byte == quote)?;
        content.extend_from_slice(&rest[..end]);
        rest = &rest[end + 1..];
        if rest.first() != Some(&quote) {
            return Some(rest);
        }
        content.push(quote);
        rest = &rest[1..];
    }
}
