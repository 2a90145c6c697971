//! Checking and converting kernels, with a tolerance and a monitor.

use nalgebra::DVector;
use ndarray::ArrayRef2;
use pm_types::{Cancelled, Monitor, Tolerance};

use crate::dense::{
    self, Matrix, complement, first_nonpositive_pivot, indefinite_submatrix, rounding_error, submatrix,
};
use crate::eigen::{least_eigenvalue, map_eigenvalues};
use crate::factor::Factor;
use crate::{Error, LikelihoodKernel, MarginalKernel, Note};

/// Checks kernels, converts them and makes their processes, with options. Each takes O(n³) operations.
///
/// Every method has the errors of the function that it refers to, and also fails if the monitor stops it.
///
/// ```
/// let preparer = pm_dpp::Preparer::new().tolerance(pm_dpp::Tolerance::new(1e-3)?);
/// let rounded = preparer.marginal(&ndarray::array![[0.5, 0.5001], [0.5001, 0.5]])?;
/// assert_eq!(preparer.process_of_marginal(&rounded)?.mode()?.subset.len(), 1);
/// # Ok::<(), pm_dpp::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Preparer {
    tolerance: Tolerance,
    pub(crate) monitor: Monitor,
}

impl Default for Preparer {
    fn default() -> Self {
        Self { tolerance: Tolerance::ROUNDING, monitor: Monitor::default() }
    }
}

/// The scale factors under which eigenvalues are checked: the square root of each diagonal entry, or of 1 if
/// that is larger. For a matrix whose entries are all tiny, that lower bound is reduced accordingly.
fn scales(a: &Matrix) -> DVector<f64> {
    let norm_bound = a.amax() * a.nrows() as f64;
    let floor = if norm_bound > 0.0 { norm_bound.min(1.0) } else { 1.0 };
    a.diagonal().map(|entry| entry.abs().max(floor).sqrt())
}

impl Preparer {
    /// The default preparer.
    pub fn new() -> Self {
        Self::default()
    }

    /// How far eigenvalues may be out of range before they are clipped. The default is 10⁻¹².
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Reports progress to `monitor`, and gives it to each process.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// See [`MarginalKernel::with_tolerance`].
    pub fn marginal(&self, a: &ArrayRef2<f64>) -> Result<MarginalKernel, Error> {
        let monitor = &self.monitor;
        let mut notes = Vec::new();
        let mut k = dense::checked(a, &mut notes)?;
        let rest = complement(&k);
        let rounding_error = rounding_error(k.nrows());
        if self.needs_clipping(&k)? || first_nonpositive_pivot(&rest, rounding_error, monitor)?.is_some() {
            if let Some(subset) = indefinite_submatrix(&rest, rounding_error + self.tolerance.get(), monitor)?
            {
                let eigenvalue = -least_eigenvalue(&-submatrix(&k, &subset), monitor)?;
                return Err(Error::EigenvalueAboveOne { subset, eigenvalue });
            }
            k = map_eigenvalues(&k, monitor, |value| value.clamp(0.0, 1.0))?;
            notes.push(Note::Clipped);
        }
        Ok(MarginalKernel::with_notes(&k, notes))
    }

    /// See [`LikelihoodKernel::with_tolerance`].
    pub fn likelihood(&self, a: &ArrayRef2<f64>) -> Result<LikelihoodKernel, Error> {
        let mut notes = Vec::new();
        let mut l = dense::checked(a, &mut notes)?;
        if self.needs_clipping(&l)? {
            let scales = scales(&l);
            let clipped =
                map_eigenvalues(&dense::scaled_by(&l, &scales), &self.monitor, |value| value.max(0.0))?;
            l = dense::scaled_by(&clipped, &scales.map(f64::recip));
            notes.push(Note::Clipped);
        }
        Ok(LikelihoodKernel::with_notes(&l, notes))
    }

    /// See [`MarginalKernel::to_likelihood`].
    pub fn to_likelihood(&self, kernel: &MarginalKernel) -> Result<LikelihoodKernel, Error> {
        self.likelihood_if_any(kernel)?.ok_or(Error::NoLikelihoodKernel)
    }

    pub(crate) fn likelihood_if_any(
        &self,
        kernel: &MarginalKernel,
    ) -> Result<Option<LikelihoodKernel>, Cancelled> {
        let k = dense::from_array(&kernel.matrix());
        if first_nonpositive_pivot(&complement(&k), -rounding_error(k.nrows()), &self.monitor)?.is_some() {
            return Ok(None);
        }
        let factor = Factor::new(&k, &self.monitor)?.to_likelihood(&self.monitor)?;
        Ok(factor.map(|factor| LikelihoodKernel::unchecked(&dense::gram(&factor))))
    }

    /// See [`LikelihoodKernel::to_marginal`].
    pub fn to_marginal(&self, kernel: &LikelihoodKernel) -> Result<MarginalKernel, Cancelled> {
        let factor = Factor::new(&dense::from_array(&kernel.matrix()), &self.monitor)?;
        Ok(MarginalKernel::unchecked(&dense::gram(&factor.to_marginal(1.0, &self.monitor)?.0)))
    }

    /// Whether `a` has a negative eigenvalue. It is an error if that is beyond the tolerance.
    fn needs_clipping(&self, a: &Matrix) -> Result<bool, Error> {
        let scaled = dense::scaled_by(a, &scales(a));
        let rounding_error = rounding_error(a.nrows());
        if first_nonpositive_pivot(&scaled, rounding_error, &self.monitor)?.is_none() {
            return Ok(false);
        }
        let Some(subset) =
            indefinite_submatrix(&scaled, rounding_error + self.tolerance.get(), &self.monitor)?
        else {
            return Ok(true);
        };
        Err(Error::NegativeEigenvalue {
            eigenvalue: least_eigenvalue(&submatrix(a, &subset), &self.monitor)?,
            subset,
        })
    }
}
