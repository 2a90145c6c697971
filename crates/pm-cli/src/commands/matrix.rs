//! `pm matrix`.

use std::path::PathBuf;

use clap::ValueEnum;
use pm_core::Scalar;
use pm_inverse::{Matrix, Method, Number, Outcome, Solution, Solver, Tolerance};
use pm_io::read::{Arithmetic, MinorList, Typed};
use pm_io::write::{Format, Indices, Numeral, Rows};
use serde::Serialize;

use crate::arguments::{ArithmeticFlags, Reading, tolerance};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

/// Find a matrix with given principal minors, and verify it
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[2, 2, 0, -1, -37, 7, -64]' | pm matrix
  pm minors a.csv | pm matrix -o b.csv")]
pub struct Arguments {
    /// All principal minors, or a selection with those up to order 3; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The algorithm; pm2mat and fpm2mat are those of Griffin and Tsatsomeros (2006)
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// The seed of the random choices
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The largest residual that counts as verified; raise it to fit rounded minors [default: 1e-9]
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tol: Option<Tolerance>,
    #[command(flatten)]
    arithmetic: ArithmeticFlags,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodName {
    Auto,
    Pm2mat,
    Fpm2mat,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    status: Status,
    n: usize,
    arithmetic: Arithmetic,
    method: &'static str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<&'static str>,
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "kebab-case")]
enum Status {
    Verified {
        matrix: Rows,
        residual: Numeral,
        checked: u64,
    },
    Inconsistent {
        witness: Contradiction,
    },
    NotFound {
        #[serde(skip_serializing_if = "Option::is_none")]
        closest: Option<Rows>,
        #[serde(skip_serializing_if = "Option::is_none")]
        residual: Option<f64>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        needs: Vec<Indices>,
    },
}

#[derive(Serialize)]
struct Contradiction {
    subset: Indices,
    within: Indices,
    given: Numeral,
    implied: Numeral,
}

fn rows(matrix: &Matrix) -> (Rows, Arithmetic) {
    match matrix {
        Matrix::Exact(a) => (Rows::of(a), Arithmetic::Exact),
        Matrix::Real(a) => (Rows::of(a), Arithmetic::Float),
        Matrix::Complex(a) => (Rows::of(a), Arithmetic::Float),
    }
}

pub fn numeral(number: &Number) -> Numeral {
    match number {
        Number::Exact(value) => value.into(),
        Number::Real(value) => value.into(),
        Number::Complex(value) => value.into(),
    }
}

fn solve<T: Scalar>(solver: &Solver, minors: &MinorList<T>) -> Result<Solution, Failure> {
    Ok(match minors {
        MinorList::All(all) => solver.solve(all)?,
        MinorList::Selected(some) => solver.solve(some)?,
    })
}

impl Arguments {
    pub fn run(self, mut context: Context) -> Result<Answer, Failure> {
        let input = self.reading.open(&self.file)?.minors()?;
        let (n, minors) = (input.n(), input.typed(self.arithmetic.choice())?);
        let mut remarks = Remarks { labels: input.labels, notes: input.notes };
        let method = match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Pm2mat => Method::Pm2mat,
            MethodName::Fpm2mat => Method::Fpm2mat,
        };
        let solver = Solver::new().method(method).seed(self.seed).monitor(context.monitor());
        let solver = self
            .tol
            .into_iter()
            .fold(solver, Solver::tolerance)
            .exact_only(self.arithmetic.choice() == Some(Arithmetic::Exact));
        let (solution, given) = match &minors {
            Typed::Exact(minors) => (solve(&solver, minors), Arithmetic::Exact),
            Typed::Real(minors) => (solve(&solver, minors), Arithmetic::Float),
            Typed::Complex(minors) => (solve(&solver, minors), Arithmetic::Float),
        };
        let status = Status::NotFound { closest: None, residual: None, needs: Vec::new() };
        let mut report = Report { status, n, arithmetic: given, method: method.name(), warnings: Vec::new() };
        match solution {
            Err(Failure::TimeLimit) => remarks = remarks.at_time_limit(),
            solution => report.take(&solution?, &mut remarks.notes),
        }
        let answer = match report.status {
            Status::Verified { .. } => Answer::Yes,
            Status::Inconsistent { .. } => Answer::No,
            Status::NotFound { .. } => Answer::Undecided,
        };
        if answer == Answer::Undecided && self.arithmetic.choice() == Some(Arithmetic::Exact) {
            remarks.notes.push("Only fractions were tried; without --exact, floats are tried too.".into());
        }
        if answer != Answer::Yes && matches!(context.format, Format::Npy | Format::Csv) {
            context.divert_to_json()?;
        }
        context.report(report, &remarks, answer)
    }
}

impl Report {
    fn take(&mut self, solution: &Solution, notes: &mut Vec<String>) {
        let given = self.arithmetic;

        self.warnings = solution.warnings.iter().map(|warning| warning.name()).collect();
        notes.extend(solution.warnings.iter().map(|warning| format!("Warning: {warning}.")));
        notes.extend(solution.notes.iter().map(ToString::to_string));
        match &solution.outcome {
            Outcome::Verified { matrix, residual, checked, .. } => {
                let (matrix, arithmetic) = rows(matrix);
                let residual =
                    if arithmetic == Arithmetic::Exact { Numeral::Whole(0) } else { residual.into() };
                (self.status, self.arithmetic) =
                    (Status::Verified { matrix, residual, checked: *checked }, arithmetic);
                if arithmetic != given {
                    notes.push("No matrix of fractions was found, so this one is in floats.".into());
                }
            }
            Outcome::Inconsistent { subset, within, given, implied, .. } => {
                let witness = Contradiction {
                    subset: subset.into(),
                    within: within.into(),
                    given: numeral(given),
                    implied: numeral(implied),
                };
                self.status = Status::Inconsistent { witness };
            }
            Outcome::NotFound { closest: Some((matrix, residual)), .. } => {
                let (closest, arithmetic) = rows(matrix);
                self.status =
                    Status::NotFound { closest: Some(closest), residual: Some(*residual), needs: Vec::new() };
                self.arithmetic = arithmetic;
            }
            Outcome::Incomplete { needs, .. } => {
                self.status = Status::NotFound {
                    closest: None,
                    residual: None,
                    needs: needs.iter().map(Into::into).collect(),
                };
                notes.push("The selection lacks minors that this method needs; `needs` lists them, up to a thousand.".into());
            }
            _ => {}
        }
    }
}
