//! Checking and converting kernels, with a tolerance and a monitor.

use nalgebra::DVector;
use ndarray::ArrayRef2;
use pm_types::{Cancelled, Monitor, Tolerance};

use crate::dense::{self, Matrix, block, complement, first_failure, indefinite_block, noise};
use crate::eigen::{least_eigenvalue, map_eigenvalues};
use crate::factor::Factor;
use crate::{Error, LikelihoodKernel, MarginalKernel, Note};

/// Checks kernels, converts them and makes their processes, with options. Each takes O(n³) operations.
///
/// Every method fails as the one that it refers to does, and if the monitor stops it.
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

/// The square root of each diagonal entry, or of 1 if that is more. A matrix that is tiny as a whole has a lower floor.
fn units(a: &Matrix) -> DVector<f64> {
    let floor = Some((a.amax() * a.nrows() as f64).min(1.0)).filter(|&floor| floor > 0.0).unwrap_or(1.0);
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
        let (rest, noise) = (complement(&k), noise(k.nrows()));
        if self.needs_clipping(&k)? || first_failure(&rest, noise, monitor)?.is_some() {
            if let Some(subset) = indefinite_block(&rest, noise + self.tolerance.get(), monitor)? {
                let eigenvalue = -least_eigenvalue(&-block(&k, &subset), monitor)?;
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
            let units = units(&l);
            let clipped =
                map_eigenvalues(&dense::in_units(&l, &units), &self.monitor, |value| value.max(0.0))?;
            l = dense::in_units(&clipped, &units.map(f64::recip));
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
        if first_failure(&complement(&k), -noise(k.nrows()), &self.monitor)?.is_some() {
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
        let (scaled, noise) = (dense::in_units(a, &units(a)), noise(a.nrows()));
        if first_failure(&scaled, noise, &self.monitor)?.is_none() {
            return Ok(false);
        }
        let Some(subset) = indefinite_block(&scaled, noise + self.tolerance.get(), &self.monitor)? else {
            return Ok(true);
        };
        Err(Error::NegativeEigenvalue {
            eigenvalue: least_eigenvalue(&block(a, &subset), &self.monitor)?,
            subset,
        })
    }
}
