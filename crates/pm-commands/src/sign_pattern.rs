//! What the commands on sign patterns have in common.

use std::time::Duration;

use pm_io::read::SparseInput;
use pm_types::{Inertia, InputError, Monitor};
use schemars::JsonSchema;
use serde::Serialize;
use sign_inertia::{Decider, SignPattern, Witness};

use crate::value::SparseValue;
use crate::{Error, Remarks};

/// The numbers of eigenvalues of each sign.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct Counts {
    pub positive: usize,
    pub negative: usize,
    pub zero: usize,
}

impl From<Inertia> for Counts {
    fn from(Inertia { positive, negative, zero }: Inertia) -> Self {
        Self { positive, negative, zero }
    }
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct WitnessMatrix {
    pub matrix: SparseValue,
    pub inertia: Counts,
}

impl From<&Witness> for WitnessMatrix {
    fn from(witness: &Witness) -> Self {
        Self { matrix: SparseValue(witness.matrix.clone()), inertia: witness.inertia.into() }
    }
}

/// `time_limit` replaces the decider's own default.
pub(crate) fn decider(time_limit: Option<Duration>, monitor: &Monitor) -> Decider {
    let decider = Decider::new().monitor(monitor.clone());
    match time_limit {
        Some(limit) => decider.time_limit(limit),
        None => decider,
    }
}

/// The outer error is that of the input, and the inner one tells why the signs are no symmetric pattern.
pub(crate) fn symmetric_pattern(
    input: &SparseInput,
    remarks: &mut Remarks,
) -> Result<Result<SignPattern, sign_inertia::Error>, Error> {
    // The signs alone are much smaller than the exact values, and nearly always suffice.
    Ok(match SignPattern::from_sparse(&input.signs()?) {
        Err(sign_inertia::Error::Input(InputError::NotSymmetric { .. })) => {
            SignPattern::from_nearly_symmetric(&input.exact()?).inspect(|_| remarks.note_if_symmetrized(true))
        }
        pattern => pattern,
    })
}
