//! The distribution that a kernel defines.
//!
//! The probability P(S) of exactly the set S is the absolute determinant of the matrix that has column j of K
//! for j in S, and column j of I − K otherwise. Dividing by that matrix for one *base* set B gives a matrix
//! of *odds*. Its principal minor on the symmetric difference of S and B is ±P(S)/P(B). If B is empty, the
//! matrix of odds is L.

mod mode;
mod probabilities;
mod samples;
mod scores;

use std::ops::RangeInclusive;

pub use mode::Mode;
use nalgebra::DVector;
use pm_types::{Cancelled, InputError, Monitor, Subset};
pub use samples::Samples;
pub use scores::Scores;

use crate::dense::{self, Matrix, complement, rounding_error};
use crate::eigen::eigen;
use crate::factor::Factor;
use crate::{Error, LikelihoodKernel, MarginalKernel, Preparer};

/// With an eigenvalue of K nearer to 1 than this, the minors of L would lose too many digits.
pub(crate) const NEAREST_TO_ONE: f64 = 1e-6;

/// A determinantal point process: a random subset of n items, in which similar items repel each other.
///
/// It is made from either kernel in O(n³) operations. Eigenvalues of 0 and 1 need no special care.
///
/// ```
/// use pm_dpp::{LikelihoodKernel, Process, Subset};
///
/// let process = Process::from(&LikelihoodKernel::new(&ndarray::array![[2.0, 1.0], [1.0, 2.0]])?);
/// assert!((process.log_probability(&Subset::new([0, 1])?)?.exp() - 3.0 / 8.0).abs() < 1e-15);
/// assert_eq!(*process.mode()?.subset, [0, 1]);
/// assert!(process.samples_of_size(1, 0)?.take(10).all(|sample| sample.len() == 1));
/// # Ok::<(), pm_dpp::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Process {
    base: Subset,
    /// The logarithm of the probability of the base set.
    ln_base: f64,
    odds: Matrix,
    /// Scale factors. Entry (i,j) of `odds` is at most about the product of factors i and j.
    scales: DVector<f64>,
    /// The possible sizes of a sample, from the multiplicity of the eigenvalue 1 of K to its rank.
    sizes: RangeInclusive<usize>,
    spectrum: Spectrum,
    monitor: Monitor,
}

/// The form of the kernel whose eigendecomposition gives the samples.
#[derive(Clone, Debug)]
enum Spectrum {
    Likelihood(Factor),
    Marginal(Matrix),
}

impl From<&LikelihoodKernel> for Process {
    fn from(kernel: &LikelihoodKernel) -> Self {
        Monitor::without(|_| Preparer::new().process_of_likelihood(kernel))
    }
}

impl From<&MarginalKernel> for Process {
    fn from(kernel: &MarginalKernel) -> Self {
        Monitor::without(|_| Preparer::new().process_of_marginal(kernel))
    }
}

impl Preparer {
    /// See [`Process`].
    pub fn process_of_likelihood(&self, kernel: &LikelihoodKernel) -> Result<Process, Cancelled> {
        let l = dense::from_array(&kernel.matrix());
        let factor = Factor::new(&l, &self.monitor)?;
        Ok(Process {
            base: Subset::default(),
            ln_base: -factor.to_marginal(1.0, &self.monitor)?.1,
            scales: l.diagonal().map(|entry| entry.max(0.0).sqrt()),
            odds: l,
            sizes: 0..=factor.rank(),
            spectrum: Spectrum::Likelihood(factor),
            monitor: self.monitor.clone(),
        })
    }

    /// See [`Process`].
    pub fn process_of_marginal(&self, kernel: &MarginalKernel) -> Result<Process, Cancelled> {
        let monitor = &self.monitor;
        let k = dense::from_array(&kernel.matrix());
        let n = k.nrows();
        let rank = Factor::new(&k, monitor)?.rank();
        let rest = complement(&k);
        if dense::first_nonpositive_pivot(&rest, -NEAREST_TO_ONE, monitor)?.is_none()
            && let Some(l) = self.likelihood_if_any(kernel)?
        {
            let process = self.process_of_likelihood(&l)?;
            return Ok(Process { sizes: 0..=rank.min(*process.sizes.end()), ..process });
        }
        let (base, ln_base) = likely_set(&k, monitor)?;
        let columns = |inside: &Matrix, outside: &Matrix| {
            Matrix::from_fn(n, n, |i, j| {
                if base.binary_search(&j).is_ok() { inside[(i, j)] } else { outside[(i, j)] }
            })
        };
        let mut odds = columns(&rest, &k);
        let divisor = columns(&k, &rest);
        let scales = odds.diagonal().map_with_location(|i, _, entry| {
            let is_certain = base.contains(&i) && entry <= rounding_error(n);
            if is_certain { 0.0 } else { entry.max(0.0).sqrt() }
        });
        divisor.lu().solve_mut(&mut odds);
        let ones =
            eigen(&k, monitor)?.eigenvalues.iter().filter(|&&value| value >= 1.0 - rounding_error(n)).count();

        Ok(Process {
            base,
            ln_base,
            odds,
            scales,
            sizes: ones..=rank,
            spectrum: Spectrum::Marginal(k),
            monitor: monitor.clone(),
        })
    }
}

/// A likely set and the logarithm of its probability. Each item is included or not, whichever is more likely
/// given the earlier choices, so no pivot of the elimination is below 1/2 in magnitude.
fn likely_set(k: &Matrix, monitor: &Monitor) -> Result<(Subset, f64), Cancelled> {
    let mut conditional = k.clone();
    let mut members = Vec::new();
    let mut ln_probability = 0.0;
    for item in 0..k.nrows() {
        monitor.report(item as u64, k.nrows() as u64)?;
        let column = conditional.column(item).into_owned();
        let probability = conditional[(item, item)];
        if probability >= 0.5 {
            members.push(item);
        }
        let pivot = if probability >= 0.5 { probability } else { probability - 1.0 };
        conditional.ger(-pivot.recip(), &column, &column, 1.0);
        ln_probability += pivot.abs().ln();
    }
    Ok((members.into_iter().collect(), ln_probability))
}

impl Process {
    /// Reports the progress of each call that can fail to `monitor`.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// The number of items.
    pub fn n(&self) -> usize {
        self.odds.nrows()
    }

    /// The natural logarithm of the probability of exactly `subset`, or −∞ if that is zero up to rounding.
    /// It takes O(k³) operations for k items, or O(n³) at most if K has an eigenvalue near 1.
    ///
    /// # Errors
    /// If `subset` holds an index that is not an item.
    pub fn log_probability(&self, subset: &Subset) -> Result<f64, Error> {
        if subset.last().is_some_and(|&last| last >= self.n()) {
            return Err(InputError::SubsetOutOfRange { subset: subset.clone(), n: self.n() }.into());
        }
        let only_in = |left: &Subset, right: &Subset| -> Vec<usize> {
            left.iter().copied().filter(|item| right.binary_search(item).is_err()).collect()
        };
        let changed = [only_in(subset, &self.base), only_in(&self.base, subset)].concat();
        if !self.sizes.contains(&subset.len()) || changed.iter().any(|&item| self.scales[item] == 0.0) {
            return Ok(f64::NEG_INFINITY);
        }
        if changed.is_empty() {
            return Ok(self.ln_base);
        }
        let scale = |position: usize| self.scales[changed[position]];
        let scaled = dense::submatrix(&self.odds, &changed)
            .map_with_location(|i, j, entry| entry / scale(i) / scale(j));
        let factors = scaled.full_piv_lu();
        let ln_pivot = |position: usize| match factors.lu_internal()[(position, position)].abs() {
            pivot if pivot <= rounding_error(changed.len()) => f64::NEG_INFINITY,
            pivot => pivot.ln() + 2.0 * scale(position).ln(),
        };
        Ok((self.ln_base + (0..changed.len()).map(ln_pivot).sum::<f64>()).min(0.0))
    }

    fn check_size(&self, size: usize) -> Result<(), Error> {
        if self.sizes.contains(&size) { Ok(()) } else { Err(self.impossible(size)) }
    }

    fn impossible(&self, size: usize) -> Error {
        Error::ImpossibleSize { size, least: *self.sizes.start(), most: *self.sizes.end() }
    }
}
