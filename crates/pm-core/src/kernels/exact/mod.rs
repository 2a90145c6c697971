//! The kernels for integers and fractions.

mod bareiss;
pub(crate) mod chinese_remainder;
pub(crate) mod chunk;
pub(crate) mod fraction_free;
pub(crate) mod mixed_radix;
mod modular_path;
pub(crate) mod modular_tree;
pub(crate) mod submatrices;
pub(crate) mod truncated_tree;
