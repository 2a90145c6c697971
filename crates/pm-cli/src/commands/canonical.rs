//! `pm canonical`.

use std::path::PathBuf;

use ndarray::Array2;
use pm_io::read::{Arithmetic, Typed};
use pm_io::write::{Numeral, Rows};
use pm_symmetric::Entry;
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::{ArithmeticFlags, Reading, TreeFlag};
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("canonical", shape::<Report>)];

/// Give the one symmetric matrix that stands for all with the same principal minors
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[[1,-2],[-2,3]]' | pm canonical
  pm canonical a.csv --tree 1-2,2-3,3-4")]
pub struct Arguments {
    /// A symmetric matrix; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    tree: TreeFlag,
    #[command(flatten)]
    arithmetic: ArithmeticFlags,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize, JsonSchema)]
struct Report {
    matrix: Rows,
    diagonal: Vec<Numeral>,
    solutions: Numeral,
    arithmetic: Arithmetic,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        let input = self.reading.open(&self.file)?.square_matrix()?;
        let matrix = input.typed(self.arithmetic.choice())?;
        let mut remarks = Remarks { labels: input.labels, notes: input.notes };
        let report = match matrix {
            Typed::Exact(a) => self.report(&a, Arithmetic::Exact, &mut remarks),
            Typed::Real(a) => self.report(&a, Arithmetic::Float, &mut remarks),
            Typed::Complex(a) => self.report(&a, Arithmetic::Float, &mut remarks),
        };
        context.report(report?, &remarks, Answer::Yes)
    }

    fn report<T: Entry>(
        &self,
        a: &Array2<T>,
        arithmetic: Arithmetic,
        remarks: &mut Remarks,
    ) -> Result<Report, Failure>
    where
        for<'a> &'a T: Into<Numeral>,
    {
        let form = match &self.tree.tree {
            Some(tree) => pm_symmetric::canonical_for_tree(a, tree)?,
            None => pm_symmetric::canonical(a)?,
        };
        remarks.note_if_symmetrized(form.symmetrized);
        Ok(Report {
            matrix: Rows::of::<T>(&form.matrix),
            diagonal: form.diagonal.iter().map(Numeral::from).collect(),
            solutions: Numeral::from(&form.solutions),
            arithmetic,
        })
    }
}
