//! The route for small matrices, whose preparation would take longer than their minors.
//!
//! Every request for the minors of one small matrix tries it first, so all give the same values. Where it
//! cannot prove them accurate, the matrix is prepared like any other.

use std::any::Any;
use std::cell::RefCell;
use std::ops::RangeInclusive;

use ndarray::{ArrayView2, ArrayView3};

use crate::kernels::float::small_stack::{SmallStack, StackKernel};
use crate::kernels::float::small_tree::{AllMinors, SmallKernel, SmallTree};
use crate::settings::{Method, Settings};
use crate::simd::{InstructionSet, KernelFloat, LANES, Token, with_simd};

/// Above this order, plain floats save more time than the tests that allow them take. The route changes the
/// last digits of a minor.
pub(crate) const MAX_SMALL_ORDER: usize = 12;

/// The same for a selection of orders, since this route computes all minors.
const MAX_ORDER_OF_SELECTION: usize = 10;

/// Above this order, the minors of eight matrices no longer fit in the cache.
const MAX_ORDER_IN_LANES: usize = 10;

thread_local! {
    /// The [`SmallMinors`] of this thread for complex and for real floats.
    static SHARED: [RefCell<Option<Box<dyn Any>>>; 2] = const { [RefCell::new(None), RefCell::new(None)] };
}

/// A kernel, with the largest order and the instructions that it serves.
struct Cached<K: ?Sized>(Option<(usize, InstructionSet, Box<K>)>);

impl<K: ?Sized> Cached<K> {
    fn get(
        &mut self,
        n: usize,
        instructions: InstructionSet,
        new: impl FnOnce(Token) -> Box<K>,
    ) -> Option<&mut K> {
        if !self.0.as_ref().is_some_and(|&(order, set, _)| order >= n && set == instructions) {
            self.0 = Some((n, instructions, new(instructions.token()?)));
        }
        self.0.as_mut().map(|(_, _, kernel)| &mut **kernel)
    }
}

/// Scratch space, which is kept from one matrix to the next.
pub struct SmallMinors<F> {
    for_one: Cached<dyn SmallKernel<F>>,
    for_eight: Cached<dyn StackKernel<F>>,
}

impl<F> Default for SmallMinors<F> {
    fn default() -> Self {
        Self { for_one: Cached(None), for_eight: Cached(None) }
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
        let n = a.nrows();
        suitable_orders(a.dim(), settings)?;
        let new =
            |token| with_simd!(token, simd => Box::new(SmallTree::new(simd, n)) as Box<dyn SmallKernel<F>>);
        self.for_one.get(n, settings.instructions, new)?.run(a)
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
            out.iter_mut().zip(selected(all, &orders)).for_each(|(target, &minor)| *target = minor);
        } else {
            return false;
        }
        true
    }

    /// Stores a row of selected minors for each of up to eight matrices. Returns a bit for each row that it
    /// could compute.
    pub(crate) fn fill_rows(
        &mut self,
        matrices: ArrayView3<'_, F>,
        settings: &Settings,
        rows: &mut [F],
    ) -> u8 {
        let (count, n, cols) = matrices.dim();
        let is_worthwhile = count == LANES && n <= MAX_ORDER_IN_LANES && !rows.is_empty();
        let Some(orders) = suitable_orders((n, cols), settings).filter(|_| is_worthwhile) else { return 0 };
        let new =
            |token| with_simd!(token, simd => Box::new(SmallStack::new(simd, n)) as Box<dyn StackKernel<F>>);
        let Some(kernel) = self.for_eight.get(n, settings.instructions, new) else { return 0 };
        let (minors, accurate) = kernel.run(matrices);
        for (lane, row) in rows.chunks_exact_mut(rows.len() / LANES).enumerate() {
            let copy = |(target, lanes): (&mut F, &[F; LANES])| *target = lanes[lane % LANES];
            if orders == (1..=n) {
                row.iter_mut().zip(&minors[1..]).for_each(copy);
            } else {
                row.iter_mut().zip(selected(&minors[1..], &orders)).for_each(copy);
            }
        }
        accurate
    }
}

/// The selected orders, if the request suits this route.
fn suitable_orders((n, cols): (usize, usize), settings: &Settings) -> Option<RangeInclusive<usize>> {
    let orders = settings.selection.orders(n)?;
    let limit = if orders == (1..=n) { MAX_SMALL_ORDER } else { MAX_ORDER_OF_SELECTION };
    let is_default = settings.method == Method::Auto && settings.tolerance.is_none();
    (is_default && n == cols && (1..=limit).contains(&n)).then_some(orders)
}

/// The minors of these orders, from all in binary order.
fn selected<'a, T>(all: &'a [T], orders: &RangeInclusive<usize>) -> impl Iterator<Item = &'a T> {
    let kept = (1_usize..).zip(all).filter(|(index, _)| orders.contains(&(index.count_ones() as usize)));
    kept.map(|(_, minor)| minor)
}
