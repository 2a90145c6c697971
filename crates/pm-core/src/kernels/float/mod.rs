//! The kernels for real and complex floats.
//!
//! A *plain* kernel computes in floats and is used only where that is known to be accurate enough.
//! A *guarded* kernel computes in double-doubles, bounds the error of each minor, and *refers* those
//! that miss the accuracy contract to a slower method.

// The interface.
pub(crate) mod chunk;

// The kernels.
pub(crate) mod guarded_threshold_tree;
pub(crate) mod guarded_tree;
pub(crate) mod one_by_one;
pub(crate) mod pivoted_tree;
pub(crate) mod schur_tree;
pub(crate) mod small_stack;
pub(crate) mod small_tree;
pub(crate) mod submatrices;
pub(crate) mod threshold_tree;
pub(crate) mod truncated;

// Elimination in a tree, and the return to the scale of the input.
mod elimination;
mod expansion;
mod half_vectors;
mod pivoted_path;
mod recursive_tree;
mod threshold_levels;
mod threshold_step;
mod unrolled_levels;
mod unscaling;

// Checking minors against the contract, and computing again those that miss it.
mod blocked;
mod guard;
mod perturbation;
pub(crate) mod single_minor;
mod verified_lu;
mod volume_bound;
mod zero_test;
