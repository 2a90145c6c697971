//! `pm-symmetric` against planted matrices and brute force.

mod equivalence;
mod faults;
mod graphs;
mod noise;
mod reconstruction;
