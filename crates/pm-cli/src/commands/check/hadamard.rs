//! The class of Hadamard matrices.

use hadamard_minors::Flaw;
use pm_types::{Minor, Subset};

use super::witness::WitnessReport;
use super::{Arguments, Finding};
use crate::context::Remarks;
use crate::failure::{Answer, Failure};

pub fn decide(arguments: &Arguments, remarks: &mut Remarks) -> Result<Finding, Failure> {
    arguments.refuse_tolerance()?;
    let input = arguments.source.open()?.sign_matrix()?;
    *remarks = Remarks::of(&input);
    let verdict = hadamard_minors::check(&input.exact()?)?;
    let witness = verdict.witness().map(|flaw| match flaw {
        Flaw::Entry { place, value } => {
            let [rows, cols] = place.map(|index| Subset::from_iter([index]));
            WitnessReport::minor(&Minor { rows, cols, value: value.clone() }, Some(flaw.to_string()))
        }
        &Flaw::Rows { rows, product } => {
            WitnessReport::Rows { reason: flaw.to_string(), rows: rows.into_iter().collect(), product }
        }
        _ => WitnessReport::Other { reason: flaw.to_string() },
    });
    Ok(Finding { answer: Answer::from(&verdict), method: "inner-products", witness, within_rounding: false })
}
