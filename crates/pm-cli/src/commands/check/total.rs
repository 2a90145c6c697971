//! The classes that all minors define.

use cauchon::{Class, Minor, Rational, Reducer};

use super::witness::WitnessReport;
use super::{Arguments, Finding};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub fn decide(
    class: Class,
    arguments: &Arguments,
    context: &Context,
    remarks: &mut Remarks,
) -> Result<Finding, Failure> {
    let document = arguments.source.open()?;
    let input = if class == Class::Oscillatory { document.square_matrix()? } else { document.matrix()? };
    *remarks = Remarks::of(&input);
    let reducer =
        arguments.tol.into_iter().fold(Reducer::new().monitor(context.monitor()), Reducer::tolerance);
    let decision = reducer.check(class, &input.exact()?)?;
    if decision.verdict == cauchon::Verdict::Undecided {
        remarks.notes.push("The matrix itself is not in the class. No member was found within the tolerance, and no minor that rules one out.".into());
    }
    let explained = |minor: &Minor<Rational>| {
        let reason = "an oscillatory matrix is nonsingular and has no zero on or next to its diagonal";
        WitnessReport::minor(
            minor,
            (class == Class::Oscillatory && minor.value.is_zero()).then(|| reason.into()),
        )
    };
    Ok(Finding {
        answer: Answer::from(&decision.verdict),
        method: "cauchon",
        witness: decision.verdict.witness().map(explained),
        within_rounding: decision.within_rounding,
    })
}
