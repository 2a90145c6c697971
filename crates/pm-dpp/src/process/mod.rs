//! The distribution that a kernel defines.
//!
//! The chance of exactly S is |det| of the array with column j of K for j in S, and of I − K
//! otherwise. Dividing by that array for one *base* set B leaves a matrix of *odds*, whose
//! principal minor on the symmetric difference of S and B is ±P(S)/P(B). For the empty base it is L.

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

use crate::dense::{self, Matrix, complement, noise};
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
    ln_base: f64,
    odds: Matrix,
    /// No entry of `odds` is much above the product of those of its row and column.
    units: DVector<f64>,
    /// From the multiplicity of the eigenvalue 1 of K to its rank.
    sizes: RangeInclusive<usize>,
    spectrum: Spectrum,
    monitor: Monitor,
}

/// What samples are drawn from.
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
            units: l.diagonal().map(|entry| entry.max(0.0).sqrt()),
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
        let (n, rank, rest) = (k.nrows(), Factor::new(&k, monitor)?.rank(), complement(&k));
        if dense::first_failure(&rest, -NEAREST_TO_ONE, monitor)?.is_none()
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
        let (mut odds, divisor) = (columns(&rest, &k), columns(&k, &rest));
        let units = odds.diagonal().map_with_location(|i, _, entry| {
            let is_certain = base.contains(&i) && entry <= noise(n);
            if is_certain { 0.0 } else { entry.max(0.0).sqrt() }
        });
        divisor.lu().solve_mut(&mut odds);
        let ones = eigen(&k, monitor)?.eigenvalues.iter().filter(|&&value| value >= 1.0 - noise(n)).count();
        let (sizes, spectrum) = (ones..=rank, Spectrum::Marginal(k));
        Ok(Process { base, ln_base, odds, units, sizes, spectrum, monitor: monitor.clone() })
    }
}

/// Takes or leaves each item, whichever is likelier given those before. So no pivot is below 1/2.
fn likely_set(k: &Matrix, monitor: &Monitor) -> Result<(Subset, f64), Cancelled> {
    let (mut given, mut members, mut ln_chance) = (k.clone(), Vec::new(), 0.0);
    for item in 0..k.nrows() {
        monitor.report(item as u64, k.nrows() as u64)?;
        let (column, chance) = (given.column(item).into_owned(), given[(item, item)]);
        members.extend((chance >= 0.5).then_some(item));
        let pivot = if chance >= 0.5 { chance } else { chance - 1.0 };
        given.ger(-pivot.recip(), &column, &column, 1.0);
        ln_chance += pivot.abs().ln();
    }
    Ok((members.into_iter().collect(), ln_chance))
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

    /// The natural logarithm of the chance of exactly `subset`, or −∞ if that is zero up to rounding.
    /// It takes O(k³) operations for k items, or O(n³) at most if K has an eigenvalue near 1.
    ///
    /// # Errors
    /// If `subset` holds an index that is no item.
    pub fn log_probability(&self, subset: &Subset) -> Result<f64, Error> {
        if subset.last().is_some_and(|&last| last >= self.n()) {
            return Err(InputError::SubsetOutOfRange { subset: subset.clone(), n: self.n() }.into());
        }
        let only_in = |left: &Subset, right: &Subset| -> Vec<usize> {
            left.iter().copied().filter(|item| right.binary_search(item).is_err()).collect()
        };
        let changed = [only_in(subset, &self.base), only_in(&self.base, subset)].concat();
        if !self.sizes.contains(&subset.len()) || changed.iter().any(|&item| self.units[item] == 0.0) {
            return Ok(f64::NEG_INFINITY);
        }
        if changed.is_empty() {
            return Ok(self.ln_base);
        }
        let unit = |place: usize| self.units[changed[place]];
        let scaled =
            dense::block(&self.odds, &changed).map_with_location(|i, j, entry| entry / unit(i) / unit(j));
        let factors = scaled.full_piv_lu();
        let ln_pivot = |place: usize| match factors.lu_internal()[(place, place)].abs() {
            pivot if pivot <= noise(changed.len()) => f64::NEG_INFINITY,
            pivot => pivot.ln() + 2.0 * unit(place).ln(),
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
