//! A matrix as it was read, and the choice of an arithmetic.

use ndarray::Array2;
use pm_types::{Complex64, Rational};
use serde::Serialize;

use super::error::{Error, Fault};
use super::number::Number;
use super::{Content, MinorsInput, Wanted};

/// How numbers are computed with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Arithmetic {
    /// Integers and fractions.
    Exact,
    /// Real or complex floats in double precision.
    Float,
}

/// Something in the arithmetic that was chosen for it.
#[derive(Clone, Debug, PartialEq)]
pub enum Typed<Exact, Real, Complex> {
    /// In fractions.
    Exact(Exact),
    /// In real floats.
    Real(Real),
    /// In complex floats.
    Complex(Complex),
}

type TypedList = Typed<Vec<Rational>, Vec<f64>, Vec<Complex64>>;

/// Exact if all numbers are integers or one is written as a fraction, unless `choice` says otherwise. A number
/// past 2⁵³ with a point or an exponent counts as a float, provided that floats can hold the others.
pub(super) fn typed(
    numbers: &[Number],
    choice: Option<Arithmetic>,
    name: impl Fn(usize) -> String,
) -> Result<TypedList, Fault> {
    let complex = numbers.iter().position(|number| matches!(number, Number::Complex(_)));
    let looks_exact = || {
        let are_floats = || {
            numbers.iter().any(Number::is_large_float)
                && numbers.iter().all(|number| number.to_real().is_some())
        };
        (numbers.iter().all(Number::is_whole) && !are_floats())
            || numbers.iter().any(|number| matches!(number, Number::Fraction(_)))
    };
    match (choice, complex) {
        (Some(Arithmetic::Exact), Some(place)) => {
            return Err(Fault::new(format!(
                "{} is complex, and exact arithmetic takes real numbers only",
                name(place)
            )));
        }
        (Some(Arithmetic::Float), _) | (None, Some(_)) => {}
        (None, None) if !looks_exact() => {}
        _ => return Ok(Typed::Exact(numbers.iter().map(|number| number.parts().0).collect())),
    }
    let fault =
        |place: usize| Fault::new(format!("{} is outside the range of floats; pass --exact", name(place)));
    match complex {
        Some(_) => converted(numbers, Number::to_float).map(Typed::Complex).map_err(fault),
        None => converted(numbers, Number::to_real).map(Typed::Real).map_err(fault),
    }
}

/// Each number converted, or the place of the first that cannot be.
pub(super) fn converted<T>(
    numbers: &[Number],
    convert: impl Fn(&Number) -> Option<T>,
) -> Result<Vec<T>, usize> {
    let mut values = Vec::with_capacity(numbers.len());
    for number in numbers {
        values.push(convert(number).ok_or(values.len())?);
    }
    Ok(values)
}

/// A matrix as it was typed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatrixInput {
    /// A name for each column.
    pub labels: Option<Vec<String>>,
    /// What the reader assumed, for the user to check.
    pub notes: Vec<String>,
    pub(super) name: String,
    pub(super) entries: Array2<Number>,
    /// The arithmetic that the file says it came from.
    pub(super) stated: Option<Arithmetic>,
}

/// A matrix of fractions, real floats or complex floats.
pub type TypedMatrix = Typed<Array2<Rational>, Array2<f64>, Array2<Complex64>>;

impl MatrixInput {
    /// The notes, with their hints kept apart.
    #[doc(hidden)]
    pub fn messages(&self) -> Vec<crate::message::Message> {
        self.notes.iter().map(crate::message::Message::new).collect()
    }

    pub(super) fn new(rows: usize, cols: usize, entries: Vec<Number>) -> Result<Self, Fault> {
        let entries = Array2::from_shape_vec((rows, cols), entries).map_err(Fault::new)?;
        Ok(Self { labels: None, notes: Vec::new(), name: String::new(), entries, stated: None })
    }

    /// One row or column is a list of minors, where those are wanted.
    pub(super) fn into_content(self, wanted: Wanted) -> Result<Content, Fault> {
        let is_line = self.entries.nrows().min(self.entries.ncols()) == 1;
        if !is_line || !wanted.takes_minors() || (wanted == Wanted::Either && self.entries.len() == 1) {
            return Ok(Content::Matrix(self));
        }
        let mut minors = MinorsInput::new(self.entries.into_iter().collect(), None, None, wanted)?;
        (minors.notes, minors.stated) = (self.notes, self.stated);
        Ok(Content::Minors(minors))
    }

    /// Whether an entry has an imaginary part.
    pub fn is_complex(&self) -> bool {
        self.entries.iter().any(|entry| matches!(entry, Number::Complex(_)))
    }

    /// The matrix in the arithmetic of `choice`. Without one, it is exact if all entries
    /// are integers or one is written as a fraction, and the file is not marked as floats. A number
    /// past 2⁵³ that is written with a point or an exponent is a float, and no integer.
    ///
    /// # Errors
    /// If an entry does not fit the arithmetic.
    pub fn typed(&self, choice: Option<Arithmetic>) -> Result<TypedMatrix, Error> {
        fn shaped<T>(like: &Array2<Number>, entries: Vec<T>) -> Array2<T> {
            Array2::from_shape_vec(like.dim(), entries).expect("one value for each entry")
        }
        let cols = self.entries.ncols();
        let name =
            |place: usize| format!("the entry in row {}, column {}", place / cols + 1, place % cols + 1);
        let list = typed(self.entries.as_slice().unwrap_or_default(), choice.or(self.stated), name);
        Ok(match list.map_err(|fault| fault.in_file(&self.name))? {
            Typed::Exact(entries) => Typed::Exact(shaped(&self.entries, entries)),
            Typed::Real(entries) => Typed::Real(shaped(&self.entries, entries)),
            Typed::Complex(entries) => Typed::Complex(shaped(&self.entries, entries)),
        })
    }

    /// The exact value of each entry, with 0.1 read as 1/10.
    ///
    /// # Errors
    /// If an entry is complex.
    pub fn exact(&self) -> Result<Array2<Rational>, Error> {
        match self.entries.indexed_iter().find(|(_, entry)| matches!(entry, Number::Complex(_))) {
            Some(((i, j), _)) => Err(Fault::complex_entry([i, j]).in_file(&self.name)),
            None => Ok(self.entries.map(|entry| entry.parts().0)),
        }
    }

    /// The nearest float to each entry.
    ///
    /// # Errors
    /// If an entry is complex, or outside the range of floats.
    pub fn real(&self) -> Result<Array2<f64>, Error> {
        let mut a = Array2::zeros(self.entries.dim());
        for ((i, j), entry) in self.entries.indexed_iter() {
            let fault = || {
                Fault::new(format!(
                    "the entry in row {}, column {} must be real, and within the range of floats",
                    i + 1,
                    j + 1
                ))
            };
            a[[i, j]] = entry.to_real().ok_or_else(|| fault().in_file(&self.name))?;
        }
        Ok(a)
    }

    /// The exact value of each entry, which may be complex.
    pub fn exact_complex(&self) -> Array2<num_complex::Complex<Rational>> {
        self.entries.map(|entry| {
            let (re, im) = entry.parts();
            num_complex::Complex::new(re, im)
        })
    }
}
