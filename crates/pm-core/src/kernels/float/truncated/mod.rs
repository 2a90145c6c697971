//! The kernels for the minors of one order, or up to one order, of a matrix of any size.
//!
//! The *truncated tree* chooses the highest index of a subset first, and keeps the Schur complement on the
//! lower indices. Its *depth* is the order of the minors. Its leaves come in binary order, and those that
//! differ only in their lowest index form a *row*, which is computed eight minors at a time. So a minor costs
//! O(1) operations if the depth is well below the order of the matrix.
//!
//! The minors of a large order come from the truncated tree of the inverse: see [`Root::of_inverse`].

mod node;
mod root;
mod tree;
mod window;

pub(crate) use root::Root;
pub(crate) use tree::truncated_tree;
