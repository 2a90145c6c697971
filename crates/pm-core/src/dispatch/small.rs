//! The route for small matrices, whose preparation would take longer than their minors.
//!
//! Every request for the minors of a small matrix tries it first, so all give the same values. Where it
//! cannot prove them accurate, the matrix is prepared like any other.

use std::any::Any;
use std::cell::RefCell;

use ndarray::ArrayView2;

use crate::kernels::float::small_tree::{AllMinors, SmallKernel, SmallTree};
use crate::settings::{Method, Settings};
use crate::simd::{InstructionSet, KernelFloat, with_simd};

/// Above this order, plain floats save more time than the tests that allow them take. The route changes the
/// last digits of a minor.
pub(crate) const MAX_SMALL_ORDER: usize = 12;

/// The same for a selection of orders, since this route computes all minors.
const MAX_ORDER_OF_SELECTION: usize = 10;

thread_local! {
    /// The [`SmallMinors`] of this thread for complex and for real floats.
    static SHARED: [RefCell<Option<Box<dyn Any>>>; 2] = const { [RefCell::new(None), RefCell::new(None)] };
}

/// Scratch space, which is kept from one matrix to the next.
pub struct SmallMinors<F> {
    /// The largest order and the instructions that the kernel serves.
    kernel: Option<(usize, InstructionSet, Box<dyn SmallKernel<F>>)>,
}

impl<F> Default for SmallMinors<F> {
    fn default() -> Self {
        Self { kernel: None }
    }
}

#[expect(private_bounds, reason = "the type is public only because a sealed trait names it")]
impl<F: KernelFloat> SmallMinors<F> {
    /// Lends the scratch space of this thread.
    pub(crate) fn shared<R>(work: impl FnOnce(&mut Self) -> R) -> Option<R> {
        let lend = |shared: &[RefCell<Option<Box<dyn Any>>>; 2]| {
            let mut own = shared[usize::from(F::IS_REAL)].try_borrow_mut().ok()?;
            own.get_or_insert_with(|| Box::new(Self::default())).downcast_mut().map(work)
        };
        SHARED.try_with(lend).ok().flatten()
    }

    /// All minors of `a`, if the request suits this route and they are proved accurate.
    pub(crate) fn compute(&mut self, a: ArrayView2<'_, F>, settings: &Settings) -> Option<&AllMinors<F>> {
        let (n, instructions) = (a.nrows(), settings.instructions);
        let orders = settings.selection.orders(n)?;
        let limit = if orders == (1..=n) { MAX_SMALL_ORDER } else { MAX_ORDER_OF_SELECTION };
        let is_default = settings.method == Method::Auto && settings.tolerance.is_none();
        if !(is_default && a.is_square() && (1..=limit).contains(&n)) {
            return None;
        }
        if !self.kernel.as_ref().is_some_and(|&(order, set, _)| order >= n && set == instructions) {
            let kernel: Box<dyn SmallKernel<F>> =
                with_simd!(instructions.token()?, simd => Box::new(SmallTree::new(simd, n)));
            self.kernel = Some((n, instructions, kernel));
        }
        self.kernel.as_mut()?.2.run(a)
    }

    /// Stores the selected minors in `out`. Returns false if it could not, or if `out` has another length.
    pub(crate) fn fill(&mut self, a: ArrayView2<'_, F>, settings: &Settings, out: &mut [F]) -> bool {
        let n = a.nrows();
        let (Some(minors), Some(orders)) = (self.compute(a, settings), settings.selection.orders(n)) else {
            return false;
        };
        let all = &minors.values.as_flattened()[1..1 << n];
        if orders == (1..=n) && out.len() == all.len() {
            out.copy_from_slice(all);
        } else if settings.selection.count(n) == Ok(out.len() as u64) {
            let kept =
                (1_usize..).zip(all).filter(|(index, _)| orders.contains(&(index.count_ones() as usize)));
            out.iter_mut().zip(kept).for_each(|(target, (_, &minor))| *target = minor);
        } else {
            return false;
        }
        true
    }
}
