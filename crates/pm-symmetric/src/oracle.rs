//! Sources of principal minors that are asked one subset at a time.
//!
//! `&Minors` and `&SelectedMinors` are oracles as they stand.
//!
//! ```
//! use pm_symmetric::oracle::{Counted, FromMatrix};
//!
//! let path = ndarray::Array2::from_shape_fn((100, 100), |(i, j)| f64::from(i.abs_diff(j) == 1));
//! let mut oracle = Counted::new(FromMatrix::new(&path)?);
//! let solution = pm_symmetric::Solver::new().solve_from_oracle(&mut oracle)?;
//! assert_eq!(solution.outcome.matrix(), Some(&pm_symmetric::Matrix::Real(path.clone())));
//! assert_eq!(oracle.queries(), 100 * 101 / 2);
//! # Ok::<(), pm_symmetric::Error>(())
//! ```

use ndarray::{ArrayRef2, ArrayView2, Axis};
use pm_types::{InputError, Minors, SelectedMinors, Subset, square_order};

use crate::{Entry, Error};

/// Answers with the principal minors of a matrix of any order.
pub trait Oracle {
    /// The type of the minors, which chooses the arithmetic.
    type Value: Entry;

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

impl<T: Entry> Oracle for &Minors<T> {
    type Value = T;

    fn n(&self) -> usize {
        Minors::n(self)
    }

    fn minor(&mut self, subset: &Subset) -> Result<Option<T>, Error> {
        Ok(self.get(subset).cloned())
    }
}

impl<T: Entry> Oracle for &SelectedMinors<T> {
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

impl<'a, T: Entry> FromMatrix<'a, T> {
    /// The oracle for `a`, which need not be symmetric.
    ///
    /// # Errors
    /// If `a` is not square.
    pub fn new(a: &'a ArrayRef2<T>) -> Result<Self, Error> {
        square_order(a)?;
        Ok(Self(a.view()))
    }
}

impl<T: Entry> Oracle for FromMatrix<'_, T> {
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
                at(i, i) * cross([j, k], [j, k]) - at(i, j) * cross([j, k], [i, k])
                    + at(i, k) * cross([j, k], [i, j])
            }
            _ => {
                let block = self.0.select(Axis(0), subset).select(Axis(1), subset);
                pm_core::principal_minor(&block, &(0..subset.len()).collect()).map_err(
                    |error| match error {
                        pm_core::Error::Overflow { .. } => {
                            pm_core::Error::Overflow { subset: subset.clone() }
                        }
                        pm_core::Error::Underflow { .. } => {
                            pm_core::Error::Underflow { subset: subset.clone() }
                        }
                        other => other,
                    },
                )?
            }
        }))
    }
}

/// Asks a closure.
#[derive(Clone, Debug)]
pub struct FromFn<F> {
    n: usize,
    minor: F,
}

impl<T: Entry, F: FnMut(&Subset) -> T> FromFn<F> {
    /// The oracle for a matrix of order `n`.
    ///
    /// ```
    /// let identity = pm_symmetric::oracle::FromFn::new(70, |_| 1.0);
    /// assert_eq!(pm_symmetric::Solver::new().solve_from_oracle(identity)?.solutions, Some(1.into()));
    /// # Ok::<(), pm_symmetric::Error>(())
    /// ```
    pub fn new(n: usize, minor: F) -> Self {
        Self { n, minor }
    }
}

impl<T: Entry, F: FnMut(&Subset) -> T> Oracle for FromFn<F> {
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
