//! `pm cauchon count` and `random`.

use std::path::PathBuf;

use cauchon::{Diagram, Integer, Reducer};
use pm_io::read::{Document, Options};
use pm_io::write::svg::{Grid, Shade};
use pm_io::write::{Numeral, Rows};
use schemars::JsonSchema;
use serde::Serialize;

use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] =
    &[("cauchon count", shape::<CountReport>), ("cauchon random", shape::<RandomReport>)];

pub fn picture(diagram: &Diagram) -> Grid {
    let black = diagram.black();
    let squares =
        black.indexed_iter().filter(|(_, is_black)| **is_black).map(|((i, j), _)| ([i, j], Shade::BLACK));
    Grid::new(black.nrows(), black.ncols(), "The zeros of a reduced matrix").filled(squares)
}

/// Count the Cauchon diagrams of one size
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  pm cauchon count 4 4\n  pm cauchon count 2 2 --list")]
pub struct CountArguments {
    /// The number of rows
    rows: usize,
    /// The number of columns
    cols: usize,
    /// List the diagrams too, if there are a million at most
    #[arg(long)]
    list: bool,
}

#[derive(Serialize, JsonSchema)]
struct CountReport {
    count: Numeral,
    #[serde(skip_serializing_if = "Option::is_none")]
    diagrams: Option<Vec<Vec<String>>>,
}

impl CountArguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let count = Diagram::count(self.rows, self.cols)?;
        if self.list && count > Integer::from(1_000_000) {
            return Err(Failure::refused(
                "--list is limited to a million diagrams; leave it out for their count",
            ));
        }
        let all = self.list.then(|| Diagram::all(self.rows, self.cols)).transpose()?;
        let diagrams = all.map(|all| all.map(|diagram| diagram.lines().collect()).collect());
        context.report(CountReport { count: (&count).into(), diagrams }, &Remarks::default(), Answer::Yes)
    }
}

/// Make a random totally nonnegative matrix of whole numbers
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  pm cauchon random 4 5 --seed 7
  pm cauchon diagram a.csv | pm cauchon random 3 4 --diagram -")]
pub struct RandomArguments {
    /// The number of rows
    rows: usize,
    /// The number of columns
    cols: usize,
    /// Its Cauchon diagram, as rows of # and . [default: a random one]
    #[arg(long, value_name = "FILE")]
    diagram: Option<PathBuf>,
    /// Make it totally positive, with a diagram that is all white
    #[arg(long, conflicts_with = "diagram")]
    positive: bool,
    /// The seed of the random choices
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Draw the diagram
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Serialize, JsonSchema)]
struct RandomReport {
    matrix: Rows,
    diagram: Vec<String>,
}

impl RandomArguments {
    pub fn run(self, reducer: &Reducer, context: Context) -> Result<Answer, Failure> {
        context.prepare_picture(self.svg.as_deref())?;
        let diagram = match &self.diagram {
            Some(path) => Diagram::new(&Document::open(path, Options::default())?.diagram()?),
            None if self.positive => Diagram::white(self.rows, self.cols)?,
            None => Diagram::random(self.rows, self.cols, self.seed)?,
        };
        let (rows, cols) = diagram.black().dim();
        if (rows, cols) != (self.rows, self.cols) {
            return Err(Failure::refused(format!(
                "the diagram is {rows}×{cols}, not {}×{}",
                self.rows, self.cols
            )));
        }
        let matrix = Rows::of(&reducer.random_totally_nonnegative(&diagram, self.seed)?);
        context.draw(self.svg.as_deref(), |out| picture(&diagram).write(out))?;
        context.report(
            RandomReport { matrix, diagram: diagram.lines().collect() },
            &Remarks::default(),
            Answer::Yes,
        )
    }
}
