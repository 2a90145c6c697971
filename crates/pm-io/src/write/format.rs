//! The output formats.

use std::path::Path;

/// The format in which a result is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One object, laid out for reading.
    Json,
    /// Lines and aligned tables, for a person to read.
    Text,
    /// The result's main table, with a header row.
    Csv,
    /// The result's array, for NumPy.
    Npy,
}

impl Format {
    /// The format that a file's extension stands for.
    ///
    /// ```
    /// use pm_io::write::Format;
    ///
    /// assert_eq!(Format::of_path("minors.NPY".as_ref()), Some(Format::Npy));
    /// ```
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "txt" | "text" => Some(Self::Text),
            "csv" => Some(Self::Csv),
            "npy" => Some(Self::Npy),
            _ => None,
        }
    }

    /// Whether the format can hold the notes of a result.
    pub fn holds_notes(self) -> bool {
        matches!(self, Self::Json | Self::Text)
    }
}
