//! Answers that carry their evidence.

use crate::Subset;

/// The answer to a yes-or-no question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub enum Verdict<W> {
    /// Yes.
    Holds,
    /// No, as the witness shows.
    Fails(W),
    /// Neither was proved within the limits of the call.
    Undecided,
}

impl<W> Verdict<W> {
    /// The witness, if the answer is no.
    ///
    /// ```
    /// assert_eq!(pm_types::Verdict::Fails("odd").witness(), Some(&"odd"));
    /// ```
    pub fn witness(&self) -> Option<&W> {
        match self {
            Self::Fails(witness) => Some(witness),
            _ => None,
        }
    }

    /// Combines the verdicts on the parts of a question, such as the shards of a class test.
    ///
    /// The result is the first failure. If no part fails, it is undecided if any part is, and holds
    /// otherwise.
    ///
    /// ```
    /// use pm_types::Verdict::{self, Fails, Holds, Undecided};
    ///
    /// assert_eq!(Verdict::all([Holds, Undecided, Fails(1), Fails(2)]), Fails(1));
    /// assert_eq!(Verdict::<()>::all([Holds, Undecided]), Undecided);
    /// assert_eq!(Verdict::<()>::all([Holds, Holds]), Holds);
    /// ```
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = Self::Holds;
        for part in parts {
            match part {
                Self::Holds => {}
                Self::Fails(_) => return part,
                Self::Undecided => whole = part,
            }
        }
        whole
    }
}

/// The determinant of a submatrix, with its rows and columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Minor<T> {
    /// The rows of the submatrix.
    pub rows: Subset,
    /// Its columns.
    pub cols: Subset,
    /// Its determinant.
    pub value: T,
}

impl<T> Minor<T> {
    /// A minor whose rows and columns are the same.
    ///
    /// ```
    /// let minor = pm_types::Minor::principal((0..2).collect(), -3);
    /// assert_eq!(minor.rows, minor.cols);
    /// ```
    pub fn principal(subset: Subset, value: T) -> Self {
        Self { rows: subset.clone(), cols: subset, value }
    }
}
