//! Tables: rows of cells, with or without names.

mod cells;
mod header;
mod layout;
mod quoted_header;

use cells::{Grid, Row};
use layout::Layout;
pub(super) use quoted_header::QuotedHeader;

use super::error::Fault;
use super::number::Number;
use super::{Content, MatrixInput, MinorsInput, Options, Wanted, check_dense_size, parse_subset};

pub(super) fn read(text: &str, options: Options, wanted: Wanted) -> Result<Content, Fault> {
    if let Some(header) = QuotedHeader::of(text, options, wanted)
        && let Ok(Content::Matrix(mut matrix)) = read_cells(&header.with_plain_names(), options, wanted)
        && header.relabel(&mut matrix, wanted)
    {
        return Ok(Content::Matrix(matrix));
    }
    read_cells(text, options, wanted)
}

fn read_cells(text: &str, options: Options, wanted: Wanted) -> Result<Content, Fault> {
    refuse_other_printouts(text)?;
    let grid = Grid::new(text, options)?;
    if let Some(minors) = with_subset_column(&grid, wanted)? {
        return Ok(Content::Minors(minors));
    }
    let layout = Layout::of(&grid, options, wanted)?;
    let (rows, first) = (&grid.rows[layout.first_row..], usize::from(layout.has_row_names));
    let width = layout.width.saturating_sub(first);
    if rows.is_empty() || width == 0 {
        return Err(Fault::new("found names, but no numbers"));
    }
    check_dense_size(rows.len(), width).map_err(Fault::new)?;
    let mut entries = Vec::new();
    for row in rows {
        for column in first..row.len().min(layout.width) {
            entries.push(grid.number(row, column)?);
        }
        if row.len() != layout.width {
            let message = format!("this row has length {}, but the first has {}", row.len(), layout.width);
            return Err(Fault::at(row.line, row.len().min(layout.width) + 1, message));
        }
    }
    if wanted.is_list() && width == 2 && rows.len() > 1 && grid.might_be_one_column_with_commas() {
        return Err(Fault::new(
            "expected one column of minors, found two; if the commas are decimal points, pass --decimal comma",
        ));
    }
    let mut matrix = MatrixInput::new(rows.len(), width, entries)?;
    (matrix.labels, matrix.notes) = (layout.labels, layout.notes);
    if let Some(line) = grid.hollow_lines.iter().find(|&&line| line > rows[0].line) {
        matrix.notes.push(format!("Line {line} has only empty cells, and was skipped."));
    }
    matrix.into_content(wanted)
}

/// Printouts that look like a table with names, but whose numbers are not the matrix.
fn refuse_other_printouts(text: &str) -> Result<(), Fault> {
    let is_pair = |inside: &str| {
        inside
            .split_once(',')
            .is_some_and(|(i, j)| [i, j].iter().all(|index| index.trim().parse::<u64>().is_ok()))
    };
    for (line, content) in
        (1..).zip(text.split('\n').map(str::trim)).filter(|(_, content)| !content.is_empty()).take(5)
    {
        if content.strip_suffix(" *").is_some_and(|factor| Number::parse(factor).is_ok()) {
            return Err(Fault::at(
                line,
                1,
                "this printout has a common factor, and rounded entries; paste mat2str(A) instead",
            ));
        }
        let factor = content.split_once('[').map(|(before, _)| before.trim_end()).unwrap_or_default();
        if factor.ends_with(['-', '*']) && !factor.contains([',', ';']) {
            return Err(Fault::at(line, 1, "this is arithmetic on a matrix; paste the result instead"));
        }
        let pair = content.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        if pair.is_some_and(|(inside, rest)| is_pair(inside) && Number::parse(rest).is_ok()) {
            return Err(Fault::at(
                line,
                1,
                "this looks like the printout of a sparse matrix; save it as Matrix Market, or print it in full",
            ));
        }
    }
    Ok(())
}

/// Minors as `pm minors` writes them: a column `subset`, and `minor` or `re` and `im`.
fn with_subset_column(grid: &Grid, wanted: Wanted) -> Result<Option<MinorsInput>, Fault> {
    let column_of = |row: &Row, name: &str| row.cells().position(|cell| cell.eq_ignore_ascii_case(name));
    let Some((header, rows)) = grid.rows.split_first() else { return Ok(None) };
    let (Some(subset_column), re, im) =
        (column_of(header, "subset"), column_of(header, "re"), column_of(header, "im"))
    else {
        return Ok(None);
    };
    let (name, ..) = wanted.listed();
    let Some(re) = column_of(header, name).or(re) else {
        return Err(Fault::at(
            header.line,
            subset_column + 1,
            format!("expected a column `{name}` beside `subset`"),
        ));
    };
    if rows.is_empty() {
        return Err(Fault::new("found names, but no numbers"));
    }
    let (mut subsets, mut values) = (Vec::new(), Vec::new());
    for row in rows {
        if row.len() > header.len() {
            return Err(Fault::at(row.line, header.len() + 1, "this row has more cells than the header"));
        }
        subsets.push(
            parse_subset(row.cell(subset_column))
                .map_err(|message| Fault::at(row.line, subset_column + 1, message))?,
        );
        let imaginary = im.map(|column| grid.number(row, column)).transpose()?;
        values.push(Number::complex(grid.number(row, re)?, imaginary.unwrap_or_default()));
    }
    MinorsInput::new(values, Some(subsets), None, wanted).map(Some)
}
