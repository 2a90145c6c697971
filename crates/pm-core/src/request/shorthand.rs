//! The common queries as single calls.

use ndarray::ArrayRef2;
use pm_types::{Minors, SelectedMinors, Selection, Subset};

use super::query::Query;
use super::scalar::Scalar;
use crate::error::Error;
use crate::settings::Method;

/// All 2ⁿ−1 principal minors of `a`, in O(2ⁿ) operations.
///
/// In floats each is an LU factorization, and the factorizations share their first steps.
/// [`Query`] states their [accuracy](Query#accuracy).
///
/// # Errors
/// As [`Query::to_vec`].
///
/// ```
/// let a = ndarray::array![[0.0, 2.0], [3.0, 0.5]];
/// assert_eq!(pm_core::principal_minors(&a)?.values(), [0.0, 0.5, -6.0]);
/// # Ok::<(), pm_core::Error>(())
/// ```
pub fn principal_minors<T: Scalar>(a: &ArrayRef2<T>) -> Result<Minors<T>, Error> {
    Ok(Minors::new(Query::minors(a).to_vec()?)?)
}

/// The chosen principal minors of a matrix of any order, in O(k³) operations for each of order k.
///
/// # Errors
/// As [`Query::to_vec`].
///
/// ```
/// let a = ndarray::Array2::<f64>::eye(100) * 3.0;
/// let pairs = pm_core::selected_minors(&a, pm_core::Selection::order(2))?;
/// assert_eq!(pairs.values(), [9.0; 4950]);
/// # Ok::<(), pm_core::Error>(())
/// ```
pub fn selected_minors<T: Scalar>(
    a: &ArrayRef2<T>,
    selection: Selection,
) -> Result<SelectedMinors<T>, Error> {
    with_subsets(a, selection, Method::Auto)
}

/// One principal minor, in O(k³) operations for order k.
///
/// # Errors
/// As [`Query::to_vec`].
///
/// ```
/// let a = ndarray::array![[1.0, 9.0, 2.0], [9.0, 9.0, 9.0], [3.0, 9.0, 4.0]];
/// assert_eq!(pm_core::principal_minor(&a, &pm_core::Subset::new([0, 2])?)?, -2.0);
/// # Ok::<(), pm_core::Error>(())
/// ```
pub fn principal_minor<T: Scalar>(a: &ArrayRef2<T>, subset: &Subset) -> Result<T, Error> {
    Ok(Query::minors(a).selection(Selection::listed([subset.clone()])).to_vec()?.swap_remove(0))
}

/// All principal minors by MAT2PM (Griffin and Tsatsomeros 2006, Section 3.1):
/// Schur complements level by level, with pseudo-pivots. O(2ⁿ) time and memory.
/// [`principal_minors`] is faster and, in floats, more accurate.
///
/// # Errors
/// As [`Query::to_vec`].
///
/// ```
/// let a = ndarray::array![[0.0, 2.0], [3.0, 0.0]];
/// assert_eq!(pm_core::mat2pm(&a)?.values(), [0.0, 0.0, -6.0]);
/// # Ok::<(), pm_core::Error>(())
/// ```
pub fn mat2pm<T: Scalar>(a: &ArrayRef2<T>) -> Result<Minors<T>, Error> {
    Ok(Minors::new(Query::minors(a).method(Method::Mat2pm).to_vec()?)?)
}

/// The principal minors up to an order by FMAT2PM (Griffin and Tsatsomeros 2006,
/// Section 5), for any n and with zero minors allowed. O(n^`max_order`) time and memory.
///
/// # Errors
/// As [`Query::to_vec`].
///
/// ```
/// let a = ndarray::Array2::<f64>::eye(53);
/// assert_eq!(pm_core::fmat2pm(&a, 3)?.values().len(), 24_857);
/// # Ok::<(), pm_core::Error>(())
/// ```
pub fn fmat2pm<T: Scalar>(a: &ArrayRef2<T>, max_order: usize) -> Result<SelectedMinors<T>, Error> {
    with_subsets(a, Selection::max_order(max_order), Method::Mat2pm)
}

fn with_subsets<T: Scalar>(
    a: &ArrayRef2<T>,
    selection: Selection,
    method: Method,
) -> Result<SelectedMinors<T>, Error> {
    let values = Query::minors(a).selection(selection.clone()).method(method).to_vec()?;
    Ok(SelectedMinors::new(a.nrows(), selection.subsets(a.nrows())?.zip(values))?)
}
