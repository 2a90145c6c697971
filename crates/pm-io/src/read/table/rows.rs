//! Splitting a table's text into rows of cells, and detecting the separator.

use csv::StringRecord;

use crate::read::error::Fault;
use crate::read::number::InputNumber;
use crate::read::options::Options;

/// The separators that are detected. A tie goes to the earlier one, which is less likely to occur by
/// accident.
const SEPARATORS: [u8; 5] = *b";\t|, ";

/// How many rows at the end of a table are used to detect its separator. They hold no title and no header.
const SAMPLE_ROWS: usize = 3;

/// A row that is not empty, with its cells trimmed and without the empty cells at its end.
pub(super) struct Row {
    /// The number of its line, counted from 1.
    pub(super) line: usize,
    /// The number of cells, including the empty ones at the end.
    pub(super) full_len: usize,
    record: StringRecord,
}

impl Row {
    pub(super) fn len(&self) -> usize {
        self.record.len()
    }

    /// The cell in `column`, which is empty beyond the end of the row.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.record.get(column).unwrap_or_default()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter()
    }
}

/// Splits `text` as CSV. A space as the `separator` stands for any run of blanks.
pub(super) fn split(text: &str, separator: u8) -> Result<Vec<Row>, Fault> {
    // The CSV reader would silently take the rest of the file as one cell.
    let has_odd_quotes = |text: &str| text.matches('"').count() % 2 == 1;
    if has_odd_quotes(text)
        && let Some(index) =
            text.split('\n').position(|line| line.trim_start().starts_with('"') && has_odd_quotes(line))
    {
        return Err(Fault::at(index + 1, 1, "a quotation mark in this row is never closed"));
    }
    let splits_at_blanks = separator == b' ';
    let text = if splits_at_blanks { &text.replace(['\t', '\u{a0}'], " ") } else { text };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(Fault::new)?;
        // The reader's position is that of the empty lines before the record.
        let line = record.position().map_or(0, |position| {
            let rest = &text.as_bytes()[position.byte() as usize..];
            position.line() as usize + rest.iter().take_while(|&&byte| byte == b'\n').count()
        });
        let cells = record.iter().filter(|cell| !(splits_at_blanks && cell.is_empty()));
        let mut record: StringRecord = cells.map(without_quotes).collect();
        let full_len = record.len();
        record.truncate(full_len - record.iter().rev().take_while(|cell| cell.is_empty()).count());
        if !record.is_empty() {
            rows.push(Row { line, full_len, record });
        }
    }
    Ok(rows)
}

/// The CSV reader keeps the quotes of a cell that starts with a blank, as in `"a", "b"`.
fn without_quotes(cell: &str) -> &str {
    cell.trim().strip_prefix('"').and_then(|inside| inside.strip_suffix('"')).unwrap_or(cell).trim()
}

/// The separator that splits the last rows into the most numbers. A semicolon in them always wins, since the
/// commas beside it are decimal marks.
pub(super) fn detect_separator(lines: &[&str], options: Options) -> u8 {
    if let Some(separator) = separator_after_subset(lines) {
        return separator;
    }
    let with_digits = lines.iter().rev().filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let sample = with_digits.take(SAMPLE_ROWS).copied().collect::<Vec<_>>().join("\n");
    let score = |&separator: &u8| {
        let rows = split(&sample, separator).unwrap_or_default();
        let is_number =
            |cell: &str| !cell.ends_with(',') && InputNumber::parse(&cell.replace(',', ".")).is_ok();
        let numbers = rows.iter().flat_map(Row::cells).filter(|cell| is_number(cell)).count();
        // The first cell of a row may be its name.
        let has_only_numbers = rows.iter().all(|row| row.cells().skip(1).all(is_number));
        (numbers > 0, has_only_numbers, numbers)
    };
    let has_decimal_comma = options.decimal_comma == Some(true);
    let mut candidates = SEPARATORS.to_vec();
    candidates.retain(|&separator| {
        sample.as_bytes().contains(&separator) && !(separator == b',' && has_decimal_comma)
    });
    match candidates[..] {
        [b';', ..] => b';',
        [] if has_decimal_comma => b';',
        _ => candidates.into_iter().rev().max_by_key(score).unwrap_or(b','),
    }
}

/// The cells of a `subset` column contain blanks or commas, so only the header shows the separator.
fn separator_after_subset(lines: &[&str]) -> Option<u8> {
    let header = lines.iter().find(|line| !line.trim().is_empty())?.replace('"', "").to_lowercase();
    let separator = header.split_once("subset")?.1.bytes().next().filter(|byte| b",;\t ".contains(byte))?;
    let mut names = header.split(char::from(separator));
    names.any(|name| matches!(name.trim(), "minor" | "entropy" | "re")).then_some(separator)
}
