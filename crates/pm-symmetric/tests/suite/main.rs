//! `pm-symmetric` against planted matrices and brute force.

mod equivalence;
mod graphs;
mod invalid_input;
mod noise;
mod reconstruction;
