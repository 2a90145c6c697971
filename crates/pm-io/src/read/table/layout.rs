//! Where a table's entries are: below the title and the header, and to the right of any row names.

use std::collections::BTreeSet;

use super::grid::{Grid, counts_from, first_column};
use super::header;
use super::rows::Row;
use crate::labels::unescape_formula;
use crate::message::Message;
use crate::read::error::Fault;
use crate::read::options::{Options, Wanted};

pub(super) struct Layout<'a> {
    /// The rows that hold entries.
    pub(super) rows: &'a [Row],
    /// The columns that hold entries. They start at 1 if the rows have names.
    pub(super) columns: std::ops::Range<usize>,
    pub(super) labels: Option<Vec<String>>,
    pub(super) notes: Vec<Message>,
}

impl<'a> Layout<'a> {
    pub(super) fn of(grid: &'a Grid, options: Options, wanted: Wanted) -> Result<Self, Fault> {
        let mut notes = Vec::new();
        let (header, rows) = header::split_off(grid, options, wanted, &mut notes)?;
        let has_row_names = match options.row_names {
            Some(given) => given,
            None => detect_row_names(grid, header, rows, wanted, &mut notes)?,
        };
        let columns = usize::from(has_row_names)..rows.first().map_or(0, Row::len);
        let n = columns.len();

        let label = |cell: &str| unescape_formula(cell).to_owned();
        let rows_have_labels =
            has_row_names && rows.len() == n && first_column(rows).all(|cell| grid.is_name(cell));
        let row_labels: Option<Vec<String>> =
            rows_have_labels.then(|| first_column(rows).map(label).collect());
        let column_labels: Option<Vec<String>> = header
            .filter(|header| header.len() >= n)
            .map(|header| header.cells().skip(header.len() - n).map(label).collect());
        if let (Some(rows), Some(columns)) = (&row_labels, &column_labels)
            && rows != columns
            && BTreeSet::from_iter(rows) == BTreeSet::from_iter(columns)
        {
            notes.push(Message::new("The rows and the columns have the same names in another order; they were taken as they stand."));
        }
        Ok(Self { rows, columns, labels: column_labels.or(row_labels), notes })
    }
}

/// Decides whether the first column holds names. An assumption gets a note.
fn detect_row_names(
    grid: &Grid,
    header: Option<&Row>,
    rows: &[Row],
    wanted: Wanted,
    notes: &mut Vec<Message>,
) -> Result<bool, Fault> {
    let width = rows.first().map_or(0, Row::len);
    let cells = || first_column(rows);
    // pandas and R leave the header's cell above the row names empty, or omit it.
    let header_skips_column =
        header.is_some_and(|header| header.cell(0).is_empty() || header.len() + 1 == width);
    let counts_up_below_header =
        header.is_some() && rows.len() > 1 && (counts_from(0, cells()) || counts_from(1, cells()));
    let rest_has_wanted_shape = if wanted.requires_list() { width == 2 } else { width == rows.len() + 1 };

    let is_index = counts_up_below_header && rest_has_wanted_shape;
    if is_index && !header_skips_column && wanted == Wanted::Matrix {
        let fault = Fault::at(rows[0].line, 1, "this column could be names or entries");
        return Err(fault.advise("; pass {--row-names yes} or {--row-names no}"));
    }
    let takes_numbers_as_names = if is_index {
        !header_skips_column
    } else {
        header_skips_column && cells().any(|cell| grid.is_number(cell))
    };
    if takes_numbers_as_names {
        notes.push(Message::advice(
            "The first column was read as names, not as entries; {--row-names no} says otherwise.",
        ));
    }

    let is_word = |cell: &str| grid.is_name(cell) && !is_formatted_number(cell);
    let has_words = cells().all(|cell| is_word(cell) || cell.is_empty())
        && (rest_has_wanted_shape || (rows.len() > 1 && width != rows.len()));
    let has_mostly_words =
        rest_has_wanted_shape && 2 * cells().filter(|cell| is_word(cell)).count() > rows.len();
    let has_row_names = width > 1 && (header_skips_column || is_index || has_words || has_mostly_words);
    if !has_row_names && counts_up_below_header && rows.len() > 2 && width > 1 {
        notes.push(Message::advice(
            "The first column counts up, but was read as entries; {--row-names yes} says otherwise.",
        ));
    }
    Ok(has_row_names)
}

/// Whether the cell is like `1.234,5`, `5%` or `$3`. It cannot be parsed, but must not be dropped as a name.
fn is_formatted_number(cell: &str) -> bool {
    let is_part = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,'%$€£".contains(c);
    cell.trim_start_matches(['+', '-', '−']).chars().all(is_part)
}
