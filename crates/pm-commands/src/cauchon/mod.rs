//! `cauchon`: the Cauchon algorithm, its diagrams, and bidiagonal factors. All of it is exact.

mod diagrams;
mod factors;
mod reduction;

pub use diagrams::{
    CountResult, DiagramChoice, DiagramResult, RandomOptions, RandomResult, count, diagram, random,
};
pub use factors::{BlockReport, FactorReport, FactorResult, Inequality, expand, factor};
pub use reduction::{RankOptions, RankResult, ReduceResult, rank, reduce, restore};
