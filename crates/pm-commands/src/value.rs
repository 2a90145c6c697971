//! The native values that results hold. Each turns into its form in files only when it is serialized.

use std::borrow::Cow;

use cauchon::Diagram;
use ndarray::Array2;
use pm_core::assignment::{Matrix, Number};
use pm_io::read::Arithmetic;
use pm_io::write::{self, Numeral, Rows, RowsOrEntries};
use pm_types::{Complex64, Integer, Rational, Sign, SparseMatrix, Subset};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Serialize, Serializer};

/// Gives `$value` the serialization and the schema of `$form`.
macro_rules! written_as {
    ($value:ty => $form:ty, $convert:expr) => {
        impl Serialize for $value {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let convert: fn(&Self) -> $form = $convert;
                convert(self).serialize(serializer)
            }
        }

        impl JsonSchema for $value {
            fn inline_schema() -> bool {
                <$form>::inline_schema()
            }

            fn schema_name() -> Cow<'static, str> {
                <$form>::schema_name()
            }

            fn schema_id() -> Cow<'static, str> {
                <$form>::schema_id()
            }

            fn json_schema(generator: &mut SchemaGenerator) -> Schema {
                <$form>::json_schema(generator)
            }
        }
    };
}

/// Indices that count from 0. Files count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indices(pub Vec<usize>);

written_as!(Indices => write::Indices, |indices| indices.0.iter().copied().collect());

impl From<&Subset> for Indices {
    fn from(subset: &Subset) -> Self {
        Self(subset.to_vec())
    }
}

impl Indices {
    /// The row and the column of each position.
    pub(crate) fn of_positions(positions: &[[usize; 2]]) -> Vec<Self> {
        positions.iter().map(|position| Self(position.to_vec())).collect()
    }
}

impl FromIterator<usize> for Indices {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        Self(indices.into_iter().collect())
    }
}

/// One index that counts from 0. Files count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Index(pub usize);

written_as!(Index => usize, |index| index.0 + 1);

/// A float that may be −∞, as the logarithm of zero is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FloatValue(pub f64);

written_as!(FloatValue => Numeral, |float| (&float.0).into());

/// An integer of any length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IntegerValue(pub Integer);

written_as!(IntegerValue => Numeral, |integer| (&integer.0).into());

/// A number in any arithmetic.
#[derive(Clone, Debug, PartialEq)]
pub struct NumberValue(pub Number);

written_as!(NumberValue => Numeral, |number| match &number.0 {
    Number::Exact(value) => value.into(),
    Number::Real(value) => value.into(),
    Number::Complex(value) => value.into(),
});

macro_rules! number_from {
    ($($source:ty => $convert:expr,)*) => {$(
        impl From<&$source> for NumberValue {
            fn from(value: &$source) -> Self {
                let convert: fn($source) -> Number = $convert;
                Self(convert(Clone::clone(value)))
            }
        }
    )*};
}

number_from! {
    Number => |number| number,
    Rational => Number::Exact,
    f64 => Number::Real,
    Complex64 => Number::Complex,
    Integer => |integer| Number::Exact(integer.into()),
    Sign => |sign| Number::Exact((sign as i8).into()),
}

/// A dense matrix in any arithmetic.
#[derive(Clone, Debug, PartialEq)]
pub enum MatrixValue {
    Exact(Array2<Rational>),
    Real(Array2<f64>),
    Complex(Array2<Complex64>),
    /// Entries of ±1.
    Signs(Array2<i8>),
}

written_as!(MatrixValue => Rows, |matrix| match matrix {
    MatrixValue::Exact(a) => Rows::of(a),
    MatrixValue::Real(a) => Rows::of(a),
    MatrixValue::Complex(a) => Rows::of(a),
    MatrixValue::Signs(a) => Rows::of(a),
});

impl MatrixValue {
    pub fn arithmetic(&self) -> Arithmetic {
        match self {
            Self::Exact(_) | Self::Signs(_) => Arithmetic::Exact,
            Self::Real(_) | Self::Complex(_) => Arithmetic::Float,
        }
    }
}

impl From<Matrix> for MatrixValue {
    fn from(matrix: Matrix) -> Self {
        match matrix {
            Matrix::Exact(a) => Self::Exact(a),
            Matrix::Real(a) => Self::Real(a),
            Matrix::Complex(a) => Self::Complex(a),
        }
    }
}

/// A sparse matrix of integers.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseValue(pub SparseMatrix<i64>);

written_as!(SparseValue => RowsOrEntries, |matrix| (&matrix.0).into());

/// A Cauchon diagram. Files hold its rows as text.
#[derive(Clone, Debug, PartialEq)]
pub struct DiagramValue(pub Diagram);

written_as!(DiagramValue => Vec<String>, |diagram| diagram.0.lines().collect());

/// A result that is a matrix and no more.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct MatrixResult {
    pub matrix: MatrixValue,
}
