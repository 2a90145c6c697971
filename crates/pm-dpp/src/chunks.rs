//! A list that arrives piece by piece, put together in memory.

use std::ops::ControlFlow;

use crate::Error;

/// The `count` values that `stream` hands over, each piece with the number of values before it.
pub(crate) fn collect(
    count: u64,
    stream: impl FnOnce(&mut dyn FnMut(u64, &[f64]) -> ControlFlow<()>) -> Result<ControlFlow<()>, Error>,
) -> Result<Vec<f64>, Error> {
    let mut values = pm_core::zeros(count)?;
    let _ = stream(&mut |start, piece| {
        values[start as usize..][..piece.len()].copy_from_slice(piece);
        ControlFlow::Continue(())
    })?;
    Ok(values)
}
