//! The choice of a kernel for floats, and the estimates of cost behind it.
//!
//! Float kernels round differently, so each threshold here can change the last digits of a minor.
//! The costs also fix the length of a task. A new kernel gets a variant here and a rule that picks
//! it; the compiler then points to the `match` in `dispatch` that has to construct it.

use pm_types::Cancelled;

use super::definite::definite_scaling;
use super::entry_range::{least_threshold_order, suits_plain_elimination};
use super::float_matrix::{FloatMatrix, has_few_minors};
use super::h_matrix::needs_no_pivoting;
use crate::enumeration::plan::Plan;
use crate::settings::Method;
use crate::simd::KernelFloat;

/// Running error bounds about double with each order, so above this order they prove few minors.
pub(crate) const MAX_GUARDED_ORDER: usize = 48;

/// A smaller matrix has too few chunks to try the guarded threshold tree on a sample, and that kernel is the
/// slower one for many sparse matrices.
const MIN_GUARDED_THRESHOLD_ORDER: usize = 14;

/// The kernels for floats, each named after its type in `kernels::float`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FloatChoice {
    /// All minors of a positive definite matrix, in plain floats.
    SchurTree,
    /// All minors of an H-matrix, in plain floats: the threshold tree without a limit on the growth.
    UnpivotedTree,
    /// All minors in plain floats, by threshold pivoting.
    ThresholdTree,
    /// All minors in plain floats, by partial pivoting.
    PivotedTree,
    /// All minors in double-doubles by threshold pivoting, with a bound on each error.
    GuardedThresholdTree,
    /// The same by partial pivoting, whose bounds are tighter.
    GuardedTree,
    /// The minors of one order or up to one order, by Schur complements. Plain floats serve a positive
    /// definite matrix, and double-doubles with a bound on each error serve the others.
    TruncatedTree,
    /// The minors of one large order, by the truncated tree of the inverse.
    InverseTree,
    /// Any selection from a positive definite matrix, in plain floats.
    DefiniteSubmatrices,
    /// Any selection in double-doubles, with a bound on each error.
    GuardedSubmatrices,
    /// Few or large submatrices, each scaled separately.
    SingleMinors,
    /// Minors that the route for small matrices has computed beforehand.
    SmallTree,
    /// MAT2PM or FMAT2PM, on request.
    Mat2pm,
}

impl FloatChoice {
    /// Chooses kernels, and has `matrix` scaled as they expect. Each gets the chunks that the one before it
    /// refers as a whole, and the last one refers none.
    pub(crate) fn in_order<F: KernelFloat>(
        matrix: &mut FloatMatrix<F>,
        method: Method,
    ) -> Result<Vec<Self>, Cancelled> {
        let choice = Self::new(matrix, method)?;
        let plan = &matrix.plan;
        let trees = [Self::ThresholdTree, Self::PivotedTree, Self::GuardedThresholdTree, Self::GuardedTree];
        let skips_threshold = method == Method::Pivoted || plan.n < MIN_GUARDED_THRESHOLD_ORDER;
        let later = trees.into_iter().skip_while(|&tree| tree != choice).skip(1);
        let is_truncated =
            plan.is_truncated() && choice != Self::SingleMinors && plan.largest_order <= MAX_GUARDED_ORDER;
        let mut kernels = Vec::from_iter(suits_inverse(plan).then_some(Self::InverseTree));
        kernels.extend(is_truncated.then_some(Self::TruncatedTree));
        kernels.push(choice);
        kernels.extend(later.filter(|&tree| !(skips_threshold && tree == Self::GuardedThresholdTree)));
        Ok(kernels)
    }

    /// The first kernel for a tree plan, and the last one for any other.
    fn new<F: KernelFloat>(matrix: &mut FloatMatrix<F>, method: Method) -> Result<Self, Cancelled> {
        if method == Method::Mat2pm {
            matrix.equilibrate()?;
            return Ok(Self::Mat2pm);
        }
        if has_few_minors(&matrix.plan) {
            return Ok(Self::SingleMinors);
        }
        let is_tree = matrix.plan.is_tree();
        let allows_plain_floats = !matrix.contract.is_strict();
        if is_worth_testing_definiteness(&matrix.plan)
            && let Some(shifts) = definite_scaling(&matrix.entries.nearest, &matrix.monitor)?
        {
            matrix.definite = true;
            if allows_plain_floats {
                matrix.scale_symmetrically(shifts);
                return Ok(if is_tree { Self::SchurTree } else { Self::DefiniteSubmatrices });
            }
        }
        if !is_tree && is_cheaper_one_by_one(&matrix.plan) {
            if suits_inverse(&matrix.plan) {
                matrix.equilibrate()?;
            }
            return Ok(Self::SingleMinors);
        }
        matrix.equilibrate()?;
        let always_pivots = method == Method::Pivoted;
        let entries = &matrix.scaled.entries;
        Ok(if !is_tree {
            Self::GuardedSubmatrices
        } else if allows_plain_floats && !always_pivots && needs_no_pivoting(entries, matrix.contract) {
            Self::UnpivotedTree
        } else if allows_plain_floats && suits_plain_elimination(entries) {
            match least_threshold_order(entries).filter(|_| !always_pivots) {
                Some(order) => {
                    matrix.least_threshold_order = order;
                    Self::ThresholdTree
                }
                None => Self::PivotedTree,
            }
        } else if always_pivots || matrix.plan.n < MIN_GUARDED_THRESHOLD_ORDER {
            Self::GuardedTree
        } else {
            Self::GuardedThresholdTree
        })
    }

    /// Roughly the nanoseconds that one chunk takes.
    pub(crate) fn chunk_cost(self, plan: &Plan) -> f64 {
        let per_minor = match self {
            Self::GuardedTree | Self::GuardedThresholdTree | Self::TruncatedTree | Self::InverseTree => 4.0,
            Self::SingleMinors if plan.largest_order > 2 => single_minor_cost(plan.largest_order),
            Self::SmallTree => 1.0,
            _ => plan.cost_per_minor(),
        };
        per_minor * (1 << plan.bits) as f64
    }
}

/// Whether the complements of the selected subsets are smaller than the subsets.
fn suits_inverse(plan: &Plan) -> bool {
    plan.is_truncated() && !plan.has_several_orders() && 2 * plan.largest_order > plan.n
}

/// Whether a Cholesky factorization, at about n³/8 nanoseconds, costs less than the minors.
fn is_worth_testing_definiteness(plan: &Plan) -> bool {
    plan.is_tree() || (plan.n as f64).powi(3) < plan.count as f64 * plan.cost_per_minor() * 8.0
}

/// Whether the submatrices are too large for running error bounds, or so few that they cost less
/// than equilibrating the whole matrix, at about n³/4 nanoseconds.
fn is_cheaper_one_by_one(plan: &Plan) -> bool {
    plan.largest_order > MAX_GUARDED_ORDER
        || plan.count as f64 * single_minor_cost(plan.largest_order) < (plan.n as f64).powi(3) / 4.0
}

/// Roughly the nanoseconds to scale, factorize and invert one submatrix.
fn single_minor_cost(order: usize) -> f64 {
    let order = order as f64;
    1000.0 + 30.0 * order.powi(2) + order.powi(3)
}
