//! The prepared form of [`principal_minors`](crate::principal_minors), for a loop over small matrices.

use std::fmt;

use ndarray::ArrayRef2;

use super::query::Query;
use super::scalar::Scalar;
use crate::dispatch::small::SmallMinors;
use crate::error::Error;
use crate::settings::Settings;

/// Computes all principal minors of one matrix after another, and keeps its scratch space between them.
///
/// It gives the same values as [`principal_minors`](crate::principal_minors). For float matrices up to order
/// 12 it allocates only when it meets a larger order than before, or a matrix that needs more than its usual
/// precision or range. That is one with a minor that vanishes by cancellation, or lies outside about 10^±280.
/// It can also allocate for a sparse matrix with a zero diagonal, which offers too few pivots.
/// Such matrices, larger ones and exact ones are handed to a [`Query`].
///
/// ```
/// let mut enumerator = pm_core::Enumerator::new();
/// let mut minors = [0.0; 3];
/// for t in [1.0, 5.0] {
///     enumerator.fill(&ndarray::array![[t, 2.0], [3.0, 4.0]], &mut minors)?;
///     assert_eq!(minors, [t, 4.0, 4.0 * t - 6.0]);
/// }
/// # Ok::<(), pm_core::Error>(())
/// ```
pub struct Enumerator<T> {
    scratch: SmallMinors<T>,
    settings: Settings,
}

impl<T: Scalar> Enumerator<T> {
    /// An enumerator for matrices of any order.
    pub fn new() -> Self {
        Self { scratch: SmallMinors::default(), settings: Settings::default() }
    }

    /// Stores the 2ⁿ−1 principal minors of `a` in `buffer`, in binary order.
    ///
    /// # Errors
    /// As [`Query::fill`].
    pub fn fill(&mut self, a: &ArrayRef2<T>, buffer: &mut [T]) -> Result<(), Error> {
        if T::fill_small(a.view(), &self.settings, Some(&mut self.scratch), buffer) {
            return Ok(());
        }
        Query::minors(a).fill(buffer)
    }
}

impl<T: Scalar> Default for Enumerator<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for Enumerator<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Enumerator").finish_non_exhaustive()
    }
}
