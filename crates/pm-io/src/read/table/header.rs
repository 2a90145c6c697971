//! Which of a table's first rows are a title, its header, or numbers.

use super::cells::{Grid, Row};
use super::layout::{counts_from, is_name, is_number};
use crate::read::error::Fault;
use crate::read::{Options, Wanted};

/// The header if there is one, and the first row of numbers.
pub(super) fn find<'a>(
    grid: &'a Grid,
    options: Options,
    wanted: Wanted,
    notes: &mut Vec<String>,
) -> Result<(Option<&'a Row>, usize), Fault> {
    let is_name = |cell: &str| is_name(grid, cell);
    let has_numbers = |row: &Row| row.cells().any(|cell| is_number(grid, cell));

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
    Ok((if top_is_header { Some(top) } else { text_header }, text_rows + usize::from(top_is_header)))
}

fn starts_like_a_number(cell: &str) -> bool {
    cell.trim_start_matches(['+', '-', '−', '.', '(']).starts_with(|letter: char| letter.is_ascii_digit())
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
