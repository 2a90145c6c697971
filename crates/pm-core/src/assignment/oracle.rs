//! Sources of principal minors that are asked one subset at a time.
//!
//! `&Minors` and `&SelectedMinors` are oracles themselves.
//!
//! ```
//! use pm_core::assignment::oracle::{Counted, FromMatrix, Oracle};
//!
//! let a = ndarray::array![[1.0, 2.0], [3.0, 4.0]];
//! let mut oracle = Counted::new(FromMatrix::new(&a)?);
//! assert_eq!(oracle.minor(&(0..2).collect())?, Some(-2.0));
//! assert_eq!(oracle.queries(), 1);
//! # Ok::<(), pm_core::Error>(())
//! ```

use std::ops::{Add, Mul, Sub};

use ndarray::{ArrayRef2, ArrayView2, Axis};
use pm_types::{InputError, Minors, SelectedMinors, Subset, square_order};

use crate::error::Error;
use crate::request::scalar::Scalar;

/// The error of the formula for order 3 is at most 16 roundoffs of the sum of the moduli of its terms. If
/// that sum is at most this multiple of the minor, the relative error is below the promised 10⁻¹¹.
const MAX_CANCELLATION: f64 = 3000.0;

/// Answers with the principal minors of a matrix of any order.
pub trait Oracle {
    /// The type of the minors, which chooses the arithmetic.
    type Value: Scalar;

    /// The order of the matrix.
    fn n(&self) -> usize;

    /// The minor on a nonempty `subset`, or `None` if it is not known.
    ///
    /// # Errors
    /// Whatever keeps the oracle from answering; it ends the call that asked.
    fn minor(&mut self, subset: &Subset) -> Result<Option<Self::Value>, Error>;
}

impl<O: Oracle + ?Sized> Oracle for &mut O {
    type Value = O::Value;

    fn n(&self) -> usize {
        O::n(self)
    }

    fn minor(&mut self, subset: &Subset) -> Result<Option<O::Value>, Error> {
        O::minor(self, subset)
    }
}

impl<T: Scalar> Oracle for &Minors<T> {
    type Value = T;

    fn n(&self) -> usize {
        Minors::n(self)
    }

    fn minor(&mut self, subset: &Subset) -> Result<Option<T>, Error> {
        Ok(self.get(subset).cloned())
    }
}

impl<T: Scalar> Oracle for &SelectedMinors<T> {
    type Value = T;

    fn n(&self) -> usize {
        SelectedMinors::n(self)
    }

    fn minor(&mut self, subset: &Subset) -> Result<Option<T>, Error> {
        Ok(self.get(subset).cloned())
    }
}

/// Computes each minor of a square matrix when it is asked for, in O(k³) operations for order k.
#[derive(Clone, Debug)]
pub struct FromMatrix<'a, T>(ArrayView2<'a, T>);

impl<'a, T: Scalar> FromMatrix<'a, T> {
    /// The oracle for `a`, which need not be symmetric.
    ///
    /// # Errors
    /// If `a` is not square.
    pub fn new(a: &'a ArrayRef2<T>) -> Result<Self, Error> {
        square_order(a)?;
        Ok(Self(a.view()))
    }

    fn by_elimination(&self, subset: &Subset) -> Result<T, Error> {
        let submatrix = self.0.select(Axis(0), subset).select(Axis(1), subset);
        crate::principal_minor(&submatrix, &(0..subset.len()).collect()).map_err(|error| match error {
            Error::Overflow { .. } => Error::Overflow { subset: subset.clone() },
            Error::Underflow { .. } => Error::Underflow { subset: subset.clone() },
            other => other,
        })
    }

    /// Whether the six terms of a float minor of order 3 cancel too much for its formula.
    fn cancels(&self, [i, j, k]: [usize; 3], minor: &T) -> bool {
        let size = |row: usize, col: usize| self.0[[row, col]].scaled(0).l1_norm();
        let pairs = |l: usize, m: usize| size(j, l) * size(k, m) + size(j, m) * size(k, l);
        let permanent = size(i, i) * pairs(j, k) + size(i, j) * pairs(i, k) + size(i, k) * pairs(i, j);
        minor.is_finite() && permanent > MAX_CANCELLATION * minor.scaled(0).l1_norm()
    }
}

impl<T: Scalar + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> Oracle for FromMatrix<'_, T> {
    type Value = T;

    fn n(&self) -> usize {
        self.0.nrows()
    }

    fn minor(&mut self, subset: &Subset) -> Result<Option<T>, Error> {
        let at = |i: usize, j: usize| self.0[[i, j]].clone();
        let cross = |[i, j]: [usize; 2], [k, l]: [usize; 2]| at(i, k) * at(j, l) - at(i, l) * at(j, k);
        Ok(Some(match **subset {
            [] => return Err(InputError::EmptySubset.into()),
            [.., last] if last >= self.n() => return Ok(None),
            [i] => at(i, i),
            [i, j] => cross([i, j], [i, j]),
            [i, j, k] => {
                let minor = at(i, i) * cross([j, k], [j, k]) - at(i, j) * cross([j, k], [i, k])
                    + at(i, k) * cross([j, k], [i, j]);
                if !T::IS_EXACT && self.cancels([i, j, k], &minor) {
                    self.by_elimination(subset)?
                } else {
                    minor
                }
            }
            _ => self.by_elimination(subset)?,
        }))
    }
}

/// Asks a closure.
#[derive(Clone, Debug)]
pub struct FromFn<F> {
    n: usize,
    minor: F,
}

impl<T: Scalar, F: FnMut(&Subset) -> T> FromFn<F> {
    /// The oracle for a matrix of order `n`.
    ///
    /// ```
    /// use pm_core::assignment::oracle::{FromFn, Oracle};
    ///
    /// assert_eq!(FromFn::new(70, |_| 1.0).minor(&(3..9).collect()), Ok(Some(1.0)));
    /// ```
    pub fn new(n: usize, minor: F) -> Self {
        Self { n, minor }
    }
}

impl<T: Scalar, F: FnMut(&Subset) -> T> Oracle for FromFn<F> {
    type Value = T;

    fn n(&self) -> usize {
        self.n
    }

    fn minor(&mut self, subset: &Subset) -> Result<Option<T>, Error> {
        Ok(Some((self.minor)(subset)))
    }
}

/// Counts the queries to another oracle.
#[derive(Clone, Debug)]
pub struct Counted<O> {
    oracle: O,
    queries: u64,
}

impl<O: Oracle> Counted<O> {
    /// Starts the count at zero.
    pub fn new(oracle: O) -> Self {
        Self { oracle, queries: 0 }
    }

    /// How many minors were asked for.
    pub fn queries(&self) -> u64 {
        self.queries
    }
}

impl<O: Oracle> Oracle for Counted<O> {
    type Value = O::Value;

    fn n(&self) -> usize {
        self.oracle.n()
    }

    fn minor(&mut self, subset: &Subset) -> Result<Option<O::Value>, Error> {
        self.queries += 1;
        self.oracle.minor(subset)
    }
}
