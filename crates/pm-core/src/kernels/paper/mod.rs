//! The algorithms of Griffin and Tsatsomeros (2006), as they describe them.

mod fmat2pm;
mod mat2pm;

mod pseudo_pivot;

use ndarray::ArrayRef2;
use pm_types::{Monitor, Selection};

use super::paper::pseudo_pivot::PseudoPivot;
use crate::enumeration::plan::Plan;
use crate::error::Error;
use crate::prepare::float_matrix::FloatMatrix;
use crate::simd::KernelFloat;

/// The selected minors of a scaled matrix of floats, if none is at risk of underflow.
pub(crate) fn selected_floats<F: KernelFloat>(matrix: &FloatMatrix<F>) -> Result<Vec<F>, Error> {
    let FloatMatrix { scaled, plan, monitor, .. } = matrix;
    if scaled.has_wide_range(1) { Err(Error::RangeTooWide) } else { selected(&scaled.entries, plan, monitor) }
}

/// The minors that `plan` selects, by MAT2PM or FMAT2PM.
pub(crate) fn selected<T: PseudoPivot>(
    a: &ArrayRef2<T>,
    plan: &Plan,
    monitor: &Monitor,
) -> Result<Vec<T>, Error> {
    let all = match plan.largest_order {
        order if order == plan.n => mat2pm::mat2pm(a, monitor)?,
        0 => return Ok(Vec::new()),
        order => fmat2pm::fmat2pm(a, order, monitor)?,
    };
    if all.len() as u64 == plan.count {
        return Ok(all);
    }
    let computed = Selection::max_order(plan.largest_order).subsets(plan.n)?;
    Ok(plan.subsets_from(0).map(|subset| all[computed.position_of(&subset) as usize].clone()).collect())
}
