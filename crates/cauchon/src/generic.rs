//! The algorithms of this crate over any exact field, such as another type of fraction, complex fractions
//! or a finite field.
//!
//! ```
//! use cauchon::Rational;
//!
//! let a = ndarray::array![[2, 1], [1, 1]].mapv(Rational::from);
//! let reduced = cauchon::generic::reduce(&a)?.into_matrix();
//! assert_eq!(cauchon::generic::restore(&reduced)?, a);
//! # Ok::<(), cauchon::Error>(())
//! ```

use ndarray::{Array2, ArrayRef2};
use pm_types::{Minor, Monitor, Verdict};

pub use crate::field::Field;
use crate::{Class, Error, Factorization, Reduction, algorithm, descending, positivity};

/// Rejects integer types, in which 1/2 is truncated. A field of characteristic 2 is accepted.
fn ensure_field<T: Field>() -> Result<(), Error> {
    let two = T::one() + T::one();
    if two.is_zero() || T::one() / &two * &two == T::one() { Ok(()) } else { Err(Error::NotAField) }
}

/// See [`reduce`](crate::reduce).
///
/// # Errors
/// If `T` is not a [`Field`].
pub fn reduce<T: Field>(a: &ArrayRef2<T>) -> Result<Reduction<T>, Error> {
    ensure_field::<T>()?;
    Ok(Reduction::new(a, &Monitor::default())?)
}

/// See [`restore`](crate::restore).
///
/// # Errors
/// If `T` is not a [`Field`].
pub fn restore<T: Field>(reduced: &ArrayRef2<T>) -> Result<Array2<T>, Error> {
    ensure_field::<T>()?;
    Ok(algorithm::restore(reduced, &Monitor::default())?)
}

/// See [`factor`](crate::factor).
///
/// # Errors
/// If `T` is not a [`Field`], or `a` is not square.
pub fn factor<T: Field>(a: &ArrayRef2<T>) -> Result<Factorization<T>, Error> {
    ensure_field::<T>()?;
    descending::factor(a, &Monitor::default())
}

/// See [`check`](crate::check).
///
/// # Errors
/// If `T` is not a [`Field`], or the class needs a square matrix and `a` is not square.
pub fn check<T: Field + Ord>(class: Class, a: &ArrayRef2<T>) -> Result<Verdict<Minor<T>>, Error> {
    ensure_field::<T>()?;
    Ok(positivity::offending_minor(class, a, &Monitor::default())?.map_or(Verdict::Holds, Verdict::Fails))
}
