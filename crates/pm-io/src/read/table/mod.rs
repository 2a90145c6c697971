//! Tables: CSV, and rows of numbers with other separators.
//!
//! [`rows`] splits the text into cells, [`grid`] tells names from numbers, and [`header`] and [`layout`] find
//! the entries among them.

mod grid;
mod header;
mod layout;
mod quoted_header;
mod rows;

use grid::Grid;
use layout::Layout;
use quoted_header::QuotedHeader;
use rows::Row;

use super::content::Content;
use super::error::Fault;
use super::matrix::MatrixInput;
use super::minors::{MinorsInput, parse_subset};
use super::number::{InputNumber, NumberError};
use super::options::{Options, Wanted};
use super::shape::{check_dense_size, check_row_len};
use crate::message::Message;

/// How many lines at the top of a file are searched for the signs of a misleading printout.
const PRINTOUT_LINES: usize = 5;

/// Whether a label reads back from a header without quotes. It must be one word, which is neither a number
/// nor the name of a special column.
pub(crate) fn is_plain_label(label: &str) -> bool {
    let is_escaped_formula = label.starts_with("'=");
    let punctuation = if is_escaped_formula { "_.'=+-" } else { "_." };
    (is_escaped_formula || label.starts_with(char::is_alphabetic))
        && label.chars().all(|c| c.is_alphanumeric() || punctuation.contains(c))
        && !label.eq_ignore_ascii_case("subset")
        && InputNumber::parse(label) == Err(NumberError::Text)
}

pub(super) fn has_quoted_header(text: &str, options: Options) -> bool {
    QuotedHeader::parse(text, options).is_some()
}

pub(super) fn read(text: &str, options: Options, wanted: Wanted) -> Result<Content, Fault> {
    if !wanted.requires_list()
        && let Some(header) = QuotedHeader::parse(text, options)
        && let Ok(Content::Matrix(mut matrix)) = read_cells(&header.with_placeholders(), options, wanted)
        && (wanted == Wanted::Matrix || matrix.dim.0 == matrix.dim.1)
        && matrix.labels == Some(header.placeholders())
    {
        matrix.labels = Some(header.labels());
        return Ok(Content::Matrix(matrix));
    }
    read_cells(text, options, wanted)
}

fn read_cells(text: &str, options: Options, wanted: Wanted) -> Result<Content, Fault> {
    refuse_misleading_printouts(text)?;
    let grid = Grid::new(text, options)?;
    if let Some(minors) = read_if_subset_column(&grid, wanted)? {
        return Ok(Content::Minors(minors));
    }
    let Layout { rows, columns, labels, mut notes } = Layout::of(&grid, options, wanted)?;
    if rows.is_empty() || columns.is_empty() {
        return Err(Fault::new("found names, but no numbers"));
    }
    check_dense_size(rows.len(), columns.len()).map_err(Fault::new)?;
    let mut entries = Vec::new();
    for row in rows {
        let end = row.len().min(columns.end);
        for column in columns.start..end {
            entries.push(grid.number(row, column)?);
        }
        check_row_len(row.len(), columns.end).map_err(|cause| Fault::at(row.line, end + 1, cause))?;
    }
    if wanted.requires_list() && columns.len() == 2 && rows.len() > 1 && grid.may_be_split_at_decimal_commas()
    {
        let fault = Fault::new("expected one column of minors, found two");
        return Err(fault.advise("; if the commas are decimal points, pass {--decimal comma}"));
    }
    if let Some(line) = grid.lines_of_empty_cells.iter().find(|&&line| line > rows[0].line) {
        notes.push(Message::new(format!("Line {line} has only empty cells, and was skipped.")));
    }
    let mut matrix = MatrixInput::new(rows.len(), columns.len(), entries)?;
    matrix.labels = labels;
    matrix.origin.notes = notes;
    Content::from_array(matrix, wanted)
}

/// Refuses printouts that would pass for a table with a title or names, but whose numbers are not the
/// entries.
fn refuse_misleading_printouts(text: &str) -> Result<(), Fault> {
    let lines = text.split('\n').map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    for (line, number) in lines.take(PRINTOUT_LINES) {
        let before_bracket = line.split_once('[').map_or("", |(before, _)| before.trim_end());
        let cause = if line.strip_suffix(" *").is_some_and(|factor| InputNumber::parse(factor).is_ok()) {
            "this printout has a common factor, and rounded entries; paste mat2str(A) instead"
        } else if before_bracket.ends_with(['-', '*']) && !before_bracket.contains([',', ';']) {
            "this is arithmetic on a matrix; paste the result instead"
        } else if is_printed_sparse_entry(line) {
            "this looks like the printout of a sparse matrix; save it as Matrix Market, or print it in full"
        } else {
            continue;
        };
        return Err(Fault::at(number, 1, cause));
    }
    Ok(())
}

/// Whether the line has the form `(i, j) value`, as SciPy and MATLAB print it.
fn is_printed_sparse_entry(line: &str) -> bool {
    let Some((indices, value)) = line.strip_prefix('(').and_then(|rest| rest.split_once(')')) else {
        return false;
    };
    let is_index = |word: &str| word.trim().parse::<u64>().is_ok();
    indices.split_once(',').is_some_and(|(i, j)| is_index(i) && is_index(j))
        && InputNumber::parse(value).is_ok()
}

/// Reads minors as `pm minors` writes them: a column `subset`, and either `minor` or both `re` and `im`.
fn read_if_subset_column(grid: &Grid, wanted: Wanted) -> Result<Option<MinorsInput>, Fault> {
    let Some((header, rows)) = grid.rows.split_first() else { return Ok(None) };
    let column_named = |name: &str| header.cells().position(|cell| cell.eq_ignore_ascii_case(name));
    let Some(subset_column) = column_named("subset") else { return Ok(None) };
    let subset_fault = |row: &Row, cause: String| Fault::at(row.line, subset_column + 1, cause);
    let name = wanted.column_name();
    let Some(re_column) = column_named(name).or(column_named("re")) else {
        return Err(subset_fault(header, format!("expected a column `{name}` beside `subset`")));
    };
    let im_column = column_named("im");
    if rows.is_empty() {
        return Err(Fault::new("found names, but no numbers"));
    }
    let mut subsets = Vec::new();
    let mut values = Vec::new();
    for row in rows {
        if row.len() > header.len() {
            return Err(Fault::at(row.line, header.len() + 1, "this row has more cells than the header"));
        }
        subsets.push(parse_subset(row.cell(subset_column)).map_err(|cause| subset_fault(row, cause))?);
        let im = im_column.map(|column| grid.number(row, column)).transpose()?;
        values.push(InputNumber::complex(grid.number(row, re_column)?, im.unwrap_or_default()));
    }
    MinorsInput::on_subsets(values, subsets, None, wanted).map(Some)
}
