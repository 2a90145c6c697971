//! `sign-inertia` against sampled matrices, all terms, and the paper's lemmas.

mod decisions;
mod equisignum;
mod large;
mod patterns;
