//! The choice of a kernel for integers and fractions, and the estimates of cost behind it.

use dashu_int::ops::BitTest;
use ndarray::Array2;

use super::exact_matrix::ExactMatrix;
use super::moduli::Moduli;
use crate::buffer::mapped;
use crate::enumeration::plan::Plan;
use crate::settings::{Method, Settings};

/// The product of two minors of this many bits, and a difference of two such products, fit an `i128`.
const MAX_MACHINE_MINOR_BITS: f64 = 62.0;

/// From this order on, the determinant of `pm_exact` is faster than plain Bareiss elimination.
pub(crate) const MIN_MODULAR_ORDER: usize = 24;

/// If the subsets leave out fewer indices, they share too little for a truncated tree to beat that determinant.
const MIN_LEFT_OUT: usize = 4;

/// The most entries that the nodes of one thread's truncated tree may hold.
const MAX_TREE_ENTRIES: usize = 1 << 22;

/// The kernels for integers and fractions, which are in `kernels::exact`.
pub(crate) enum ExactChoice {
    /// All minors, modulo several primes.
    ChineseRemainder(Moduli),
    /// All minors, for entries so long that the trees of their primes would not fit in the cache.
    FractionFreeTree,
    /// A selection by order, whose minors are so small that machine integers hold their products.
    MachineTruncatedTree(Array2<i64>),
    /// A selection by order, with larger minors.
    BigTruncatedTree,
    /// Any other selection, with minors as small as for a `MachineTruncatedTree`.
    MachineSubmatrices(Array2<i128>),
    /// Any other selection, with larger minors.
    BigSubmatrices,
    /// MAT2PM or FMAT2PM, on request.
    Mat2pm,
}

impl ExactChoice {
    pub(crate) fn new(matrix: &ExactMatrix, settings: &Settings) -> Self {
        let ExactMatrix { plan, rows, .. } = matrix;
        if settings.method == Method::Mat2pm {
            return Self::Mat2pm;
        }
        if plan.is_tree() {
            return Moduli::new(rows, plan).map_or(Self::FractionFreeTree, Self::ChineseRemainder);
        }
        let order = plan.largest_order as f64;
        let entry_bits = rows.numerators.iter().map(|entry| entry.bit_len() + 1).max().unwrap_or(0);
        let hadamard_bits = order * (entry_bits as f64 + order.max(1.0).log2() / 2.0);
        let is_by_order = settings.selection.orders(plan.n).is_some();
        match (is_by_order && suits_truncated_tree(plan), hadamard_bits <= MAX_MACHINE_MINOR_BITS) {
            (true, true) => Self::MachineTruncatedTree(mapped(&rows.numerators, |entry| {
                i64::try_from(entry).unwrap_or(0)
            })),
            (true, false) => Self::BigTruncatedTree,
            (false, true) => {
                Self::MachineSubmatrices(mapped(&rows.numerators, |entry| i128::try_from(entry).unwrap_or(0)))
            }
            (false, false) => Self::BigSubmatrices,
        }
    }

    /// Roughly the nanoseconds that one chunk takes at most. It decides which minors a shard of a summary holds,
    /// so after a change, shards would no longer merge with those of earlier releases.
    pub(crate) fn chunk_cost(&self, plan: &Plan) -> f64 {
        let per_minor = match self {
            Self::ChineseRemainder(moduli) => 10.0 * moduli.len() as f64,
            Self::FractionFreeTree => 1e6,
            Self::MachineTruncatedTree(_) | Self::MachineSubmatrices(_) | Self::Mat2pm => {
                5.0 * plan.cost_per_minor()
            }
            Self::BigTruncatedTree | Self::BigSubmatrices => 200.0 * plan.cost_per_minor(),
        };
        per_minor * (1 << plan.bits) as f64
    }
}

fn suits_truncated_tree(plan: &Plan) -> bool {
    let Plan { n, largest_order: order, .. } = *plan;
    // The root is shared, and the last node is a diagonal.
    order.saturating_sub(2) * n * n <= MAX_TREE_ENTRIES
        && (order < MIN_MODULAR_ORDER || n - order >= MIN_LEFT_OUT)
}
