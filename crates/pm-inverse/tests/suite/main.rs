//! `pm-inverse` on the minors of planted matrices.

mod equivalence;
mod general;
mod paper;
mod residual;
