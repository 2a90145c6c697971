//! Where a table's numbers start: below a title and a header, and right of row names.

use super::cells::{Grid, Row};
use super::header;
use crate::labels::undefused;
use crate::read::error::Fault;
use crate::read::number::Flaw;
use crate::read::{Options, Wanted};

pub(super) struct Layout {
    pub(super) first_row: usize,
    /// The cells in each row of numbers, its name included.
    pub(super) width: usize,
    pub(super) has_row_names: bool,
    pub(super) labels: Option<Vec<String>>,
    pub(super) notes: Vec<String>,
}

/// Whether the cells count up from `start`, as the names that pandas and R make up do.
pub(super) fn counts_from<'a>(start: usize, cells: impl Iterator<Item = &'a str>) -> bool {
    cells.zip(start..).all(|(cell, count)| cell == count.to_string())
}

/// A bare `i` or `j` is a name here, though it is also a number.
pub(super) fn is_name(grid: &Grid, cell: &str) -> bool {
    match grid.parse(cell) {
        Err(flaw) => flaw == Flaw::Text,
        Ok(_) => !cell.contains(|letter: char| letter.is_ascii_digit()),
    }
}

pub(super) fn is_number(grid: &Grid, cell: &str) -> bool {
    !is_name(grid, cell) && grid.parse(cell).is_ok()
}

impl Layout {
    pub(super) fn of(grid: &Grid, options: Options, wanted: Wanted) -> Result<Self, Fault> {
        let mut notes = Vec::new();
        let (header, first_row) = header::find(grid, options, wanted, &mut notes)?;
        let (rows, is_name) = (&grid.rows[first_row..], |cell: &str| is_name(grid, cell));
        let width = rows.first().map_or(0, Row::len);

        let firsts = || rows.iter().map(|row| row.cell(0));
        let has_row_names = has_row_names(grid, header, rows, options, wanted, &mut notes)?;
        let columns = width.saturating_sub(usize::from(has_row_names));
        let label = |cell: &str| undefused(cell).to_owned();
        let row_names: Option<Vec<String>> =
            (has_row_names && rows.len() == columns && firsts().all(is_name))
                .then(|| firsts().map(label).collect());
        let column_names = header
            .filter(|header| header.len() >= columns)
            .map(|header| header.cells().skip(header.len() - columns).map(label).collect::<Vec<_>>());
        if let (Some(rows), Some(columns)) = (&row_names, &column_names)
            && is_reordering(rows, columns)
        {
            notes.push("The rows and the columns have the same names in another order; they were taken as they stand.".into());
        }
        Ok(Self { first_row, width, has_row_names, labels: column_names.or(row_names), notes })
    }
}

fn has_row_names(
    grid: &Grid,
    header: Option<&Row>,
    rows: &[Row],
    options: Options,
    wanted: Wanted,
    notes: &mut Vec<String>,
) -> Result<bool, Fault> {
    let (width, firsts) = (rows.first().map_or(0, Row::len), || rows.iter().map(|row| row.cell(0)));
    let header_leaves_room =
        header.is_some_and(|header| header.cell(0).is_empty() || header.len() + 1 == width);
    let counts_up = rows.len() > 1 && (counts_from(0, firsts()) || counts_from(1, firsts()));
    if wanted == Wanted::Matrix
        && options.row_names.is_none()
        && header.is_some()
        && !header_leaves_room
        && counts_up
        && width == rows.len() + 1
    {
        return Err(Fault::at(
            rows[0].line,
            1,
            "this column could be names or entries; pass --row-names yes or --row-names no",
        ));
    }
    let has_row_names = options.row_names.unwrap_or_else(|| {
        let fits = if wanted.is_list() { width == 2 } else { width == rows.len() + 1 };
        let is_index = header.is_some() && fits && counts_up;
        let is_word = |cell: &str| is_name(grid, cell) && !is_formatted_number(cell);
        let named = firsts().all(|cell| is_word(cell) || cell.is_empty())
            || (fits && 2 * firsts().filter(|cell| is_word(cell)).count() > rows.len());
        let has_number_names = header_leaves_room && !is_index && firsts().any(|cell| is_number(grid, cell));
        if (is_index && !header_leaves_room) || has_number_names {
            notes.push(
                "The first column was read as names, not as entries; --row-names no says otherwise.".into(),
            );
        }
        width > 1
            && (header_leaves_room
                || is_index
                || (named && (fits || (rows.len() > 1 && width != rows.len()))))
    });

    if options.row_names.is_none()
        && !has_row_names
        && header.is_some()
        && counts_up
        && rows.len() > 2
        && width > 1
    {
        notes.push(
            "The first column counts up, but was read as entries; --row-names yes says otherwise.".into(),
        );
    }

    Ok(has_row_names)
}

/// Such as `1.234,5`, `5%` or `$3`: no number that we read, and no name either.
fn is_formatted_number(cell: &str) -> bool {
    let is_part =
        |letter: char| letter.is_ascii_digit() || letter.is_whitespace() || ".,'%$€£".contains(letter);
    cell.trim_start_matches(['+', '-', '−']).chars().all(is_part)
}

fn is_reordering(left: &[String], right: &[String]) -> bool {
    let sorted = |names: &[String]| names.iter().cloned().collect::<std::collections::BTreeSet<_>>();
    left != right && sorted(left) == sorted(right)
}
