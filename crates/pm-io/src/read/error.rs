//! What is wrong with a file, and where.

/// A file that could not be read. The message names it, the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name}{}: {}", fault.place.map_or(String::new(), |(line, column)| format!(", line {line}, column {column}")), fault.message)]
pub struct Error {
    name: String,
    fault: Fault,
}

impl Error {
    /// The message, with its hints kept apart.
    #[doc(hidden)]
    pub fn message(&self) -> crate::message::Message {
        crate::message::Message::new(self)
    }

    /// The line and column, from 1. In a table, columns count cells.
    pub fn place(&self) -> Option<(usize, usize)> {
        self.fault.place
    }
}

/// An error before the file's name is added.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Fault {
    pub(crate) place: Option<(usize, usize)>,
    message: String,
}

impl Fault {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self { place: None, message: message.to_string() }
    }

    pub(crate) fn at(line: usize, column: usize, message: impl ToString) -> Self {
        Self { place: Some((line, column)), message: message.to_string() }
    }

    pub(crate) fn maybe_at(place: Option<(usize, usize)>, message: impl ToString) -> Self {
        Self { place, message: message.to_string() }
    }

    pub(crate) fn unreadable(cause: std::io::Error) -> Self {
        Self::new(format!("cannot be read: {cause}"))
    }

    /// A fault at `part`, which is a slice of `text`.
    pub(crate) fn within(text: &str, part: &str, message: impl ToString) -> Self {
        let before = &text[..part.as_ptr().addr() - text.as_ptr().addr()];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        Self::at(before.matches('\n').count() + 1, before[line_start..].chars().count() + 1, message)
    }

    pub(crate) fn lone_shard() -> Self {
        Self::new("this is one shard of a result; join all of them with `pm merge` first")
    }

    pub(crate) fn complex_entry([i, j]: [usize; 2]) -> Self {
        Self::new(format!(
            "the entry in row {}, column {} is complex, and real entries are needed",
            i + 1,
            j + 1
        ))
    }

    pub(crate) fn in_file(self, name: &str) -> Error {
        Error { name: name.to_owned(), fault: self }
    }
}

/// The start of `text`, quoted for a message.
pub(crate) fn excerpt(text: &str) -> String {
    let start: String =
        text.chars().take(40).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    format!("`{start}{}`", if text.chars().nth(40).is_some() { "…" } else { "" })
}
