//! Matrices as MATLAB, NumPy, Mathematica and R print or take them.

mod brackets;
mod printout;

use super::error::{Fault, excerpt};
use super::number::{Flaw, Number};
use super::{Content, MatrixInput, Wanted, check_dense_size, signs};

/// The entries of one row, and the place in the text where it starts.
struct Row<'a> {
    start: &'a str,
    entries: Vec<Number>,
}

/// Whether the text starts with a bracket, after any `A =` or `array(`, or is one of R's printouts.
pub(super) fn is_pasted(text: &str) -> bool {
    printout::is_printout(text) || brackets::start(text).is_some()
}

/// A number in any of these languages; `word` is a part of `text`.
fn number(text: &str, word: &str) -> Result<Number, Fault> {
    Number::parse(word).or_else(|flaw| {
        // NumPy wraps its scalars in their type. Mathematica writes 1.5`20.*^-3 for 1.5e-3 with 20 good digits.
        let inner = word
            .strip_prefix("np.")
            .and_then(|rest| rest.split_once('(')?.1.strip_suffix(')'))
            .unwrap_or(word);
        let mut pieces = inner.trim_matches('\'').split('`');
        let digits = pieces.next().unwrap_or_default().to_owned();
        let plain = pieces.fold(digits, |plain, piece| {
            plain + piece.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.')
        });
        let sign = || {
            plain.parse().ok().and_then(signs::value).filter(|_| word.starts_with('\'')).map(Number::whole)
        };
        Number::parse(&plain.replace("*^", "e")).or_else(|again| {
            sign().ok_or_else(|| {
                Fault::within(text, word, if flaw == Flaw::Text { again } else { flaw }.explain(word))
            })
        })
    })
}

fn matrix(text: &str, rows: Vec<Row<'_>>) -> Result<MatrixInput, Fault> {
    let (height, width) = (rows.len(), rows.first().map_or(0, |row| row.entries.len()));
    if let Some(row) = rows.iter().find(|row| row.entries.len() != width) {
        return Err(Fault::within(
            text,
            row.start,
            format!("this row has length {}, but the first has {width}", row.entries.len()),
        ));
    }
    check_dense_size(height, width).map_err(Fault::new)?;
    MatrixInput::new(height, width, rows.into_iter().flat_map(|row| row.entries).collect())
}

pub(super) fn read(text: &str, wanted: Wanted) -> Result<Content, Fault> {
    let start = brackets::start(text);
    start.map_or(Ok(()), |list| brackets::check_call(text, list))?;
    let rows = match start {
        _ if printout::is_printout(text) => printout::rows(text)?,
        Some(start) => brackets::rows(text, start, wanted)?,
        None => {
            return Err(Fault::at(1, 1, format!("expected a matrix in brackets, found {}", excerpt(text))));
        }
    };
    matrix(text, rows)?.into_content(wanted)
}
