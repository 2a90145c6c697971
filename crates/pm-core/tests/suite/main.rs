//! `pm-core` against exact determinants of each submatrix.

mod class_tolerances;
mod classes;
mod exact;
mod floats;
mod graphs;
mod large_minors;
mod matrices;
mod queries;
mod selections;
mod shards;
mod small;
mod stacks;
mod summaries;
mod threshold;
mod tolerance;
