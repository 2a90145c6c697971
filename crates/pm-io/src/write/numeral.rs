//! The forms in which numbers, subsets and matrices are serialized.

use ndarray::ArrayRef2;
use pm_types::{Complex64, Integer, Rational, Sign, SparseMatrix, Subset};
use serde::Serialize;

/// A number in a result.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[serde(untagged)]
#[non_exhaustive]
pub enum Numeral {
    /// An exact integer of magnitude at most 2⁵³, which every JSON reader can represent.
    Whole(i64),
    /// A finite float.
    Float(f64),
    /// A larger integer, a fraction `p/q`, or an infinity.
    Text(
        #[serde(serialize_with = "refuse_non_finite")]
        #[cfg_attr(feature = "schemars", schemars(with = "String"))]
        String,
    ),
    /// A complex float.
    Complex {
        /// The real part.
        re: f64,
        /// The imaginary part.
        im: f64,
    },
}

/// Keeps a computation that overflowed from passing for a result. Only the logarithm of zero may be infinite.
fn refuse_non_finite<S: serde::Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    if text != "-inf" && (text.contains("NaN") || text.contains("inf")) {
        return Err(serde::ser::Error::custom(
            "the result has a value outside the range of floats; rescale the input",
        ));
    }
    serializer.serialize_str(text)
}

/// The value, if a reader that parses all JSON numbers as floats gets it exactly.
#[inline]
pub(super) fn safe_integer(value: &Integer) -> Option<i64> {
    i64::try_from(value).ok().filter(|value| value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS)
}

// Adding zero turns −0 into 0.
impl From<&f64> for Numeral {
    fn from(&value: &f64) -> Self {
        if value.is_finite() { Self::Float(value + 0.0) } else { Self::Text(value.to_string()) }
    }
}

impl From<&Complex64> for Numeral {
    fn from(value: &Complex64) -> Self {
        if value.is_finite() {
            Self::Complex { re: value.re + 0.0, im: value.im + 0.0 }
        } else {
            Self::Text(value.to_string())
        }
    }
}

impl From<&Rational> for Numeral {
    fn from(value: &Rational) -> Self {
        if value.is_int() { value.numerator().into() } else { Self::Text(value.to_string()) }
    }
}

impl From<&Integer> for Numeral {
    fn from(value: &Integer) -> Self {
        safe_integer(value).map_or_else(|| Self::Text(value.to_string()), Self::Whole)
    }
}

impl From<&i8> for Numeral {
    fn from(&value: &i8) -> Self {
        Self::Whole(value.into())
    }
}

impl From<&Sign> for Numeral {
    fn from(&sign: &Sign) -> Self {
        Self::Whole(sign as i64)
    }
}

/// Indices that count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
pub struct Indices(#[cfg_attr(feature = "schemars", schemars(inner(range(min = 1))))] Vec<usize>);

impl From<&Subset> for Indices {
    fn from(subset: &Subset) -> Self {
        subset.iter().copied().collect()
    }
}

/// Takes indices that count from 0.
impl FromIterator<usize> for Indices {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        Self(indices.into_iter().map(|index| index + 1).collect())
    }
}

/// The largest order at which a sparse matrix is written as a list of rows.
const MAX_DENSE_ORDER: usize = 50;

/// A matrix of integers: a list of rows up to order 50, and in the sparse form above that.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum RowsOrEntries {
    /// A list of rows.
    Rows(Rows),
    /// The sparse form.
    Entries {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        cols: usize,
        /// The row, column and value of each stored entry, with indices counted from 1.
        entries: Vec<(usize, usize, Numeral)>,
    },
}

impl From<&SparseMatrix<i64>> for RowsOrEntries {
    fn from(a: &SparseMatrix<i64>) -> Self {
        let (rows, cols) = a.dim();
        if rows.max(cols) <= MAX_DENSE_ORDER {
            return Self::Rows(Rows::of::<Integer>(&a.to_dense().mapv(Integer::from)));
        }
        let entries =
            a.entries().iter().map(|&([i, j], entry)| (i + 1, j + 1, Numeral::from(&Integer::from(entry))));
        Self::Entries { rows, cols, entries: entries.collect() }
    }
}

/// A matrix as a list of rows.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
pub struct Rows(Vec<Vec<Numeral>>);

impl Rows {
    /// The rows of `a`.
    pub fn of<T>(a: &ArrayRef2<T>) -> Self
    where
        for<'a> &'a T: Into<Numeral>,
    {
        Self(a.rows().into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect())
    }
}
