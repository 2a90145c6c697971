//! The rows and entries of a pasted matrix.

use crate::read::error::Fault;
use crate::read::number::{InputNumber, NumberError};
use crate::read::signs;

pub(super) struct Row<'a> {
    /// The slice of the text at which the row starts, for the position of an error.
    pub(super) start: &'a str,
    pub(super) entries: Vec<InputNumber>,
}

/// Parses `word`, a slice of `text`, as a number in any of the four languages, or as a quoted sign such as
/// `'+'`.
pub(super) fn parse_entry(text: &str, word: &str) -> Result<InputNumber, Fault> {
    InputNumber::parse(word).or_else(|first_error| {
        let plain = plain_notation(word);
        if word.starts_with('\'')
            && let Some(sign) = plain.parse().ok().and_then(signs::value)
        {
            return Ok(InputNumber::from_sign(sign));
        }
        InputNumber::parse(&plain).map_err(|second_error| {
            let error = if first_error == NumberError::Text { second_error } else { first_error };
            Fault::within(text, word, error.explain(word))
        })
    })
}

/// Removes Python's quotes and NumPy's `np.float64(…)`, and translates Mathematica's notation, in which
/// ``1.5`20.*^-3`` is 1.5e-3 with a precision of 20 digits.
fn plain_notation(word: &str) -> String {
    let scalar = word.strip_prefix("np.").and_then(|rest| rest.split_once('(')?.1.strip_suffix(')'));
    let mut pieces = scalar.unwrap_or(word).trim_matches('\'').split('`');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    plain.extend(pieces.map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')));
    plain.replace("*^", "e")
}
