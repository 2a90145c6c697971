//! The choice of a kernel for integers and fractions, and the estimates of cost behind it.

use dashu_int::ops::BitTest;
use ndarray::Array2;

use super::exact_matrix::ExactMatrix;
use super::moduli::Moduli;
use crate::buffer::mapped;
use crate::enumeration::plan::Plan;
use crate::settings::Method;

/// The product of two minors of this many bits, and a difference of two such products, fit an `i128`.
const MAX_MACHINE_MINOR_BITS: f64 = 62.0;

/// The kernels for integers and fractions, which are in `kernels::exact`.
pub(crate) enum ExactChoice {
    /// All minors, modulo several primes.
    ChineseRemainder(Moduli),
    /// All minors, for entries so long that the trees of their primes would not fit in the cache.
    FractionFreeTree,
    /// A selection whose minors are so small that machine integers hold their products.
    MachineSubmatrices(Array2<i128>),
    /// Any other selection.
    BigSubmatrices,
    /// MAT2PM or FMAT2PM, on request.
    Mat2pm,
}

impl ExactChoice {
    pub(crate) fn new(matrix: &ExactMatrix, method: Method) -> Self {
        let ExactMatrix { plan, rows, .. } = matrix;
        if method == Method::Mat2pm {
            return Self::Mat2pm;
        }
        if plan.is_tree() {
            return Moduli::new(rows, plan).map_or(Self::FractionFreeTree, Self::ChineseRemainder);
        }
        let order = plan.largest_order as f64;
        let entry_bits = rows.numerators.iter().map(|entry| entry.bit_len() + 1).max().unwrap_or(0);
        let hadamard_bits = order * (entry_bits as f64 + order.max(1.0).log2() / 2.0);
        if hadamard_bits <= MAX_MACHINE_MINOR_BITS {
            Self::MachineSubmatrices(mapped(&rows.numerators, |entry| i128::try_from(entry).unwrap_or(0)))
        } else {
            Self::BigSubmatrices
        }
    }

    /// Roughly the nanoseconds that one chunk takes.
    pub(crate) fn chunk_cost(&self, plan: &Plan) -> f64 {
        let per_minor = match self {
            Self::ChineseRemainder(moduli) => 10.0 * moduli.len() as f64,
            Self::FractionFreeTree => 1e6,
            Self::MachineSubmatrices(_) | Self::Mat2pm => 5.0 * plan.cost_per_minor(),
            Self::BigSubmatrices => 200.0 * plan.cost_per_minor(),
        };
        per_minor * (1 << plan.bits) as f64
    }
}
