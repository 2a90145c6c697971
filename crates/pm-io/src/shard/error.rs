//! Why shards cannot be merged.

/// Why shards cannot be merged, with a line for each problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the shards cannot be merged:\n  {}", problems.join("\n  "))]
pub struct Error {
    pub(super) problems: Vec<String>,
}
