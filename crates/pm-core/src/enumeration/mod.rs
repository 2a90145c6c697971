//! How the selected minors are cut up, so that no result depends on who computes which part.
//!
//! A *chunk* is a run of consecutive minors that a kernel computes in one call ([`plan`]). A *task*
//! is a run of chunks that one thread takes at a time ([`schedule`], [`threads`]). A *shard* is the
//! part of a request that one process computes ([`shard`]).

pub(crate) mod plan;
pub(crate) mod schedule;
pub(crate) mod shard;
pub(crate) mod threads;
