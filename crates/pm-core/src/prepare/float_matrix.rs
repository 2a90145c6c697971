//! A float matrix as the kernels receive it: split into irreducible components, and scaled.

use std::sync::Arc;

use ndarray::Array2;
use pm_types::{Cancelled, Monitor};

use super::contract::Contract;
use super::entries::Entries;
use super::scaling::{Scaled, equilibration_under};
use crate::enumeration::plan::Plan;
use crate::error::Error;
use crate::settings::{Method, Settings};
use crate::simd::{KernelFloat, Token};

/// The indices within a chunk of a definite matrix stay unscaled if the exponents of their scale
/// factors sum to at most this in absolute value. They then change a minor by at most 2^±260.
/// With much more, a chunk's minors could overflow or underflow before they are unscaled.
const MAX_UNSCALED_EXPONENTS: i64 = 130;

/// Minors between 2⁻¹⁰⁰⁰ and 2¹⁰⁰⁰ are normal floats. The limit must stay below 1022.
const MAX_SAFE_EXPONENT: u64 = 1000;

/// The matrix, with all else that a kernel needs to know about the request.
pub(crate) struct FloatMatrix<F> {
    pub(crate) plan: Plan,
    pub(crate) token: Token,
    pub(crate) monitor: Monitor,
    pub(crate) contract: Contract,
    /// The entries before scaling.
    pub(crate) entries: Arc<Entries<F>>,
    /// Empty if the chosen kernel scales each submatrix separately.
    pub(crate) scaled: Scaled<F>,
    /// The rounding errors of the entries, in the same scaling.
    pub(crate) corrections: Option<Scaled<F>>,
    /// The matrix is proved positive definite, so every sign is known.
    pub(crate) definite: bool,
    /// No single scaling suits all submatrices, so rescaling a submatrix may prove an uncertain sign.
    pub(crate) wide_range: bool,
    /// Threshold pivoting may give the values of minors from this order on.
    pub(crate) least_threshold_order: usize,
}

impl<F: KernelFloat> FloatMatrix<F> {
    /// Checks the settings and splits the matrix. The scaling is left to the choice of a kernel.
    pub(crate) fn new(entries: Entries<F>, plan: Plan, settings: &Settings) -> Result<Self, Error> {
        let token = settings.token()?;
        let contract = Contract::new(settings.tolerance)?;
        let is_mat2pm = settings.method == Method::Mat2pm;
        if contract.is_strict() && is_mat2pm {
            return Err(Error::ToleranceNeedsAuto);
        }
        let entries = if !is_mat2pm && has_few_minors(&plan) { entries } else { entries.decoupled() };
        Ok(Self {
            plan,
            token,
            monitor: settings.monitor.clone(),
            contract,
            entries: Arc::new(entries),
            scaled: Scaled { entries: Array2::default((0, 0)), exponents: Vec::new() },
            corrections: None,
            definite: false,
            wide_range: false,
            least_threshold_order: 0,
        })
    }

    /// Multiplies row i and column i by 2^`shifts[i]`, which keeps a definite matrix definite.
    pub(super) fn scale_symmetrically(&mut self, mut shifts: Vec<i64>) {
        // Powers of two do not change how Cholesky's method rounds. If the indices within a chunk
        // stay unscaled, its minors need no second pass to undo the scaling.
        if self.plan.is_tree() {
            let within_chunk = &mut shifts[..self.plan.bits];
            if within_chunk.iter().map(|shift| shift.abs()).sum::<i64>() <= MAX_UNSCALED_EXPONENTS {
                within_chunk.fill(0);
            }
        }
        self.scale(&shifts, &shifts);
    }

    /// Brings the largest entry of each row and column near 1.
    pub(super) fn equilibrate(&mut self) -> Result<(), Cancelled> {
        let [rows, cols] = equilibration_under(&self.entries.nearest, &self.monitor)?;
        self.scale(&rows, &cols);
        self.wide_range =
            self.scaled.has_wide_range(self.plan.largest_order) && !self.scaled.has_large_diagonal();
        Ok(())
    }

    fn scale(&mut self, rows: &[i64], cols: &[i64]) {
        self.scaled = Scaled::new(&self.entries.nearest, rows, cols);
        self.corrections =
            self.entries.corrections.as_ref().map(|corrections| Scaled::new(corrections, rows, cols));
    }

    /// False only if no minor can overflow or underflow. A real minor of order k is a multiple of the
    /// k-th power of the least significant bit of the entries, and at most k! times the k-th power of
    /// the largest entry. The lower bound fails for entries that are general fractions.
    pub(crate) fn may_leave_range(&self) -> bool {
        let exponents = self.entries.nearest.iter().map(|entry| entry.exponent().unsigned_abs());
        let bits_per_order = exponents.max().unwrap_or(0) + u64::from(f64::MANTISSA_DIGITS);
        !F::IS_REAL
            || self.entries.corrections.is_some()
            || bits_per_order.saturating_mul(self.plan.largest_order as u64) > MAX_SAFE_EXPONENT
    }
}

/// Whether preparing the whole matrix would cost more than it saves: the minors are of order 2 at
/// most, or their submatrices together hold no more entries than the matrix.
pub(super) fn has_few_minors(plan: &Plan) -> bool {
    let n = plan.n as f64;
    let order = plan.largest_order as f64;
    !plan.is_tree() && (plan.largest_order <= 2 || plan.count as f64 * order * order <= n * n)
}
