//! The algorithms of Griffin and Tsatsomeros (2006), as they describe them.

mod fmat2pm;
mod mat2pm;

use ndarray::ArrayRef2;
use num_traits::Num;
use pm_types::{Rational, Selection};

use crate::Error;
use crate::engine::Settings;
use crate::float::{Laned, Scaled};
use crate::plan::Plan;

/// A field in which Schur complements can be taken.
pub(crate) trait Pivot: Clone + Num {
    /// What to add to `pivot` before dividing by it, if it is too small for that.
    /// `beside` is the rest of its row and of its column.
    fn pseudo_pivot<'a>(pivot: &Self, beside: impl Iterator<Item = (&'a Self, &'a Self)>) -> Option<Self>
    where
        Self: 'a;
}

impl Pivot for Rational {
    fn pseudo_pivot<'a>(pivot: &Self, _: impl Iterator<Item = (&'a Self, &'a Self)>) -> Option<Self> {
        pivot.is_zero().then_some(Self::ONE)
    }
}

/// The matrix has been scaled to entries near 1. A pivot under the threshold is still
/// used if its row and column are as small, as in a graded or nearly singular matrix.
impl<F: Laned> Pivot for F {
    #[inline]
    fn pseudo_pivot<'a>(pivot: &F, beside: impl Iterator<Item = (&'a F, &'a F)>) -> Option<F> {
        const THRESHOLD: f64 = 1e-5;
        if pivot.l1_norm() > THRESHOLD {
            return None;
        }
        let largest = |(row, col): (f64, f64), (a, b): (&F, &F)| (row.max(a.l1_norm()), col.max(b.l1_norm()));
        let (row, col) = beside.fold((0.0, 0.0), largest);
        match row.sqrt() * col.sqrt() {
            0.0 => pivot.is_zero().then(F::one),
            scale => (pivot.l1_norm() <= THRESHOLD * scale).then(|| scale.into()),
        }
    }
}

/// The selected minors of a scaled matrix of floats, if none is at risk of underflow.
pub(crate) fn selected_floats<F: Laned>(
    scaled: &Scaled<F>,
    plan: &Plan,
    settings: &Settings,
) -> Result<Vec<F>, Error> {
    if scaled.has_wide_range(1) {
        Err(Error::RangeTooWide)
    } else {
        selected(&scaled.entries, plan, settings)
    }
}

/// The minors that `plan` selects, by MAT2PM or FMAT2PM.
pub(crate) fn selected<T: Pivot>(
    a: &ArrayRef2<T>,
    plan: &Plan,
    settings: &Settings,
) -> Result<Vec<T>, Error> {
    let all = match plan.largest_order {
        order if order == plan.n => mat2pm::mat2pm(a, &settings.monitor)?,
        0 => return Ok(Vec::new()),
        order => fmat2pm::fmat2pm(a, order, &settings.monitor)?,
    };
    if all.len() as u64 == plan.count {
        return Ok(all);
    }
    let computed = Selection::max_order(plan.largest_order).subsets(plan.n)?;
    Ok(plan.subsets_from(0).map(|subset| all[computed.position_of(&subset) as usize].clone()).collect())
}
