//! One of several equal parts of a job.

use std::fmt;
use std::ops::Range;

/// Part K of N, with K counted from 1. The default is the whole, 1/1.
///
/// ```
/// let second = pm_types::Shard::new(2, 3).unwrap();
/// assert_eq!((second.to_string(), second.range(10)), ("2/3".into(), 3..6));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    part: u32,
    parts: u32,
}

impl Default for Shard {
    fn default() -> Self {
        Self { part: 1, parts: 1 }
    }
}

impl Shard {
    /// `None` unless 1 ≤ `part` ≤ `parts`.
    pub fn new(part: u32, parts: u32) -> Option<Self> {
        (1..=parts).contains(&part).then_some(Self { part, parts })
    }

    /// The number K of this part, counted from 1.
    pub fn part(self) -> u32 {
        self.part
    }

    /// The number N of parts.
    pub fn parts(self) -> u32 {
        self.parts
    }

    /// The part of `0..count` that belongs to this shard. The lengths of the parts differ by at most one.
    pub fn range(self, count: u64) -> Range<u64> {
        let end = |part: u32| (u128::from(count) * u128::from(part) / u128::from(self.parts)) as u64;
        end(self.part - 1)..end(self.part)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.part, self.parts)
    }
}
