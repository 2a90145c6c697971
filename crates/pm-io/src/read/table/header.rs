//! Deciding which of a table's first rows are a title, the header, or entries.

use super::grid::{Grid, counts_from, first_column};
use super::rows::Row;
use crate::message::Message;
use crate::read::error::Fault;
use crate::read::options::{Options, Wanted};

/// Returns the header, if there is one, and the rows of entries.
pub(super) fn split_off<'a>(
    grid: &'a Grid,
    options: Options,
    wanted: Wanted,
    notes: &mut Vec<Message>,
) -> Result<(Option<&'a Row>, &'a [Row]), Fault> {
    let Some(last) = grid.rows.last() else { return Err(Fault::new("found comments, but no numbers")) };
    let is_text_row = |row: &&Row| {
        let is_full = row.len() >= last.len();
        // A full row of cells that start like numbers is more likely to be mistyped entries than names.
        let is_text = |cell: &str| grid.is_name(cell) && !(is_full && starts_like_a_number(cell));
        !row.cells().any(|cell| grid.is_number(cell))
            && row.cells().any(is_text)
            && !(is_full && options.header == Some(false))
    };
    let (text_rows, numeric_rows) = grid.rows.split_at(grid.rows.iter().take_while(is_text_row).count());
    let Some((top, below)) = numeric_rows.split_first() else {
        grid.number(last, last.len() - 1)?;
        return Err(Fault::new("found names, but no numbers"));
    };
    if let Some(header) = text_header(text_rows, top) {
        return Ok((Some(header), numeric_rows));
    }

    // More names than entries suggest an empty last column. No later check would notice one if any shape is
    // accepted, or if the last row is empty too.
    if let Some(names) = text_rows.last()
        && names.len() > top.len()
        && (wanted == Wanted::Matrix || top.full_len >= names.len())
        && !grid.is_split_at_blanks()
    {
        let cause = format!(
            "this row has length {}, but line {} has {} names; if that is a title, start it with #",
            top.len(),
            names.line,
            names.len()
        );
        return Err(Fault::at(top.line, top.len() + 1, cause));
    }

    let top_is_header = match options.header {
        Some(given) => given,
        None => decide_numeric_header(grid, top, below, wanted, notes)?,
    };
    Ok(if top_is_header { (Some(top), below) } else { (None, numeric_rows) })
}

/// The header among the rows of text above `top`: the first that has a name for each column. A title may
/// precede it, and a row of units may follow it.
fn text_header<'a>(text_rows: &'a [Row], top: &Row) -> Option<&'a Row> {
    let fits = |row: &Row| row.len() == top.len() || (row.len() + 1 == top.len() && row.len() > 1);
    // MATLAB echoes `>> A` and `A =` above a matrix.
    let is_prompt = |row: &Row| row.cell(0) == ">>" || row.cell(row.len() - 1) == "=";
    let mut candidates = text_rows.iter().filter(|row| fits(row) && !is_prompt(row));
    // Above a single column a title fits too, so there the header is the last candidate.
    if top.len() == 1 { candidates.next_back() } else { candidates.next() }
}

fn starts_like_a_number(cell: &str) -> bool {
    cell.trim_start_matches(['+', '-', '−', '.', '(']).starts_with(|c: char| c.is_ascii_digit())
}

/// Decides whether `top`, the first row with a number in it, is the header. An assumption gets a note.
fn decide_numeric_header(
    grid: &Grid,
    top: &Row,
    below: &[Row],
    wanted: Wanted,
    notes: &mut Vec<Message>,
) -> Result<bool, Fault> {
    let note = |advice| Message::new(format!("Line {}", top.line)).advise(advice);
    // If any shape is accepted, a row such as `0,1,2` or `name,1,2` is ambiguous. It is taken as entries only
    // if that makes the matrix square.
    let has_name = grid.is_name(top.cell(0));
    if wanted == Wanted::Matrix
        && top.len() > 1
        && !below.is_empty()
        && (has_name || counts_from(0, top.cells()))
    {
        if top.len() != below.len() + 1 + usize::from(has_name) {
            let fault = Fault::at(top.line, 1, "this row could be names or entries");
            return Err(fault.advise("; pass {--header yes} or {--header no}"));
        }
        if top.len() > 2 {
            notes.push(note(" was read as entries, not as names; {--header yes} says otherwise."));
        }
    }
    let is_header = can_only_be_names(grid, top, below, wanted);
    if is_header {
        notes.push(note(" was read as names, not as entries; {--header no} says otherwise."));
    }
    Ok(is_header)
}

/// Whether `top` looks like a header although it has numbers, and the rows below it have the wanted shape.
fn can_only_be_names(grid: &Grid, top: &Row, below: &[Row], wanted: Wanted) -> bool {
    let Some(next) = below.first() else { return false };
    let is_square_below =
        |name_columns: usize| !wanted.requires_list() && below.len() + name_columns == next.len();
    let is_list_below = |name_columns: usize| {
        wanted.accepts_list() && next.len() == 1 + name_columns && (below.len() + 1).is_power_of_two()
    };
    let has_row_names = first_column(below).all(|cell| grid.is_name(cell));

    // The first cell may be a corner, above a column of row names.
    let corner = top.cell(0);
    if corner.is_empty() || grid.is_name(corner) {
        let after_corner = || top.cells().skip(1);
        let has_default_names = (corner.is_empty() || top.len() > 2)
            && (counts_from(0, after_corner()) || counts_from(1, after_corner()));
        let repeats_row_names = top.len() > 2 && after_corner().eq(first_column(below));
        if (is_square_below(1) || is_list_below(1))
            && (repeats_row_names || has_default_names || has_row_names)
        {
            return true;
        }
        if wanted == Wanted::Matrix
            && corner.is_empty()
            && (has_row_names || (has_default_names && top.len() > 2))
        {
            return true;
        }
    }

    let has_a_name = top.cells().any(|cell| grid.is_name(cell)) && !has_row_names;
    // pandas prints a data frame with no cell above its index.
    let is_printed_frame = top.len() + 1 == next.len() && counts_from(0, first_column(below));
    (is_square_below(0) && has_a_name)
        || ((is_square_below(0) || is_list_below(0) || is_printed_frame) && counts_from(0, top.cells()))
}
