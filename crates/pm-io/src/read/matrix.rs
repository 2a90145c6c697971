//! A dense matrix whose entries have not yet been converted to an arithmetic.

use ndarray::Array2;
use num_complex::Complex;
use pm_types::{Complex64, Rational};

use super::arithmetic::{Arithmetic, Typed, convert};
use super::error::{Error, Fault, entry_name};
use super::number::InputNumber;
use super::origin::Origin;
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
    /// In row-major order.
    pub(super) entries: Array2<InputNumber>,
}

/// A matrix of fractions, real floats or complex floats.
pub type TypedMatrix = Typed<Array2<Rational>, Array2<f64>, Array2<Complex64>>;

impl MatrixInput {
    pub(super) fn new(rows: usize, cols: usize, entries: Vec<InputNumber>) -> Result<Self, Fault> {
        let entries = Array2::from_shape_vec((rows, cols), entries).map_err(Fault::new)?;
        Ok(Self { labels: None, notes: Vec::new(), origin: Origin::default(), entries })
    }

    /// The current `notes`, with their hints kept apart.
    #[doc(hidden)]
    pub fn messages(&self) -> Vec<Message> {
        self.origin.messages(&self.notes)
    }

    /// Whether an entry has a nonzero imaginary part.
    pub fn is_complex(&self) -> bool {
        self.entries.iter().any(InputNumber::is_complex)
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
        let cols = self.entries.ncols();
        let entries = self.entries.as_slice().unwrap_or_default();
        let list = convert(entries, choice.or(self.origin.arithmetic), &|index| {
            entry_name(index / cols, index % cols)
        });
        Ok(match list.map_err(|fault| self.origin.error(fault))? {
            Typed::Exact(entries) => Typed::Exact(self.with_entries(entries)),
            Typed::Real(entries) => Typed::Real(self.with_entries(entries)),
            Typed::Complex(entries) => Typed::Complex(self.with_entries(entries)),
        })
    }

    fn with_entries<T>(&self, entries: Vec<T>) -> Array2<T> {
        Array2::from_shape_vec(self.entries.dim(), entries).expect("one value for each entry")
    }

    /// The exact value of each entry, with 0.1 read as 1/10.
    ///
    /// # Errors
    /// If an entry is complex.
    pub fn exact(&self) -> Result<Array2<Rational>, Error> {
        match self.entries.indexed_iter().find(|(_, entry)| entry.is_complex()) {
            Some(((i, j), _)) => Err(self.origin.error(Fault::complex_entry([i, j]))),
            None => Ok(self.entries.map(InputNumber::exact_real_part)),
        }
    }

    /// The nearest float to each entry.
    ///
    /// # Errors
    /// If an entry is complex, or outside the range of floats.
    pub fn real(&self) -> Result<Array2<f64>, Error> {
        let mut a = Array2::zeros(self.entries.dim());
        for ((i, j), entry) in self.entries.indexed_iter() {
            a[[i, j]] = entry.to_real().ok_or_else(|| {
                let cause = format!("{} must be real, and within the range of floats", entry_name(i, j));
                self.origin.error(Fault::new(cause))
            })?;
        }
        Ok(a)
    }

    /// The exact value of each entry, which may be complex.
    pub fn exact_complex(&self) -> Array2<Complex<Rational>> {
        self.entries.map(|entry| Complex::new(entry.exact_real_part(), entry.exact_imaginary_part()))
    }
}
