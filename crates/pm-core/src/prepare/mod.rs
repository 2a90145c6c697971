//! What is done to a matrix once, before any minor is computed.
//!
//! A float matrix ([`float_matrix`]) is split into irreducible [`components`] and scaled by powers
//! of two ([`scaling`], [`matching`]). An exact matrix ([`exact_matrix`]) is cleared of its
//! denominators. Then [`float_choice`] or [`exact_choice`] picks a kernel, from the tests in [`definite`],
//! [`h_matrix`], [`entry_range`] and [`moduli`] and the accuracy [`contract`]. Nothing here calls a kernel.

pub(crate) mod components;
pub(crate) mod contract;
pub(crate) mod definite;
pub(crate) mod entries;
mod entry_range;
pub(crate) mod exact_choice;
pub(crate) mod exact_matrix;
pub(crate) mod float_choice;
pub(crate) mod float_matrix;
mod h_matrix;
pub(crate) mod matching;
pub(crate) mod moduli;
pub(crate) mod range_estimate;
pub(crate) mod scaling;
