//! Shards.

pub(crate) const NPY_MARK: &[u8] = b"PM-SHARD";
