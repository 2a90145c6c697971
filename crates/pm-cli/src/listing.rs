//! Writes a list of floats that arrives piece by piece.

use std::io::{self, Write};
use std::ops::ControlFlow;

use pm_io::write::{Format, Listing};
use rayon::prelude::*;
use serde::Serialize;

use crate::context::{Context, Remarked, Remarks};
use crate::failure::{Answer, Failure};

/// How many values one thread turns into text at a time.
const RUN: usize = 1 << 12;

pub type Consumer<'a> = &'a mut dyn FnMut(u64, &[f64]) -> ControlFlow<io::Error>;

pub fn write_stream(
    mut context: Context,
    listing: &Listing<f64>,
    head: impl Serialize,
    remarks: &Remarks,
    stream: impl FnOnce(Consumer<'_>) -> Result<ControlFlow<io::Error>, Failure>,
) -> Result<Answer, Failure> {
    context.before_streaming();
    context.write(|out| {
        listing.begin(out, &Remarked { result: head, remarks }).and_then(|()| listing.begin_pass(out, 0))
    })?;
    let mut write = |position: u64, values: &[f64]| {
        let encode = |(run, values): (usize, &[f64])| {
            let mut bytes = Vec::new();
            listing.encode(0, position + (run * RUN) as u64, values, &mut bytes).map(|()| bytes)
        };
        let runs: Vec<_> = values.par_chunks(RUN).enumerate().map(encode).collect();
        runs.into_iter().try_for_each(|bytes| context.out.write_all(&bytes?))
    };
    let flow = stream(&mut |position, values| {
        write(position, values).map_or_else(ControlFlow::Break, ControlFlow::Continue)
    })?;
    context.write(|out| flow.break_value().map_or_else(|| listing.end(out), Err))?;
    context.finish(remarks).map(|()| Answer::Yes)
}

/// `instead` names what the command offers in place of a long list.
pub fn check_size(count: u64, format: Format, force: bool, instead: &str) -> Result<(), Failure> {
    let (bits, form, other) = match format {
        Format::Npy => (33, "NPY", ""),
        _ => (26, "JSON, text or CSV", ", or -o FILE.npy"),
    };
    if count > 1 << bits && !force {
        return Err(Failure::refused(format!(
            "{count} values are past the limit of 2^{bits} values as {form}; use {instead}{other}, or pass --force"
        )));
    }
    Ok(())
}

pub const NPY_LACKS_SUBSETS: &str = "NPY holds no subsets, so other commands cannot tell this selection from a full list; give them JSON or CSV.";
