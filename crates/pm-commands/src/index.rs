//! `index`: a subset and its position in binary order.

use pm_types::{Integer, Subset};
use schemars::JsonSchema;
use serde::Serialize;

use crate::value::{Indices, NumberValue};
use crate::{Error, Remarks, Report};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct IndexResult {
    /// The sum of 2^(i−1) over the members i of the subset.
    pub index: NumberValue,
    pub subset: Indices,
}

pub fn index(subset: &Subset) -> Result<Report<IndexResult>, Error> {
    let index = subset.to_index().ok_or_else(|| {
        Error::refused("a position in binary order has 64 bits, so members may be 64 at most")
    })?;
    let result = IndexResult { index: (&Integer::from(index)).into(), subset: subset.into() };
    Ok(Report::done(result, Remarks::default()))
}
