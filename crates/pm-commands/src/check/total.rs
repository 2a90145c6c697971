//! The classes that all minors define, principal or not.

use cauchon::{Class, Reducer};
use pm_io::read::Document;
use pm_types::{Monitor, Verdict};

use super::finding::{Finding, WitnessReport};
use super::options::Options;
use crate::{Error, Remarks};

pub(super) fn decide(
    class: Class,
    document: Document,
    options: &Options,
    monitor: &Monitor,
    remarks: &mut Remarks,
) -> Result<Finding, Error> {
    let input = if class == Class::Oscillatory { document.square_matrix()? } else { document.matrix()? };
    drop(document);
    *remarks = Remarks::from(&input);
    let mut reducer = Reducer::new().monitor(monitor.clone());
    if let Some(tolerance) = options.tolerance {
        reducer = reducer.tolerance(tolerance);
    }
    let decision = reducer.check(class, &input.exact()?)?;
    if decision.verdict == Verdict::Undecided {
        remarks.note(
            "The matrix itself is not in the class. No member was found within the tolerance, and no minor that rules one out.",
        );
    }
    let finding = Finding::new(&decision.verdict, "cauchon", |minor| {
        let reason = "an oscillatory matrix is nonsingular and has no zero on or next to its diagonal";
        let needs_reason = class == Class::Oscillatory && minor.value.is_zero();
        WitnessReport::minor(minor, needs_reason.then(|| reason.into()))
    });
    Ok(Finding { within_rounding: decision.within_rounding, ..finding })
}
