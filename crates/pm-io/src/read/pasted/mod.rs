//! Matrices that were copied from MATLAB, NumPy, Mathematica or R, as source code or as output.

mod brackets;
mod r_printout;
mod row;

use super::content::Content;
use super::error::Fault;
use super::matrix::MatrixInput;
use super::options::Wanted;
use super::shape::{check_dense_size, check_row_len};
use crate::message::excerpt;

/// Whether the text is a printout of R, or starts with a bracket after any `A =` or `array(`.
pub(super) fn looks_pasted(text: &str) -> bool {
    r_printout::is_printout(text) || brackets::find_list(text).is_some()
}

pub(super) fn read(text: &str, wanted: Wanted) -> Result<Content, Fault> {
    let list = brackets::find_list(text);
    if let Some(list) = list {
        brackets::check_enclosing_call(text, list)?;
    }
    let rows = match list {
        _ if r_printout::is_printout(text) => r_printout::rows(text)?,
        Some(list) => brackets::rows(text, list, wanted)?,
        None => {
            return Err(Fault::at(1, 1, format!("expected a matrix in brackets, found {}", excerpt(text))));
        }
    };
    let height = rows.len();
    let width = rows.first().map_or(0, |row| row.entries.len());
    for row in &rows {
        check_row_len(row.entries.len(), width).map_err(|cause| Fault::within(text, row.start, cause))?;
    }
    check_dense_size(height, width).map_err(Fault::new)?;
    let entries: Vec<_> = rows.into_iter().flat_map(|row| row.entries).collect();
    Content::from_array(MatrixInput::new(height, width, entries)?, wanted)
}
