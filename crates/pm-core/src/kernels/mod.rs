//! The algorithms. A *kernel* takes a prepared matrix and computes one chunk of minors per call.
//!
//! # The tree
//!
//! The minor on S is the determinant of the matrix that has column j of A for j in S, and the unit
//! column j otherwise. So all minors are the leaves of a binary tree in which each level decides
//! whether one index is *taken* into the subset or *skipped*, and eliminates the chosen column. A
//! *node* holds what is left of the matrix, and m is its number of undecided indices. A node costs
//! O(m²) operations and there are 2ⁿ⁻ᵐ of them, so all minors cost O(1) operations each.
//!
//! The three lowest indices are decided beforehand, in a different way in each of the eight vector
//! lanes. A leaf is therefore a *slot* of eight consecutive minors, and a chunk is a subtree.
//!
//! # Adding a kernel
//!
//! 1. Implement [`float::chunk::FloatKernel`] or [`exact::chunk::ExactKernel`] in a file of its own.
//! 2. Give it a variant, a rule and a cost in `prepare/float_choice.rs` or `prepare/exact_choice.rs`.
//! 3. Construct it in the `match` of `dispatch/float.rs` or `dispatch/exact.rs`.
//!
//! A kernel that is generic over [`Simd`](crate::simd::Simd) and real or complex floats is compiled
//! six times on x86-64. The module [`simd`](crate::simd) says how to keep that cheap.

pub(crate) mod exact;
pub(crate) mod float;
pub(crate) mod paper;
mod path;
mod pivot;
