//! A table as a grid of cells: removing comments, detecting the decimal mark, and telling names from numbers.

use super::rows::{Row, detect_separator, split};
use crate::message::excerpt;
use crate::read::error::{Fault, Position};
use crate::read::number::{InputNumber, NumberError};
use crate::read::options::Options;

/// The comments that the text format writes above a list. They may end in numbers, as a row with a name does.
const LISTING_COMMENTS: [&str; 2] = ["# labels: ", "# note: "];

pub(super) struct Grid {
    pub(super) rows: Vec<Row>,
    /// The numbers of the lines that hold only commas or semicolons, which is how a spreadsheet saves an
    /// empty row.
    pub(super) lines_of_empty_cells: Vec<usize>,
    separator: u8,
    decimal_comma: bool,
}

impl Grid {
    pub(super) fn new(text: &str, options: Options) -> Result<Self, Fault> {
        // Skipped lines are blanked rather than removed, so that the other lines keep their numbers.
        let mut lines: Vec<&str> =
            text.split('\n').map(|line| if is_comment(line) { "" } else { line }).collect();
        // For Excel, a first line such as `sep=;` declares the separator.
        let declared = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
        if declared.is_some() {
            lines[0] = "";
        }
        isolate_matrix_of_report(&mut lines);
        let separator = options.separator.or(declared).unwrap_or_else(|| detect_separator(&lines, options));
        let rows = split(&lines.join("\n"), separator)?;
        let has_empty_cells =
            |line: &str| line.contains([',', ';']) && line.trim_matches([',', ';', ' ']).is_empty();
        let lines_of_empty_cells =
            (1..=lines.len()).filter(|number| has_empty_cells(lines[number - 1])).collect();
        let decimal_comma = match options.decimal_comma {
            Some(given) => given,
            None => detect_decimal_comma(&rows, separator)?,
        };
        Ok(Self { rows, lines_of_empty_cells, separator, decimal_comma })
    }

    fn parse(&self, cell: &str) -> Result<InputNumber, NumberError> {
        if !self.decimal_comma {
            InputNumber::parse(cell)
        } else if cell.contains('.') {
            // Beside decimal commas, a point may group thousands, so the cell is refused in any case.
            InputNumber::parse(cell).and(Err(NumberError::Text))
        } else {
            InputNumber::parse(&cell.replace(',', "."))
        }
    }

    pub(super) fn number(&self, row: &Row, column: usize) -> Result<InputNumber, Fault> {
        let cell = row.cell(column);
        self.parse(cell).map_err(|error| {
            let mut cause = error.explain(cell);
            let has_group_separator = cell.contains([',', '.', '\'', ' ', '\u{a0}', '\u{202f}']);
            if error == NumberError::Text && has_group_separator && !cell.contains(char::is_alphabetic) {
                let marks = if self.decimal_comma { "commas" } else { "points" };
                cause += &format!("; this table has decimal {marks}, and digits may not be grouped");
            }
            Fault::at(row.line, column + 1, cause)
        })
    }

    /// Whether the cell can be a name. A bare `i` or `j` can, although it is also the imaginary unit.
    pub(super) fn is_name(&self, cell: &str) -> bool {
        match self.parse(cell) {
            Err(error) => error == NumberError::Text,
            Ok(_) => !cell.contains(|c: char| c.is_ascii_digit()),
        }
    }

    pub(super) fn is_number(&self, cell: &str) -> bool {
        !self.is_name(cell) && self.parse(cell).is_ok()
    }

    pub(super) fn is_split_at_blanks(&self) -> bool {
        self.separator == b' '
    }

    /// Whether two columns could be one column of numbers that was split at its decimal commas.
    pub(super) fn may_be_split_at_decimal_commas(&self) -> bool {
        self.separator == b','
            && self.rows.iter().all(|row| !row.cell(0).contains('.') && !row.cell(1).contains(['.', '-']))
    }
}

/// The first cell of each row.
pub(super) fn first_column(rows: &[Row]) -> impl Iterator<Item = &str> {
    rows.iter().map(|row| row.cell(0))
}

/// Whether the cells are the consecutive integers from `start`, as the default names of pandas and R are.
pub(super) fn counts_from<'a>(start: usize, cells: impl Iterator<Item = &'a str>) -> bool {
    cells.zip(start..).all(|(cell, count)| cell == count.to_string())
}

/// Whether numbers have decimal commas. It is an error if all their commas or points could group thousands.
fn detect_decimal_comma(rows: &[Row], separator: u8) -> Result<bool, Fault> {
    let has_comma = numbers_with(',', rows).next().is_some();
    // Locales that separate cells by semicolons have decimal commas, and group thousands with points.
    let (mark, name, advice) = match (has_comma, separator == b';') {
        (true, false) => (',', "comma", "; pass {--decimal comma}, or save the numbers without grouping"),
        (false, true) => ('.', "point", "; pass {--decimal point}, or save the numbers without grouping"),
        _ => return Ok(has_comma),
    };
    match numbers_with(mark, rows).next() {
        Some((position, cell)) if numbers_with(mark, rows).all(|(_, cell)| may_group_thousands(cell)) => {
            let cause = format!("the {name} in {} may be a decimal mark or group thousands", excerpt(cell));
            Err(Fault::new(cause).advise(advice).located(Some(position)))
        }
        _ => Ok(has_comma),
    }
}

/// The cells that contain `mark`, and are numbers if it is a decimal mark.
fn numbers_with(mark: char, rows: &[Row]) -> impl Iterator<Item = (Position, &str)> {
    let cells =
        rows.iter().flat_map(|row| row.cells().zip(1..).map(|(cell, column)| ((row.line, column), cell)));
    cells.filter(move |(_, cell)| cell.contains(mark) && InputNumber::parse(&cell.replace(',', ".")).is_ok())
}

/// Whether the cell has the form of `1,234` or `123.456`.
fn may_group_thousands(cell: &str) -> bool {
    let (before, after) = cell.trim_start_matches(['+', '-']).split_once([',', '.']).unwrap_or_default();
    (1..=3).contains(&before.len())
        && !before.starts_with('0')
        && after.len() == 3
        && after.bytes().all(|byte| byte.is_ascii_digit())
}

/// If the lines are a result in text format, blanks all but the indented ones below `matrix:`.
fn isolate_matrix_of_report(lines: &mut [&str]) {
    let Some(heading) = lines.iter().position(|&line| line == "matrix:") else { return };
    let start = heading + 1;
    let end = start + lines[start..].iter().take_while(|line| line.starts_with("  ")).count();
    let is_report = |line: &&str| line.is_empty() || line.starts_with("  ") || line.contains(':');
    if start < end && lines.iter().all(is_report) {
        lines[..start].fill("");
        lines[end..].fill("");
    }
}

/// A row name such as `%fat`, or a spreadsheet's error such as `#N/A`, does not start a comment.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    if LISTING_COMMENTS.iter().any(|start| line.starts_with(start)) {
        return true;
    }
    let Some(rest) = ["#", "%", "//", "```"].iter().find_map(|marker| line.strip_prefix(marker)) else {
        return false;
    };
    let mut cells = line.split([',', ';', '\t']);
    let first = cells.next().unwrap_or_default();
    let is_named_row = rest.trim_start().starts_with(char::is_alphabetic)
        && line.contains([',', ';', '\t'])
        && cells.all(|cell| InputNumber::parse(cell).is_ok());
    !is_named_row && InputNumber::parse(first) != Err(NumberError::Missing)
}
