//! Running out of memory is an error like any other, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crate::failure::REFUSED;

/// The system's allocator, which ends the process with a message if a request fails.
pub struct Reporting;

#[inline]
fn checked(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null() {
        report(size);
    }
    memory
}

#[cold]
fn report(size: usize) -> ! {
    static IS_REPORTED: AtomicBool = AtomicBool::new(false);
    if IS_REPORTED.swap(true, Relaxed) {
        // Another thread is ending the process, or this one has failed again while it did.
        std::thread::sleep(Duration::from_secs(1));
        std::process::exit(REFUSED.into());
    }
    let megabytes = size.div_ceil(1_000_000);
    super::end(
        REFUSED,
        format_args!(
            "out of memory: another {megabytes} MB could not be allocated; use a smaller input, or allow more memory"
        ),
    )
}

// SAFETY: every method passes its arguments on to `System`, and returns its result or does not return.
#[expect(unsafe_code, reason = "an allocator is the only place where a failed allocation can be caught")]
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(memory, layout) }
    }
}
