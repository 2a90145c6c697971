//! Tests `sign-inertia` against sampled matrices, the full Leibniz expansion and the paper's lemmas.

mod decisions;
mod equisignum;
mod large;
mod patterns;
