//! Gaussian elimination with complete pivoting on Hadamard matrices: one run, or all of them.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use hadamard_minors::{Explorer, Hadamard, PivotPath, PivotPattern, PivotSearch};
use pm_io::checkpoint::Checkpoint;
use pm_types::Monitor;
use schemars::JsonSchema;
use serde::Serialize;

use super::matrices::HadamardInput;
use crate::value::{Index, Indices, NumberValue};
use crate::{Answer, Error, Remarks, Report};

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct PatternReport {
    pub pivots: Vec<NumberValue>,
    pub rows: Indices,
    pub cols: Indices,
}

impl From<&PivotPattern> for PatternReport {
    fn from(pattern: &PivotPattern) -> Self {
        Self {
            pivots: pattern.pivots.iter().map(Into::into).collect(),
            rows: Indices(pattern.path.rows.clone()),
            cols: Indices(pattern.path.cols.clone()),
        }
    }
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct PivotsResult {
    #[serde(flatten)]
    pub pattern: PatternReport,
    pub growth: NumberValue,
}

/// One run of complete pivoting.
pub fn pivots(input: HadamardInput, force: bool, monitor: &Monitor) -> Result<Report<PivotsResult>, Error> {
    let pattern = Explorer::new().monitor(monitor.clone()).patient(force).pivots(&input.matrix)?;
    let result = PivotsResult { pattern: (&pattern).into(), growth: (&pattern.growth()).into() };
    Ok(Report::done(result, notes_of(&[input])))
}

/// Labels are left out, since several matrices need not have the same ones.
fn notes_of(inputs: &[HadamardInput]) -> Remarks {
    let mut notes: Vec<_> = inputs.iter().flat_map(|input| input.remarks.notes.clone()).collect();
    notes.dedup();
    Remarks { labels: None, notes }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct SearchOptions<'a> {
    /// The file to resume from if it exists, and to save to each minute and at the end.
    pub checkpoint: Option<&'a Path>,
    /// Whether to start on work that could take days.
    pub force: bool,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct FoundIn {
    #[serde(flatten)]
    pub pattern: PatternReport,
    /// Which of the files, from 1.
    pub file: Index,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SearchResult {
    pub patterns: Vec<FoundIn>,
    pub count: usize,
    pub growth: NumberValue,
    pub complete: bool,
}

/// Every pattern of pivots in any of the matrices, with each tie broken in every way.
pub fn all_pivots(
    inputs: Vec<HadamardInput>,
    options: SearchOptions<'_>,
    monitor: &Monitor,
) -> Result<Report<SearchResult>, Error> {
    let mut remarks = notes_of(&inputs);
    let matrices: Vec<Hadamard> = inputs.into_iter().map(|input| input.matrix).collect();
    let search = search(&matrices, options, monitor)?;
    let patterns = search.patterns();
    let found_in =
        |pattern: &PivotPattern| FoundIn { pattern: pattern.into(), file: Index(pattern.path.matrix) };
    let result = SearchResult {
        patterns: patterns.iter().map(found_in).collect(),
        count: patterns.len(),
        growth: (&patterns.iter().map(PivotPattern::growth).max().unwrap_or_default()).into(),
        complete: search.is_complete(),
    };
    if result.complete {
        return Ok(Report::done(result, remarks));
    }
    remarks.note_time_limit();
    remarks.note("Each pattern occurs, but `count` and `growth` are only lower bounds.");
    Ok(Report { result, remarks, answer: Answer::Undecided })
}

/// Searches until the search is complete or the monitor stops it.
fn search(
    matrices: &[Hadamard],
    options: SearchOptions<'_>,
    monitor: &Monitor,
) -> Result<PivotSearch, Error> {
    let store = options.checkpoint.map(|path| Store::new(path, matrices));
    let resumed = store.as_ref().map(|store| store.load(matrices)).transpose()?.flatten();
    let mut search = match resumed {
        Some(search) => search,
        None => PivotSearch::new(matrices)?,
    };
    if search.could_take_days() && !options.force {
        return Err(hadamard_minors::Error::TooLong.into());
    }
    loop {
        // The first save precedes the search, so that a file that cannot be written costs no work.
        if let Some(store) = &store {
            store.save(&search)?;
        }
        if search.is_complete() || monitor.report(0, 1).is_err() {
            return Ok(search);
        }
        // The test above tells a pause from the end.
        let _ = search.run(&pausing_after(CHECKPOINT_INTERVAL, monitor.clone()));
    }
}

fn pausing_after(interval: Duration, monitor: Monitor) -> Monitor {
    let start = Instant::now();
    Monitor::new(move |progress| match monitor.report(progress.done, progress.total) {
        Ok(()) if start.elapsed() < interval => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    })
}

/// The checkpoint file of a search.
struct Store<'a> {
    path: &'a Path,
    checkpoint: Checkpoint<'a>,
}

impl<'a> Store<'a> {
    fn new(path: &'a Path, matrices: &[Hadamard]) -> Self {
        let views: Vec<_> = matrices.iter().map(Hadamard::matrix).collect();
        Self { path, checkpoint: Checkpoint::new(path, views.iter().map(|view| &**view)) }
    }

    fn unusable(&self, cause: impl Display) -> Error {
        Error::refused(format!("cannot use {} as the checkpoint: {cause}", self.path.display()))
    }

    /// `None` if the file does not exist yet.
    fn load(&self, matrices: &[Hadamard]) -> Result<Option<PivotSearch>, Error> {
        let Some(runs) = self.checkpoint.load().map_err(|cause| self.unusable(cause))? else {
            return Ok(None);
        };
        let paths: Vec<PivotPath> =
            runs.into_iter().map(|(matrix, rows, cols)| PivotPath { matrix, rows, cols }).collect();
        PivotSearch::resume(matrices, &paths).map(Some).map_err(|cause| self.unusable(cause))
    }

    fn save(&self, search: &PivotSearch) -> Result<(), Error> {
        let runs = search.paths().map(|path| (path.matrix, path.rows, path.cols));
        self.checkpoint.save(runs).map_err(|cause| self.unusable(cause))
    }
}
