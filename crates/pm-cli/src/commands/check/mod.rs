//! `pm check`.

mod hadamard;
mod principal;
mod shards;
mod signs;
mod total;
mod witness;

use clap::ValueEnum;
use pm_core::Tolerance;
use pm_core::classes::Class;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub use shards::{SHAPES, merge};
pub use witness::WitnessReport;

use crate::arguments::{Source, tolerance};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};
use crate::shard::ShardFlag;

/// Decide exactly whether a matrix is in a class, with a witness if not
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[[1,2],[2,1]]' | pm check psd
  pm check psd covariance.csv --tol 1e-12
  pm minors a.json | pm check gkk
  pm check tp hilbert.json")]
pub struct Arguments {
    /// The class; p, p0 and gkk also take all minors in place of a matrix
    #[arg(value_enum, ignore_case = true)]
    class: ClassName,

    /// Let the matrix pass if it does with entries moved by this relative amount: the diagonal, or for tn, tp and oscillatory any
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tol: Option<Tolerance>,
    #[command(flatten)]
    pub shard: ShardFlag,
    #[command(flatten)]
    source: Source,
}

#[derive(Clone, Copy, Debug, ValueEnum, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum ClassName {
    /// Every principal minor is positive
    P,
    /// No principal minor is negative
    P0,
    /// P, and the Hadamard-Fischer inequalities hold
    Gkk,
    /// Symmetric positive definite
    Pd,
    /// Symmetric positive semidefinite
    Psd,
    /// A nonsingular M-matrix
    M,
    /// Totally nonnegative: no minor is negative
    Tn,
    /// Totally positive: every minor is positive
    Tp,
    /// Totally nonnegative, with a totally positive power
    Oscillatory,
    /// Entries of ±1, and orthogonal rows
    Hadamard,
    /// Every symmetric matrix with these signs is nonsingular
    SignNonsingular,
    /// The determinant has nonzero terms, all of one sign
    Equisignum,
}

#[derive(Serialize, JsonSchema)]
struct Report<'a, W> {
    class: ClassName,
    /// `None` if undecided.
    holds: Option<bool>,
    method: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<W>,
}

struct Finding {
    answer: Answer,
    method: &'static str,
    witness: Option<WitnessReport>,
    within_rounding: bool,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        if let Some(shard) = self.shard.shard() {
            return shards::run(&self, shard, context);
        }
        context.require_text_format()?;
        let mut remarks = Remarks::default();
        let finding = match self.decide(&context, &mut remarks) {
            Err(Failure::TimeLimit) => {
                let report =
                    Report::<()> { class: self.class, holds: None, method: "time-limit", witness: None };
                return context.report(report, &remarks.at_time_limit(), Answer::Undecided);
            }
            finding => finding?,
        };
        self.remark_on(&finding, &mut remarks);
        let Finding { answer, method, witness, .. } = finding;
        context.report(Report { class: self.class, holds: answer.holds(), method, witness }, &remarks, answer)
    }

    fn remark_on(&self, finding: &Finding, remarks: &mut Remarks) {
        if finding.within_rounding {
            remarks.notes.push(
                "It fails only by an amount that rounding could explain; with --tol 1e-12 it passes.".into(),
            );
        }
        if self.tol.is_some() && finding.answer == Answer::Yes {
            remarks.notes.push("It holds to within the tolerance, and perhaps not exactly.".into());
        }
    }

    fn refuse_tolerance(&self) -> Result<(), Failure> {
        self.tol
            .map_or(Ok(()), |_| Err(Failure::refused("this class is about signs alone, and takes no --tol")))
    }

    fn decide(&self, context: &Context, remarks: &mut Remarks) -> Result<Finding, Failure> {
        match self.class {
            ClassName::P => principal::decide(Class::P, self, context, remarks),
            ClassName::P0 => principal::decide(Class::P0, self, context, remarks),
            ClassName::Gkk => principal::decide(Class::Gkk, self, context, remarks),
            ClassName::Pd => principal::decide(Class::PositiveDefinite, self, context, remarks),
            ClassName::Psd => principal::decide(Class::PositiveSemidefinite, self, context, remarks),
            ClassName::M => principal::decide(Class::M, self, context, remarks),
            ClassName::SignNonsingular => signs::sign_nonsingular(self, context, remarks),
            ClassName::Equisignum => signs::equisignum(self, context, remarks),
            ClassName::Hadamard => hadamard::decide(self, remarks),
            ClassName::Tn => total::decide(cauchon::Class::TotallyNonnegative, self, context, remarks),
            ClassName::Tp => total::decide(cauchon::Class::TotallyPositive, self, context, remarks),
            ClassName::Oscillatory => total::decide(cauchon::Class::Oscillatory, self, context, remarks),
        }
    }
}

pub fn is_class(name: &str) -> bool {
    ClassName::from_str(name, true).is_ok()
}
