//! `pm matrix`.

use std::path::PathBuf;

use clap::ValueEnum;

use pm_inverse::{Matrix, Method, Number, Outcome, Solver, Tolerance};
use pm_io::read::{Arithmetic, MinorList, Typed, TypedMinors};
use pm_io::write::{Indices, Numeral, Rows};
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::{ArithmeticFlags, Reading, TreeFlag, tolerance};
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("matrix", shape::<Report>)];

/// Find a matrix with given principal minors, and verify it
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[2, 2, 0, -1, -37, 7, -64]' | pm matrix
  pm minors a.csv | pm matrix -o b.csv
  pm minors covariance.csv --max-order 3 | pm matrix --symmetric")]
pub struct Arguments {
    /// All principal minors, or a selection with those up to order 3; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Find the canonical symmetric matrix; a selection then needs orders 1 and 2 and some cycles
    #[arg(long)]
    symmetric: bool,
    #[command(flatten)]
    tree: TreeFlag,
    /// The algorithm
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
    /// Whatever it takes
    Auto,
    /// PM2MAT of Griffin and Tsatsomeros (2006)
    Pm2mat,
    /// Their FPM2MAT
    Fpm2mat,
    /// With --symmetric: Algorithm 6 of Rising, Kulesza and Taskar (2015)
    Bfs,
    /// With --symmetric: their Algorithms 4 and 5
    Cycles,
    /// With --symmetric: the strongest cycles, then least squares
    Strongest,
}

enum Route {
    General(Method),
    Symmetric(pm_symmetric::Method),
}

#[derive(Serialize, JsonSchema)]
struct Report {
    #[serde(flatten)]
    status: Status,
    n: usize,
    arithmetic: Arithmetic,
    method: &'static str,
    #[serde(flatten)]
    search: Option<SymmetricSearch>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<&'static str>,
}

#[derive(Serialize, JsonSchema)]
struct SymmetricSearch {
    queries: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    solutions: Option<Numeral>,
    doubtful: Vec<Indices>,
}

#[derive(Serialize, JsonSchema)]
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

#[derive(Serialize, JsonSchema)]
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

/// Calls `$solver.solve` on the minors, whatever their type.
macro_rules! solve {
    ($solver:expr, $minors:expr) => {
        match $minors {
            Typed::Exact(MinorList::All(minors)) => $solver.solve(minors),
            Typed::Exact(MinorList::Selected(minors)) => $solver.solve(minors),
            Typed::Real(MinorList::All(minors)) => $solver.solve(minors),
            Typed::Real(MinorList::Selected(minors)) => $solver.solve(minors),
            Typed::Complex(MinorList::All(minors)) => $solver.solve(minors),
            Typed::Complex(MinorList::Selected(minors)) => $solver.solve(minors),
        }
    };
}

impl Arguments {
    pub fn run(self, mut context: Context) -> Result<Answer, Failure> {
        let route = self.route()?;
        let input = self.reading.open(&self.file)?.minors()?;
        let (n, minors) = (input.n(), input.typed(self.arithmetic.choice())?);
        let mut remarks = Remarks { labels: input.labels, notes: input.notes };
        let mut report = Report {
            status: Status::NotFound { closest: None, residual: None, needs: Vec::new() },
            n,
            arithmetic: if matches!(minors, Typed::Exact(_)) { Arithmetic::Exact } else { Arithmetic::Float },
            method: "time-limit",
            search: None,
            warnings: Vec::new(),
        };
        let solved = match route {
            Route::General(method) => {
                self.in_general(method, &minors, &context, &mut report, &mut remarks.notes)
            }
            Route::Symmetric(method) => {
                self.symmetrically(method, &minors, &context, &mut report, &mut remarks.notes)
            }
        };
        match solved {
            Err(Failure::TimeLimit) => remarks = remarks.at_time_limit(),
            solved => solved?,
        }
        let answer = match report.status {
            Status::Verified { .. } => Answer::Yes,
            Status::Inconsistent { .. } => Answer::No,
            Status::NotFound { .. } => Answer::Undecided,
        };
        context.divert_unless_yes(answer)?;
        context.report(report, &remarks, answer)
    }

    fn route(&self) -> Result<Route, Failure> {
        Ok(match (self.method, self.symmetric) {
            (_, false) if self.tree.tree.is_some() => {
                return Err(Failure::refused("--tree needs --symmetric"));
            }
            (MethodName::Auto, false) => Route::General(Method::Auto),
            (MethodName::Pm2mat, false) => Route::General(Method::Pm2mat),
            (MethodName::Fpm2mat, false) => Route::General(Method::Fpm2mat),
            (MethodName::Auto, true) => Route::Symmetric(pm_symmetric::Method::Auto),
            (MethodName::Bfs, true) => Route::Symmetric(pm_symmetric::Method::Bfs),
            (MethodName::Cycles, true) => Route::Symmetric(pm_symmetric::Method::Cycles),
            (MethodName::Strongest, true) => Route::Symmetric(pm_symmetric::Method::Strongest),
            (_, false) => {
                return Err(Failure::refused("the methods bfs, cycles and strongest need --symmetric"));
            }
            (_, true) => {
                return Err(Failure::refused(
                    "with --symmetric the methods are auto, bfs, cycles and strongest",
                ));
            }
        })
    }

    fn in_general(
        &self,
        method: Method,
        minors: &TypedMinors,
        context: &Context,
        report: &mut Report,
        notes: &mut Vec<String>,
    ) -> Result<(), Failure> {
        let exact_only = self.arithmetic.choice() == Some(Arithmetic::Exact);
        let solver =
            Solver::new().method(method).seed(self.seed).monitor(context.monitor()).exact_only(exact_only);
        let solver = self.tol.into_iter().fold(solver, Solver::tolerance);
        let (solution, given) = (solve!(solver, minors)?, report.arithmetic);
        report.method = solution.method.name();
        report.warnings = solution.warnings.iter().map(|warning| warning.name()).collect();
        notes.extend(solution.warnings.iter().map(|warning| format!("Warning: {warning}.")));
        notes.extend(solution.notes.iter().map(ToString::to_string));
        report.take(&solution.outcome, notes);
        match report.status {
            Status::Verified { .. } if report.arithmetic != given => {
                notes.push("No matrix of fractions was found, so this one is in floats.".into());
            }
            Status::NotFound { .. } if exact_only => {
                notes.push("Only fractions were tried; without --exact, floats are tried too.".into());
            }
            _ => {}
        }
        Ok(())
    }

    fn symmetrically(
        &self,
        method: pm_symmetric::Method,
        minors: &TypedMinors,
        context: &Context,
        report: &mut Report,
        notes: &mut Vec<String>,
    ) -> Result<(), Failure> {
        let solver = pm_symmetric::Solver::new().method(method).monitor(context.monitor());
        let solver = self.tol.into_iter().fold(solver, pm_symmetric::Solver::tolerance);
        let solver = self.tree.tree.iter().fold(solver, |solver, tree| solver.tree(tree));
        let solution = solve!(solver, minors)?;
        report.method = solution.method.name();
        report.search = Some(SymmetricSearch {
            queries: solution.queries,
            solutions: solution.solutions.as_ref().map(Into::into),
            doubtful: solution.doubtful.iter().map(Into::into).collect(),
        });
        notes.extend(solution.notes.iter().map(ToString::to_string));
        if !solution.doubtful.is_empty() {
            notes.push("The minor of each cycle in `doubtful` would fit the other sign too.".into());
        }
        report.take(&solution.outcome, notes);
        match (&report.status, report.arithmetic) {
            (Status::Inconsistent { .. }, Arithmetic::Exact) => {
                notes.push(
                    "No symmetric matrix has these minors; without --symmetric, others are tried.".into(),
                );
            }
            (Status::Inconsistent { .. }, Arithmetic::Float) => {
                notes.push(
                    "No symmetric matrix has these minors. If they are rounded or noisy, pass --tol.".into(),
                );
            }
            _ => {}
        }
        Ok(())
    }
}

impl Report {
    fn take(&mut self, outcome: &Outcome, notes: &mut Vec<String>) {
        match outcome {
            Outcome::Verified { matrix, residual, checked, .. } => {
                let (matrix, arithmetic) = rows(matrix);
                let residual =
                    if arithmetic == Arithmetic::Exact { Numeral::Whole(0) } else { residual.into() };
                (self.status, self.arithmetic) =
                    (Status::Verified { matrix, residual, checked: *checked }, arithmetic);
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
