//! Collects a list that is streamed in chunks.

use std::ops::ControlFlow;

use crate::Error;

/// The `count` values that `stream` produces. Each chunk comes with the number of values before it.
pub(crate) fn collect(
    count: u64,
    stream: impl FnOnce(&mut dyn FnMut(u64, &[f64]) -> ControlFlow<()>) -> Result<ControlFlow<()>, Error>,
) -> Result<Vec<f64>, Error> {
    let mut values = pm_core::zeros(count)?;
    let _ = stream(&mut |start, chunk| {
        values[start as usize..][..chunk.len()].copy_from_slice(chunk);
        ControlFlow::Continue(())
    })?;
    Ok(values)
}
