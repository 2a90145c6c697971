//! Where a table's numbers start: below a title and a header, and right of row names.

use super::cells::{Grid, Row};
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
fn counts_from<'a>(start: usize, cells: impl Iterator<Item = &'a str>) -> bool {
    cells.zip(start..).all(|(cell, count)| cell == count.to_string())
}

impl Layout {
    pub(super) fn of(grid: &Grid, options: Options, wanted: Wanted) -> Result<Self, Fault> {
        // A bare `i` or `j` is a name here, though it is also a number.
        let is_name = |cell: &str| match grid.parse(cell) {
            Err(flaw) => flaw == Flaw::Text,
            Ok(_) => !cell.contains(|letter: char| letter.is_ascii_digit()),
        };
        let is_number = |cell: &str| !is_name(cell) && grid.parse(cell).is_ok();
        let has_numbers = |row: &Row| row.cells().any(is_number);

        // Of the rows of text at the top, the first that is wide enough is the header; units may follow.
        let last_width = grid.rows.last().map_or(0, Row::len);
        let is_text_row = |row: &&Row| {
            let is_wide = row.len() >= last_width;
            // A full row of cells that start like numbers is more likely mistyped than named.
            let is_text = |cell: &str| is_name(cell) && !(is_wide && starts_like_a_number(cell));
            !has_numbers(row) && row.cells().any(is_text) && !(is_wide && options.header == Some(false))
        };
        let text_rows = grid.rows.iter().take_while(is_text_row).count();
        let Some(top) = grid.rows.get(text_rows) else {
            let row = grid.rows.last().ok_or_else(|| Fault::new("found comments, but no numbers"))?;
            return Err(grid
                .number(row, row.len() - 1)
                .err()
                .unwrap_or_else(|| Fault::new("found names, but no numbers")));
        };
        let below = &grid.rows[text_rows + 1..];
        let is_wide = |row: &&Row| row.len() == top.len() || (row.len() + 1 == top.len() && row.len() > 1);
        let is_prompt = |row: &Row| row.cell(0) == ">>" || row.cell(row.len() - 1) == "=";
        let mut above = grid.rows[..text_rows].iter().filter(is_wide).filter(|row| !is_prompt(row));
        // In a single column, a title is as wide as the header below it.
        let text_header = if top.len() == 1 { above.next_back() } else { above.next() };

        // An empty last column would pass unnoticed where any shape will do, or with an empty last row.
        if let Some(names) = grid.rows[..text_rows].last().filter(|names| names.len() > top.len())
            && (wanted == Wanted::Matrix || top.full_len >= names.len())
            && text_header.is_none()
            && !grid.is_split_at_blanks()
        {
            let message = format!(
                "this row has length {}, but line {} has {} names; if that is a title, start it with #",
                top.len(),
                names.line,
                names.len()
            );
            return Err(Fault::at(top.line, top.len() + 1, message));
        }

        let mut notes = Vec::new();
        let top_is_header = text_header.is_none()
            && options.header.unwrap_or_else(|| is_numeric_header(top, below, wanted, &is_name));
        let is_guess = wanted == Wanted::Matrix && text_header.is_none() && options.header.is_none();
        if is_guess && let Some(names) = could_be_either(top, below, &is_name) {
            if top.len() != below.len() + 1 + names {
                return Err(Fault::at(
                    top.line,
                    1,
                    "this row could be names or entries; pass --header yes or --header no",
                ));
            }
            let note =
                format!("Line {} was read as entries, not as names; --header yes says otherwise.", top.line);
            notes.extend((top.len() > 2).then_some(note));
        }
        if top_is_header && options.header.is_none() {
            notes.push(format!(
                "Line {} was read as names, not as entries; --header no says otherwise.",
                top.line
            ));
        }
        let first_row = text_rows + usize::from(top_is_header);
        let (header, rows) = (if top_is_header { Some(top) } else { text_header }, &grid.rows[first_row..]);
        let width = rows.first().map_or(0, Row::len);

        let firsts = || rows.iter().map(|row| row.cell(0));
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
            let is_word = |cell: &str| is_name(cell) && !is_formatted_number(cell);
            let named = firsts().all(|cell| is_word(cell) || cell.is_empty())
                || (fits && 2 * firsts().filter(|cell| is_word(cell)).count() > rows.len());
            let has_number_names = header_leaves_room && !is_index && firsts().any(is_number);
            if (is_index && !header_leaves_room) || has_number_names {
                notes.push(
                    "The first column was read as names, not as entries; --row-names no says otherwise."
                        .into(),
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

        let columns = width.saturating_sub(usize::from(has_row_names));
        let row_names: Option<Vec<String>> =
            (has_row_names && rows.len() == columns && firsts().all(is_name))
                .then(|| firsts().map(str::to_owned).collect());
        let column_names = header
            .filter(|header| header.len() >= columns)
            .map(|header| header.cells().skip(header.len() - columns).map(str::to_owned).collect::<Vec<_>>());
        if let (Some(rows), Some(columns)) = (&row_names, &column_names)
            && is_reordering(rows, columns)
        {
            notes.push("The rows and the columns have the same names in another order; they were taken as they stand.".into());
        }
        Ok(Self { first_row, width, has_row_names, labels: column_names.or(row_names), notes })
    }
}

fn starts_like_a_number(cell: &str) -> bool {
    cell.trim_start_matches(['+', '-', '−', '.', '(']).starts_with(|letter: char| letter.is_ascii_digit())
}

/// Such as `1.234,5`, `5%` or `$3`: no number that we read, and no name either.
fn is_formatted_number(cell: &str) -> bool {
    let is_part =
        |letter: char| letter.is_ascii_digit() || letter.is_whitespace() || ".,'%$€£".contains(letter);
    cell.trim_start_matches(['+', '-', '−']).chars().all(is_part)
}

/// Whether a first row with numbers in it can only be meant as names.
fn is_numeric_header(top: &Row, below: &[Row], wanted: Wanted, is_name: &impl Fn(&str) -> bool) -> bool {
    let Some(next) = below.first() else { return false };
    let corner = top.cell(0);
    let after_corner = || top.cells().skip(1);
    let is_square_below = |names: usize| !wanted.is_list() && below.len() + names == next.len();
    let is_list_below = |names: usize| {
        wanted.takes_minors() && next.len() == 1 + names && (below.len() + 1).is_power_of_two()
    };
    let repeats_row_names = after_corner().eq(below.iter().map(|row| row.cell(0)));
    let has_names_below = below.iter().all(|row| is_name(row.cell(0)));
    if corner.is_empty() || is_name(corner) {
        let is_made_up = (corner.is_empty() || top.len() > 2)
            && (counts_from(0, after_corner()) || counts_from(1, after_corner()));
        let fits = is_square_below(1) || is_list_below(1);
        let fits_any_shape = wanted == Wanted::Matrix
            && corner.is_empty()
            && (has_names_below || (is_made_up && top.len() > 2));
        if fits_any_shape || fits && ((repeats_row_names && top.len() > 2) || is_made_up || has_names_below) {
            return true;
        }
    }
    let has_a_name = top.cells().any(is_name) && !has_names_below;
    let is_printed_frame = top.len() + 1 == next.len() && counts_from(0, below.iter().map(|row| row.cell(0)));
    (is_square_below(0) && has_a_name)
        || ((is_square_below(0) || is_list_below(0) || is_printed_frame) && counts_from(0, top.cells()))
}

/// Whether a first row could be names or entries, where no shape settles it. Tells how many columns of names there are.
fn could_be_either(top: &Row, below: &[Row], is_name: &impl Fn(&str) -> bool) -> Option<usize> {
    let is_named = is_name(top.cell(0));
    (top.len() > 1 && !below.is_empty() && (is_named || counts_from(0, top.cells())))
        .then_some(usize::from(is_named))
}

fn is_reordering(left: &[String], right: &[String]) -> bool {
    let sorted = |names: &[String]| names.iter().cloned().collect::<std::collections::BTreeSet<_>>();
    left != right && sorted(left) == sorted(right)
}
