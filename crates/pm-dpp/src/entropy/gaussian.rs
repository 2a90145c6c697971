//! A covariance matrix that is positive definite by more than rounding error.

use ndarray::{Array2, ArrayRef2, Axis};
use pm_types::{InputError, Monitor, Wide};

use crate::dense::{self, Matrix, rounding_error};
use crate::eigen::least_eigenvalue;
use crate::{Error, Note};

/// Jointly Gaussian variables, of which no combination is constant.
///
/// ```
/// let samples = ndarray::array![[1.0, 2.0], [2.0, 1.0], [3.0, 6.0]];
/// let gaussian = pm_dpp::entropy::Gaussian::from_samples(&samples)?;
/// let most = &gaussian.summary(pm_dpp::Selection::all())?.orders[0].max;
/// assert_eq!(*most.subset, [1]);
/// # Ok::<(), pm_dpp::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Gaussian {
    /// The covariance after dividing every variable by 2^`exponent`.
    pub(super) scaled: Array2<f64>,
    pub(super) exponent: i64,
    pub(super) monitor: Monitor,
    notes: Vec<Note>,
}

impl Gaussian {
    /// Checks a covariance, in O(n³) operations. The check does not depend on the scales of the variables.
    ///
    /// # Errors
    /// If it is empty, not square, not finite or not symmetric up to rounding, or if it is not positive
    /// definite by more than rounding. That error names a small set of variables that is not.
    pub fn new(covariance: &ArrayRef2<f64>) -> Result<Self, Error> {
        Self::with_monitor(covariance, Monitor::default())
    }

    /// Like [`new`](Self::new), but `monitor` also receives the progress of the check.
    ///
    /// # Errors
    /// As [`new`](Self::new), and if the monitor stops it.
    pub fn with_monitor(covariance: &ArrayRef2<f64>, monitor: Monitor) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let covariance = dense::checked(covariance, &mut notes)?;
        Ok(Self { notes, ..Self::from_scaled(&covariance, &vec![0; covariance.nrows()], monitor)? })
    }

    /// The Gaussian with the covariance of N samples, one in each row, with the divisor N − 1.
    ///
    /// # Errors
    /// As [`new`](Self::new) for that covariance, and unless there are more samples than variables.
    pub fn from_samples(samples: &ArrayRef2<f64>) -> Result<Self, Error> {
        Self::from_samples_with_monitor(samples, Monitor::default())
    }

    /// Like [`from_samples`](Self::from_samples), but `monitor` also receives the progress of the check.
    ///
    /// # Errors
    /// As [`from_samples`](Self::from_samples), and if the monitor stops it.
    pub fn from_samples_with_monitor(samples: &ArrayRef2<f64>, monitor: Monitor) -> Result<Self, Error> {
        let (count, n) = samples.dim();
        if let Some(((row, col), _)) = samples.indexed_iter().find(|(_, entry)| !entry.is_finite()) {
            return Err(InputError::NotFinite { row, col }.into());
        } else if n == 0 {
            return Err(Error::Empty);
        } else if count <= n {
            return Err(Error::TooFewSamples { samples: count, variables: n });
        }
        let largest = samples.fold_axis(Axis(0), 0.0, |largest: &f64, entry| largest.max(entry.abs()));
        let exponents: Vec<i64> = largest.iter().map(|&size| Wide::new(size, 0).exponent()).collect();
        let mut centred =
            Matrix::from_fn(count, n, |i, j| Wide::new(samples[[i, j]], -exponents[j]).to_float());
        for mut column in centred.column_iter_mut() {
            // Subtracting the first sample is exact for a constant variable, and removes a large offset.
            column.add_scalar_mut(-column[0]);
            column.add_scalar_mut(-column.mean());
        }
        Self::from_scaled(&(dense::gram(&centred.transpose()) / (count - 1) as f64), &exponents, monitor)
    }

    /// Checks `covariance`, in which variable i has been divided by 2^`exponents[i]`.
    fn from_scaled(covariance: &Matrix, exponents: &[i64], monitor: Monitor) -> Result<Self, Error> {
        let n = covariance.nrows();
        if let Some(index) = (0..n).find(|&i| covariance[(i, i)] <= 0.0) {
            return Err(Error::BadVariance { index, variance: covariance[(index, index)] });
        }
        let correlation = correlation(covariance);
        if let Some(subset) = dense::indefinite_submatrix(&correlation, -rounding_error(n), &monitor)? {
            let subset =
                dense::indefinite_submatrix(&correlation, rounding_error(n), &monitor)?.unwrap_or(subset);
            let eigenvalue = least_eigenvalue(&dense::submatrix(&correlation, &subset), &monitor)?;
            return Err(if eigenvalue < -rounding_error(n) {
                Error::NotDefinite { subset, eigenvalue }
            } else {
                Error::Dependent { subset }
            });
        }
        let entry = |i: usize, j: usize| Wide::new(covariance[(i, j)], exponents[i] + exponents[j]);
        let variance_exponents = || (0..n).map(|i| entry(i, i).exponent());
        let exponent =
            (variance_exponents().min().unwrap_or(0) + variance_exponents().max().unwrap_or(0)) / 4;
        let scaled = Array2::from_shape_fn((n, n), |(i, j)| entry(i, j).shifted(-2 * exponent).to_float());
        match scaled.diag().iter().position(|variance| !variance.is_normal()) {
            Some(index) => Err(Error::VarianceOutOfRange { index }),
            None => Ok(Self { scaled, exponent, monitor, notes: Vec::new() }),
        }
    }

    /// Reports progress to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// The number of variables.
    pub fn n(&self) -> usize {
        self.scaled.nrows()
    }

    /// The correlation of each pair of variables.
    pub fn correlation(&self) -> Array2<f64> {
        dense::to_array(&correlation(&dense::from_array(&self.scaled)))
    }

    /// Notes on how the given matrix was changed.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// The correlation matrix. Its entries are clamped, so that they stay finite for a matrix that is far from
/// definite.
pub(super) fn correlation(covariance: &Matrix) -> Matrix {
    let deviations = covariance.diagonal().map(f64::sqrt);
    dense::scaled_by(covariance, &deviations).map(|entry| entry.clamp(-1e100, 1e100))
}
