//! `pm entropy --inverse`.

use pm_dpp::entropy::{Gaussian, Solver, Witness};
use pm_io::read::{Arithmetic, MinorList};
use pm_io::write::{Indices, Rows};
use schemars::JsonSchema;
use serde::Serialize;

use super::Arguments;
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

#[derive(Serialize, JsonSchema)]
pub struct InverseReport {
    holds: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    matrix: Option<Rows>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<EntropyWitness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    residual: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    needs: Vec<Indices>,
    n: usize,
    arithmetic: Arithmetic,
}

#[derive(Default, Serialize, JsonSchema)]
struct EntropyWitness {
    reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    subset: Option<Indices>,
    #[serde(skip_serializing_if = "Option::is_none")]
    within: Option<Indices>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pair: Option<Indices>,
    #[serde(skip_serializing_if = "Option::is_none")]
    given: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    implied: Option<f64>,
}

impl From<&Witness> for EntropyWitness {
    fn from(witness: &Witness) -> Self {
        let plain = Self { reason: witness.to_string(), ..Self::default() };
        match *witness {
            Witness::AboveBound { ref subset, pair, given, bound, .. } => Self {
                subset: Some(subset.into()),
                pair: Some(pair.into_iter().collect()),
                given: Some(given),
                implied: Some(bound),
                ..plain
            },
            Witness::Contradiction { ref subset, ref within, given, implied, .. } => Self {
                subset: Some(subset.into()),
                within: Some(within.into()),
                given: Some(given),
                implied,
                ..plain
            },
            Witness::NotDefinite(ref subset) => Self { subset: Some(subset.into()), ..plain },
            _ => plain,
        }
    }
}

impl Arguments {
    pub(super) fn find_covariance(&self, mut context: Context) -> Result<Answer, Failure> {
        let input = self.source.open()?.entropies()?;
        let solver = self.tol.into_iter().fold(Solver::new().monitor(context.monitor()), Solver::tolerance);
        let solution = match input.real()? {
            MinorList::All(entropies) => solver.solve(&entropies),
            MinorList::Selected(entropies) => solver.solve(&entropies),
        };
        let mut report = InverseReport {
            holds: None,
            matrix: None,
            witness: None,
            residual: None,
            needs: Vec::new(),
            n: input.n(),
            arithmetic: Arithmetic::Float,
        };
        let mut remarks = Remarks { labels: input.labels, notes: input.notes };
        if let Err(pm_dpp::Error::Cancelled(_)) = solution {
            context.divert_unless_yes(Answer::Undecided)?;
            return context.report(report, &remarks.at_time_limit(), Answer::Undecided);
        }
        let solution = solution?;
        let answer = Answer::from(&solution.verdict);
        match &solution.covariance {
            Some(covariance) if self.svg.is_some() => {
                self.draw(&Gaussian::new(covariance)?, &remarks, &context)?
            }
            Some(_) => {}
            None if !solution.needs.is_empty() => remarks
                .notes
                .push("The selection lacks entropies; `needs` lists them, up to a thousand.".into()),
            None if self.tol.is_none() => {
                remarks.notes.push("If the entropies are rounded or noisy, pass --tol.".into())
            }
            None if answer == Answer::Undecided => remarks.notes.push("No covariance came within the tolerance, and none was ruled out; more digits would settle it.".into()),
            None => {}
        }
        report.holds = answer.holds();
        report.matrix = solution.covariance.as_ref().map(|covariance| Rows::of(covariance));
        report.witness = solution.verdict.witness().map(Into::into);
        report.residual = solution.residual;
        report.needs = solution.needs.iter().map(Into::into).collect();
        context.divert_unless_yes(answer)?;
        context.report(report, &remarks, answer)
    }
}
