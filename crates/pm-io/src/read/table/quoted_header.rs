//! A first row that is all in quotes, above rows that have none. Its cells are names, whatever they look like.

use crate::labels::undefused;
use crate::read::{MatrixInput, Options, Wanted};

pub(in crate::read) struct QuotedHeader<'a> {
    names: Vec<String>,
    rest: &'a str,
}

fn plain_name(column: usize) -> String {
    format!("column{column}")
}

impl<'a> QuotedHeader<'a> {
    pub(in crate::read) fn of(text: &'a str, options: Options, wanted: Wanted) -> Option<Self> {
        let (line, rest) = text.strip_prefix('"')?.split_once('\n')?;
        if wanted.is_list() || options.header == Some(false) || rest.contains('"') {
            return None;
        }
        let (mut names, mut letters) = (vec![String::new()], line.chars());
        loop {
            let name = names.last_mut()?;
            match letters.next()? {
                '"' => match letters.next() {
                    None => return Some(Self { names, rest }),
                    Some('"') => name.push('"'),
                    Some(',') if letters.next() == Some('"') => names.push(String::new()),
                    Some(_) => return None,
                },
                letter => name.push(letter),
            }
        }
    }

    /// The table with names that no guess about separators, comments or numbers can mistake.
    pub(super) fn with_plain_names(&self) -> String {
        let names: Vec<String> = (0..self.names.len()).map(plain_name).collect();
        format!("{}\n{}", names.join(","), self.rest)
    }

    /// Gives the true names to a matrix that was read with the plain ones. False if they were not its header.
    pub(super) fn relabel(&self, matrix: &mut MatrixInput, wanted: Wanted) -> bool {
        let has_its_shape = wanted == Wanted::Matrix || matrix.entries.is_square();
        let plain = (0..self.names.len()).map(plain_name);
        if !has_its_shape || !matrix.labels.as_ref().is_some_and(|labels| labels.iter().cloned().eq(plain)) {
            return false;
        }
        matrix.labels = Some(self.names.iter().map(|name| undefused(name.trim()).to_owned()).collect());
        true
    }
}
