//! Connects a prepared matrix and its chosen kernel to the consumers.
//!
//! A *problem* is all that the threads of one request share. A *worker* belongs to one thread: it
//! constructs the kernel, runs it on one chunk at a time, and holds the result. This is the only
//! module that names the kernels, and no kernel imports it.

pub(crate) mod exact;
pub(crate) mod float;
pub(crate) mod small;
