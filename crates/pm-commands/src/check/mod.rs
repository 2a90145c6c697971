//! `check`: whether a matrix is in a class.

mod finding;
mod options;
mod principal;
mod signs;
mod total;

use finding::Finding;
pub use finding::{TermReport, WitnessReport};
pub use options::Options;
use pm_core::classes::Class;
use pm_io::read::Document;
use pm_types::Monitor;
pub use principal::{check_shard, shardable_class};
use schemars::JsonSchema;
use serde::Serialize;

pub use crate::class::ClassName;
use crate::{Answer, Error, Remarks, Report};

/// The witness of a merged result is the JSON that its shard file holds.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(description = "")]
pub struct CheckResult<W = WitnessReport> {
    pub class: ClassName,
    /// Null if undecided.
    pub holds: Option<bool>,
    pub method: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<W>,
}

pub fn check(document: Document, options: &Options, monitor: &Monitor) -> Result<Report<CheckResult>, Error> {
    options.validate()?;
    let mut remarks = Remarks::default();
    let finding = match decide(document, options, monitor, &mut remarks) {
        Err(Error::Cancelled(_)) => {
            remarks.note_time_limit();
            Finding { answer: Answer::Undecided, method: "time-limit", witness: None, within_rounding: false }
        }
        finding => finding?,
    };
    finding.note_tolerance(options, &mut remarks);
    let Finding { answer, method, witness, .. } = finding;
    let result = CheckResult { class: options.class, holds: answer.holds(), method: method.into(), witness };
    Ok(Report { result, remarks, answer })
}

/// `remarks` is filled as soon as the input is read, so that it survives a cancellation.
fn decide(
    document: Document,
    options: &Options,
    monitor: &Monitor,
    remarks: &mut Remarks,
) -> Result<Finding, Error> {
    use cauchon::Class::{Oscillatory, TotallyNonnegative, TotallyPositive};
    match options.class {
        ClassName::P => principal::decide(Class::P, document, options, monitor, remarks),
        ClassName::P0 => principal::decide(Class::P0, document, options, monitor, remarks),
        ClassName::Gkk => principal::decide(Class::Gkk, document, options, monitor, remarks),
        ClassName::Pd => principal::decide(Class::PositiveDefinite, document, options, monitor, remarks),
        ClassName::Psd => principal::decide(Class::PositiveSemidefinite, document, options, monitor, remarks),
        ClassName::M => principal::decide(Class::M, document, options, monitor, remarks),
        ClassName::Tn => total::decide(TotallyNonnegative, document, options, monitor, remarks),
        ClassName::Tp => total::decide(TotallyPositive, document, options, monitor, remarks),
        ClassName::Oscillatory => total::decide(Oscillatory, document, options, monitor, remarks),
        ClassName::Hadamard => signs::hadamard(document, remarks),
        ClassName::SignNonsingular => signs::sign_nonsingular(document, options, monitor, remarks),
        ClassName::Equisignum => signs::equisignum(document, options, monitor, remarks),
    }
}
