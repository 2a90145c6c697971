//! A first row whose cells are all in quotes, above rows without any quotes.
//!
//! The CSV writer uses this form for labels that look like numbers, comments or brackets. Such a table is
//! read with placeholders in its header, so that the labels cannot mislead any detection.

use crate::labels::unescape_formula;
use crate::read::options::Options;

pub(super) struct QuotedHeader<'a> {
    names: Vec<String>,
    /// The text below the header.
    body: &'a str,
}

impl<'a> QuotedHeader<'a> {
    pub(super) fn parse(text: &'a str, options: Options) -> Option<Self> {
        let (line, body) = text.strip_prefix('"')?.split_once('\n')?;
        if options.header == Some(false) || body.contains('"') {
            return None;
        }
        let mut names = vec![String::new()];
        let mut chars = line.chars();
        loop {
            let name = names.last_mut()?;
            match chars.next()? {
                '"' => match chars.next() {
                    None => return Some(Self { names, body }),
                    Some('"') => name.push('"'),
                    Some(',') if chars.next() == Some('"') => names.push(String::new()),
                    Some(_) => return None,
                },
                other => name.push(other),
            }
        }
    }

    pub(super) fn placeholders(&self) -> Vec<String> {
        (0..self.names.len()).map(|column| format!("column{column}")).collect()
    }

    /// The whole table, with the placeholders as its header.
    pub(super) fn with_placeholders(&self) -> String {
        format!("{}\n{}", self.placeholders().join(","), self.body)
    }

    pub(super) fn labels(&self) -> Vec<String> {
        self.names.iter().map(|name| unescape_formula(name.trim()).to_owned()).collect()
    }
}
