//! `pm-inverse` on the minors of planted matrices.

mod paper;
mod residual;
