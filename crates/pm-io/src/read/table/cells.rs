//! From text to cells: the separator, comments, and the decimal mark.

use csv::StringRecord;

use crate::read::Options;
use crate::read::error::{Fault, excerpt};
use crate::read::number::{Flaw, Number};

/// A row that is neither empty nor a comment, without the empty cells at its end.
pub(super) struct Row {
    pub(super) line: usize,
    /// With the empty cells at its end.
    pub(super) full_len: usize,
    record: StringRecord,
}

impl Row {
    pub(super) fn len(&self) -> usize {
        self.record.len()
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        self.record.get(column).unwrap_or_default()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter()
    }
}

pub(super) struct Grid {
    pub(super) rows: Vec<Row>,
    /// The lines that hold nothing but commas or semicolons.
    pub(super) hollow_lines: Vec<usize>,
    separator: u8,
    decimal_comma: bool,
}

impl Grid {
    pub(super) fn new(text: &str, options: Options) -> Result<Self, Fault> {
        // Excel takes a first line such as `sep=;` for the separator.
        let declared = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
        let lines = text.split('\n').enumerate();
        let mut kept: Vec<&str> = lines
            .map(|(i, line)| if is_comment(line) || (i == 0 && declared.is_some()) { "" } else { line })
            .collect();
        keep_only_a_reported_matrix(&mut kept);
        let separator = options.separator.or(declared).unwrap_or_else(|| guess_separator(&kept, options));
        let rows = split(&kept.join("\n"), separator)?;
        let is_hollow =
            |line: &str| line.contains([',', ';']) && line.trim_matches([',', ';', ' ']).is_empty();
        let hollow_lines =
            (1..).zip(&kept).filter(|(_, line)| is_hollow(line)).map(|(number, _)| number).collect();
        let mut grid = Self { rows, hollow_lines, separator, decimal_comma: false };
        grid.decimal_comma = match options.decimal_comma {
            Some(given) => given,
            None => grid.guess_decimal_comma()?,
        };
        Ok(grid)
    }

    pub(super) fn parse(&self, cell: &str) -> Result<Number, Flaw> {
        match self.decimal_comma {
            true if cell.contains('.') => Number::parse(cell).and(Err(Flaw::Text)),
            true => Number::parse(&cell.replace(',', ".")),
            false => Number::parse(cell),
        }
    }

    pub(super) fn number(&self, row: &Row, column: usize) -> Result<Number, Fault> {
        let cell = row.cell(column);
        self.parse(cell).map_err(|flaw| {
            let has_marks = cell.contains([',', '.', '\'', ' ', '\u{a0}', '\u{202f}'])
                && !cell.contains(char::is_alphabetic);
            let hint = match (flaw == Flaw::Text && has_marks, self.decimal_comma) {
                (true, true) => "; this table has decimal commas, and digits may not be grouped",
                (true, false) => "; this table has decimal points, and digits may not be grouped",
                _ => "",
            };
            Fault::at(row.line, column + 1, flaw.explain(cell) + hint)
        })
    }

    pub(super) fn is_split_at_blanks(&self) -> bool {
        self.separator == b' '
    }

    pub(super) fn might_be_one_column_with_commas(&self) -> bool {
        self.separator == b','
            && self.rows.iter().all(|row| !row.cell(0).contains('.') && !row.cell(1).contains(['.', '-']))
    }

    /// Commas within numbers are decimal marks, unless they could all be grouping thousands.
    fn guess_decimal_comma(&self) -> Result<bool, Fault> {
        let marked = |mark: char| {
            let cells = self.rows.iter().flat_map(|row| {
                row.cells().enumerate().map(move |(column, cell)| (row.line, column + 1, cell))
            });
            cells.filter(move |(_, _, cell)| {
                cell.contains(mark) && Number::parse(&cell.replace(',', ".")).is_ok()
            })
        };
        let mut with_comma = marked(',');
        let Some((line, column, cell)) = with_comma.next() else {
            // Where semicolons separate, points mostly group thousands.
            if self.separator == b';'
                && let Some((line, column, cell)) = marked('.').next()
                && marked('.').all(|(_, _, cell)| could_be_grouped(cell))
            {
                let message = format!(
                    "the point in {} may be a decimal mark or group thousands; pass --decimal point, or save the numbers without grouping",
                    excerpt(cell)
                );
                return Err(Fault::at(line, column, message));
            }
            return Ok(false);
        };
        if self.separator != b';'
            && could_be_grouped(cell)
            && with_comma.all(|(_, _, cell)| could_be_grouped(cell))
        {
            let message = format!(
                "the comma in {} may be a decimal mark or group thousands; pass --decimal comma, or save the numbers without grouping",
                excerpt(cell)
            );
            return Err(Fault::at(line, column, message));
        }
        Ok(true)
    }
}

/// In a result of `--format text`, the matrix is the indented lines below `matrix:`.
fn keep_only_a_reported_matrix(lines: &mut [&str]) {
    let Some(start) = lines.iter().position(|&line| line == "matrix:").map(|line| line + 1) else { return };
    let end = start + lines[start..].iter().take_while(|line| line.starts_with("  ")).count();
    let is_report = |line: &&str| line.is_empty() || line.starts_with("  ") || line.contains(':');
    if start < end && lines.iter().all(is_report) {
        lines[..start].fill("");
        lines[end..].fill("");
    }
}

fn could_be_grouped(cell: &str) -> bool {
    let (whole, rest) = cell.trim_start_matches(['+', '-']).split_once([',', '.']).unwrap_or_default();
    (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && rest.len() == 3
        && rest.bytes().all(|byte| byte.is_ascii_digit())
}

/// The comments above a list in `--format text` that may end in numbers, as a named row does.
const LISTING_COMMENTS: [&str; 2] = ["# labels: ", "# note: "];

/// A row name such as `%fat` or an error such as `#N/A` does not start a comment.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    if LISTING_COMMENTS.iter().any(|start| line.starts_with(start)) {
        return true;
    }
    let Some(rest) = line
        .strip_prefix(['#', '%'])
        .or_else(|| line.strip_prefix("//"))
        .or_else(|| line.strip_prefix("```"))
    else {
        return false;
    };
    let mut words = line.split([',', ';', '\t']);
    let first = words.next().unwrap_or_default();
    let is_named_row = rest.trim_start().starts_with(char::is_alphabetic)
        && line.contains([',', ';', '\t'])
        && words.all(|word| Number::parse(word).is_ok());
    !is_named_row && Number::parse(first) != Err(Flaw::Missing)
}

/// The separator that makes the most numbers of the last rows, which hold no title or
/// header. Of equally good ones, the first here is the least likely to occur by chance.
fn guess_separator(lines: &[&str], options: Options) -> u8 {
    // A column of subsets has blanks or commas within its cells, so its header decides.
    let header =
        lines.iter().find(|line| !line.trim().is_empty()).map(|line| line.replace('"', "").to_lowercase());
    if let Some(after @ (b',' | b';' | b'\t' | b' ')) =
        header.as_ref().and_then(|line| line.split_once("subset")?.1.bytes().next())
        && header.is_some_and(|line| {
            line.split(char::from(after)).any(|name| matches!(name.trim(), "minor" | "entropy" | "re"))
        })
    {
        return after;
    }
    let with_digits = lines.iter().rev().filter(|line| line.contains(|letter: char| letter.is_ascii_digit()));
    let last = with_digits.take(3).copied().collect::<Vec<_>>().join("\n");
    let merit = |&separator: &u8| {
        let rows = split(&last, separator).unwrap_or_default();
        let is_number = |cell: &&str| !cell.ends_with(',') && Number::parse(&cell.replace(',', ".")).is_ok();
        let numbers: usize = rows.iter().map(|row| row.cells().filter(is_number).count()).sum();
        // The first cell may be a name.
        let others = rows.iter().any(|row| !row.cells().skip(1).all(|cell| is_number(&cell)));
        (numbers > 0, !others, numbers)
    };
    let candidates =
        [b';', b'\t', b'|', b',', b' '].into_iter().filter(|&separator| last.as_bytes().contains(&separator));
    let candidates: Vec<u8> =
        candidates.filter(|&separator| separator != b',' || options.decimal_comma != Some(true)).collect();
    match candidates[..] {
        [b';', ..] => b';',
        [] if options.decimal_comma == Some(true) => b';',
        _ => candidates.into_iter().rev().max_by_key(merit).unwrap_or(b','),
    }
}

fn split(text: &str, separator: u8) -> Result<Vec<Row>, Fault> {
    if text.matches('"').count() % 2 == 1
        && let Some(line) = text
            .split('\n')
            .position(|line| line.trim_start().starts_with('"') && line.matches('"').count() % 2 == 1)
    {
        return Err(Fault::at(line + 1, 1, "a quotation mark in this row is never closed"));
    }
    let blanks = (separator == b' ').then(|| text.replace(['\t', '\u{a0}'], " "));
    let text = blanks.as_deref().unwrap_or(text);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(Fault::new)?;
        // The reader places a record at the empty lines before it.
        let line = record.position().map_or(0, |position| {
            let rest = &text.as_bytes()[position.byte() as usize..];
            position.line() as usize + rest.iter().take_while(|&&byte| byte == b'\n').count()
        });
        let unquoted = |cell: &'_ str| {
            cell.trim()
                .strip_prefix('"')
                .and_then(|cell| cell.strip_suffix('"'))
                .unwrap_or(cell)
                .trim()
                .to_owned()
        };
        let mut record: StringRecord =
            record.iter().filter(|cell| blanks.is_none() || !cell.is_empty()).map(unquoted).collect();
        let full_len = record.len();
        record.truncate(record.len() - record.iter().rev().take_while(|cell| cell.is_empty()).count());
        if !record.is_empty() {
            rows.push(Row { line, full_len, record });
        }
    }
    Ok(rows)
}
