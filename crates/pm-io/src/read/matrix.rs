//! A dense matrix whose entries have not yet been converted to an arithmetic.

use ndarray::Array2;
use num_complex::Complex;
use pm_types::{Complex64, Rational};

use super::arithmetic::{Arithmetic, Typed};
use super::error::{Error, Fault, entry_name};
use super::origin::Origin;
use super::values::Values;
use crate::message::Message;

/// A matrix with its entries exactly as the file has them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatrixInput {
    /// A name for each column.
    pub labels: Option<Vec<String>>,
    /// What the reader assumed, for the user to check.
    pub notes: Vec<String>,
    pub(super) origin: Origin,
    /// The numbers of rows and columns.
    pub(super) dim: (usize, usize),
    /// In row-major order.
    pub(super) entries: Values,
}

/// A matrix of fractions, real floats or complex floats.
pub type TypedMatrix = Typed<Array2<Rational>, Array2<f64>, Array2<Complex64>>;

impl MatrixInput {
    pub(super) fn new(rows: usize, cols: usize, entries: impl Into<Values>) -> Result<Self, Fault> {
        let entries = entries.into();
        if rows.checked_mul(cols) != Some(entries.len()) {
            return Err(Fault::new(format!("{} entries do not make a {rows}×{cols} matrix", entries.len())));
        }
        Ok(Self { labels: None, notes: Vec::new(), origin: Origin::default(), dim: (rows, cols), entries })
    }

    /// The current `notes`, with their hints kept apart.
    #[doc(hidden)]
    pub fn messages(&self) -> Vec<Message> {
        self.origin.messages(&self.notes)
    }

    /// Whether an entry has a nonzero imaginary part.
    pub fn is_complex(&self) -> bool {
        self.entries.first_complex().is_some()
    }

    /// The matrix in the arithmetic of `choice`.
    ///
    /// Without a choice, the arithmetic is exact if all entries are integers or one is written as a fraction,
    /// unless the file declares that it holds floats. A number above 2⁵³ that is written with a point or an
    /// exponent counts as a float, not as an integer.
    ///
    /// # Errors
    /// If an entry cannot be represented in that arithmetic.
    pub fn typed(&self, choice: Option<Arithmetic>) -> Result<TypedMatrix, Error> {
        let list = self.entries.typed(choice.or(self.origin.arithmetic), &|index| self.entry_name(index));
        Ok(match list.map_err(|fault| self.origin.error(fault))? {
            Typed::Exact(entries) => Typed::Exact(self.with_entries(entries)),
            Typed::Real(entries) => Typed::Real(self.with_entries(entries)),
            Typed::Complex(entries) => Typed::Complex(self.with_entries(entries)),
        })
    }

    fn entry_name(&self, index: usize) -> String {
        entry_name(index / self.dim.1, index % self.dim.1)
    }

    fn with_entries<T>(&self, entries: Vec<T>) -> Array2<T> {
        Array2::from_shape_vec(self.dim, entries).expect("one value for each entry")
    }

    /// The exact value of each entry, with 0.1 read as 1/10.
    ///
    /// # Errors
    /// If an entry is complex.
    pub fn exact(&self) -> Result<Array2<Rational>, Error> {
        let cols = self.dim.1;
        match self.entries.first_complex() {
            Some(index) => Err(self.origin.error(Fault::complex_entry([index / cols, index % cols]))),
            None => Ok(self.with_entries(self.entries.iter().map(|entry| entry.exact_real_part()).collect())),
        }
    }

    /// The nearest float to each entry.
    ///
    /// # Errors
    /// If an entry is complex, or outside the range of floats.
    pub fn real(&self) -> Result<Array2<f64>, Error> {
        let floats = self.entries.real().map_err(|index| {
            let cause = format!("{} must be real, and within the range of floats", self.entry_name(index));
            self.origin.error(Fault::new(cause))
        })?;
        Ok(self.with_entries(floats))
    }

    /// The exact value of each entry, which may be complex.
    pub fn exact_complex(&self) -> Array2<Complex<Rational>> {
        self.with_entries(self.entries.iter().map(|entry| entry.exact_complex()).collect())
    }
}
