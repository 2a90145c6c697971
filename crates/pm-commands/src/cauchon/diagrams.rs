//! Cauchon diagrams: that of a matrix, all of one size, and a random matrix with a given one.

use cauchon::{Diagram, Reducer};
use pm_io::message::Message;
use pm_io::read::Document;
use pm_io::write::svg::{Grid, Shade};
use pm_types::{Integer, Monitor, Verdict};
use schemars::JsonSchema;
use serde::Serialize;

use crate::check::WitnessReport;
use crate::value::{DiagramValue, Indices, MatrixValue, NumberValue};
use crate::{Drawable, Error, Picture, Remarks, Report};

/// The list of diagrams is held in memory, and their number grows faster than exponentially.
const MAX_LISTED_DIAGRAMS: u32 = 1_000_000;

fn grid(DiagramValue(diagram): &DiagramValue) -> Grid {
    let black = diagram.black();
    let squares =
        black.indexed_iter().filter(|(_, is_black)| **is_black).map(|((i, j), _)| ([i, j], Shade::BLACK));
    Grid::new(black.nrows(), black.ncols(), "The zeros of a reduced matrix").filled(squares)
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct DiagramResult {
    pub diagram: DiagramValue,
    pub is_cauchon: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sequence: Option<Vec<Indices>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minor: Option<WitnessReport>,
}

/// The diagram of a matrix. With a `start`, also the lacunary sequence from that position, and its minor.
pub fn diagram(
    document: Document,
    start: Option<[usize; 2]>,
    monitor: &Monitor,
) -> Result<Report<DiagramResult>, Error> {
    let input = document.matrix()?;
    drop(document);
    let reduction = Reducer::new().monitor(monitor.clone()).reduce(&input.exact()?)?;
    let diagram = reduction.diagram();
    let verdict = diagram.check();
    let mut remarks = Remarks::from(&input);
    if let Some([i, j]) = verdict.witness() {
        let square = format!("({},{})", i + 1, j + 1);
        remarks
            .add(&[format!("Square {square} is black, but has a white one above it and one to its left.")]);
    }
    let mut result = DiagramResult {
        diagram: DiagramValue(diagram.clone()),
        is_cauchon: verdict == Verdict::Holds,
        sequence: None,
        minor: None,
    };
    if let Some(start) = start {
        result.sequence = Some(Indices::of_positions(&diagram.lacunary_sequence(start)?));
        result.minor = Some(WitnessReport::minor(&reduction.lacunary_minor(start)?, None));
    }
    Ok(Report::done(result, remarks))
}

impl Drawable for Report<DiagramResult> {
    fn picture(&self) -> Result<Option<Picture>, Error> {
        let sequence = self.result.sequence.iter().flatten();
        let marks = sequence.map(|Indices(position)| [position[0], position[1]]);
        Ok(Some(Picture::Grid(grid(&self.result.diagram).marked(marks))))
    }
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct CountResult {
    pub count: NumberValue,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diagrams: Option<Vec<DiagramValue>>,
}

/// The number of Cauchon diagrams of one size and, with `list`, the diagrams themselves.
pub fn count(rows: usize, cols: usize, list: bool) -> Result<Report<CountResult>, Error> {
    let count = Diagram::count(rows, cols)?;
    if list && count > Integer::from(MAX_LISTED_DIAGRAMS) {
        let limit = "{--list} is limited to a million diagrams; leave it out for their count";
        return Err(Message::advice(limit).into());
    }
    let diagrams = if list { Some(Diagram::all(rows, cols)?.map(DiagramValue).collect()) } else { None };
    Ok(Report::done(CountResult { count: (&count).into(), diagrams }, Remarks::default()))
}

/// The diagram that a random matrix is to have.
pub enum DiagramChoice {
    Random,
    /// No black square, which makes the matrix totally positive.
    White,
    Given(Document),
}

pub struct RandomOptions {
    pub rows: usize,
    pub cols: usize,
    pub diagram: DiagramChoice,
    pub seed: u64,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct RandomResult {
    pub matrix: MatrixValue,
    pub diagram: DiagramValue,
}

/// A random totally nonnegative matrix of integers.
pub fn random(options: &RandomOptions, monitor: &Monitor) -> Result<Report<RandomResult>, Error> {
    let &RandomOptions { rows, cols, seed, .. } = options;
    let diagram = match &options.diagram {
        DiagramChoice::Random => Diagram::random(rows, cols, seed)?,
        DiagramChoice::White => Diagram::white(rows, cols)?,
        DiagramChoice::Given(document) => Diagram::new(&document.diagram()?),
    };
    let (given_rows, given_cols) = diagram.black().dim();
    if (given_rows, given_cols) != (rows, cols) {
        return Err(Error::refused(format!("the diagram is {given_rows}×{given_cols}, not {rows}×{cols}")));
    }
    let matrix = Reducer::new().monitor(monitor.clone()).random_totally_nonnegative(&diagram, seed)?;
    let result = RandomResult { matrix: MatrixValue::Exact(matrix), diagram: DiagramValue(diagram) };
    Ok(Report::done(result, Remarks::default()))
}

impl Drawable for Report<RandomResult> {
    fn picture(&self) -> Result<Option<Picture>, Error> {
        Ok(Some(Picture::Grid(grid(&self.result.diagram))))
    }
}
