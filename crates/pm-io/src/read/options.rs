//! What the caller knows about a file, and what it wants from it.

/// The format of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A JSON object or list.
    Json,
    /// Rows of cells with a separator between them, such as CSV.
    Table,
    /// The Matrix Market exchange format.
    MatrixMarket,
    /// Rows of `+`, `-` and `0`, which stand for 1, −1 and 0.
    Signs,
    /// A matrix in the input or output syntax of MATLAB, NumPy, Mathematica or R.
    Pasted,
    /// NumPy's binary format.
    Npy,
}

/// What to assume where a file is ambiguous. A field that is `None` is detected from the content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The format of the file.
    pub form: Option<Form>,
    /// The byte between a table's cells; a space stands for any run of blanks.
    pub separator: Option<u8>,
    /// Whether a table's numbers have a comma for the decimal point.
    pub decimal_comma: Option<bool>,
    /// Whether a table's first row holds names.
    pub header: Option<bool>,
    /// Whether a table's first column holds names.
    pub row_names: Option<bool>,
}

/// What the caller asked for. It resolves some ambiguities: if a square matrix is wanted, for example, then
/// the first of n + 1 rows with n cells each may be a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    Matrix,
    SquareMatrix,
    Minors,
    Entropies,
    SquareMatrixOrMinors,
}

impl Wanted {
    /// Whether a list with one value for each subset is acceptable.
    pub(super) fn accepts_list(self) -> bool {
        self.requires_list() || self == Self::SquareMatrixOrMinors
    }

    /// Whether only such a list is acceptable.
    pub(super) fn requires_list(self) -> bool {
        matches!(self, Self::Minors | Self::Entropies)
    }

    /// The heading of the column that holds a list's values in a table.
    pub(super) fn column_name(self) -> &'static str {
        if self == Self::Entropies { "entropy" } else { "minor" }
    }

    /// The key of a list's values in JSON, which is also their name in messages.
    pub(super) fn list_name(self) -> &'static str {
        if self == Self::Entropies { "entropies" } else { "minors" }
    }

    /// The empty set has the entropy 0 and the minor 1.
    pub(super) fn value_of_empty_set(self) -> usize {
        if self == Self::Entropies { 0 } else { 1 }
    }
}
