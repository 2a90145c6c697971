//! `pm-core` against exact determinants of each submatrix.

mod class_tolerances;
mod classes;
mod exact;
mod floats;
mod graphs;
mod large_minors;
mod matrices;
mod queries;
mod shards;
mod stacks;
mod summaries;
mod tolerance;
