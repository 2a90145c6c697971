//! Counts allocations. An allocator is global, so this test is a program of its own.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use ndarray::Array2;
use pm_core::Enumerator;
use rand::{RngExt, SeedableRng};

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

#[expect(unsafe_code, reason = "an allocator has no safe interface")]
// SAFETY: both methods pass their arguments on to `System`, and return its result.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the contract of this method.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of this method.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn an_enumerator_allocates_only_for_its_first_matrix() {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(12);
    let (mut enumerator, mut minors) = (Enumerator::new(), vec![0.0; 4095]);
    let mut allocations = |a: &Array2<f64>| {
        let before = ALLOCATIONS.get();
        enumerator.fill(a, &mut minors[..(1 << a.nrows()) - 1]).unwrap();
        ALLOCATIONS.get() - before
    };
    assert!(allocations(&Array2::eye(12)) > 0);
    for n in 1..=12 {
        let a = Array2::from_shape_simple_fn((n, n), || rng.random_range(-1.0..1.0));
        for a in [a.dot(&a.t()), &a - &a.t(), &a - Array2::from_diag(&a.diag()), a] {
            assert_eq!(allocations(&a), 0, "{a}");
        }
    }
}
