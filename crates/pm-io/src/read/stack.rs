//! A stack of square matrices of one order, as an NPY array with three axes holds it.

use ndarray::{Array2, Array3, ArrayView3};
use num_complex::Complex;
use pm_types::{Complex64, Rational};

use super::arithmetic::{Arithmetic, Typed};
use super::error::{Error, entry_name};
use super::floats::Floats;
use super::origin::Origin;
use super::values::Values;

/// Square matrices with their entries exactly as the file has them.
#[derive(Clone, Debug)]
pub struct StackInput {
    pub(super) origin: Origin,
    count: usize,
    n: usize,
    /// Matrix by matrix, each in row-major order.
    entries: Values,
}

/// A stack of fractions, real floats or complex floats.
pub type TypedStack = Typed<Array3<Rational>, FloatStack<f64>, FloatStack<Complex64>>;

/// A stack of floats, which shares its memory with the file if that holds them in the same form.
#[derive(Clone, Debug)]
pub struct FloatStack<F> {
    shape: [usize; 3],
    entries: FloatEntries<F>,
}

#[derive(Clone, Debug)]
enum FloatEntries<F> {
    Shared(Floats),
    Converted(Vec<F>),
}

impl<F: bytemuck::Pod> FloatStack<F> {
    /// The matrices, along the first axis.
    pub fn view(&self) -> ArrayView3<'_, F> {
        let entries = match &self.entries {
            FloatEntries::Shared(floats) => bytemuck::cast_slice(floats.parts()),
            FloatEntries::Converted(entries) => &entries[..],
        };
        ArrayView3::from_shape(self.shape, entries).expect("one value for each entry")
    }
}

impl StackInput {
    pub(super) fn new(count: usize, n: usize, entries: Values) -> Self {
        Self { origin: Origin::default(), count, n, entries }
    }

    /// The number of matrices.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The order of each matrix.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The stack in one arithmetic, which is chosen from all its entries as by
    /// [`MatrixInput::typed`](super::MatrixInput::typed).
    ///
    /// # Errors
    /// If an entry cannot be represented in that arithmetic.
    pub fn typed(&self, choice: Option<Arithmetic>) -> Result<TypedStack, Error> {
        let shape = [self.count, self.n, self.n];
        if let Some(floats) = self.entries.unconverted(choice).cloned() {
            return Ok(if floats.is_complex() {
                Typed::Complex(FloatStack { shape, entries: FloatEntries::Shared(floats) })
            } else {
                Typed::Real(FloatStack { shape, entries: FloatEntries::Shared(floats) })
            });
        }
        let list = self.entries.typed(choice, &|index| stacked_entry_name(self.n, index));
        Ok(match list.map_err(|fault| self.origin.error(fault))? {
            Typed::Exact(list) => {
                Typed::Exact(Array3::from_shape_vec(shape, list).expect("one value for each entry"))
            }
            Typed::Real(list) => Typed::Real(FloatStack { shape, entries: FloatEntries::Converted(list) }),
            Typed::Complex(list) => {
                Typed::Complex(FloatStack { shape, entries: FloatEntries::Converted(list) })
            }
        })
    }

    /// The exact value of each entry of the matrix at `index`, which counts from 0.
    ///
    /// # Panics
    /// If there is no such matrix.
    pub fn exact_complex(&self, index: usize) -> Array2<Complex<Rational>> {
        let n = self.n;
        Array2::from_shape_fn((n, n), |(i, j)| self.entries.get((index * n + i) * n + j).exact_complex())
    }
}

/// How a message refers to the entry at `index` in a stack of matrices of order `n`.
pub(super) fn stacked_entry_name(n: usize, index: usize) -> String {
    format!("matrix {}: {}", index / (n * n) + 1, entry_name(index / n % n, index % n))
}
