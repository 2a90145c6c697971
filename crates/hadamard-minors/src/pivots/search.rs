//! The search for all pivot patterns, over every way of breaking ties.
//!
//! The remaining pivots depend only on the current Schur complement. So the search advances all runs
//! together, one pivot at a time, and merges the runs whose complements are equivalent.

use std::collections::{BTreeMap, HashMap};

use pm_types::{Cancelled, Monitor};
use rayon::prelude::*;

use super::complement::{Arrangement, Entries, MAX_SEARCH_ORDER, PivotRatio, SchurComplement, Step};
use super::{PivotPath, PivotPattern};
use crate::error::in_range;
use crate::normal_form::NormalForm;
use crate::{Error, Hadamard};

/// A level with more complements than this is expanded before the shallower levels are finished. That bounds
/// the memory, but fewer runs are merged.
const MAX_WAITING: usize = 2_000_000;

/// Up to this order the search takes seconds. Larger orders are refused unless the caller is patient.
const MAX_QUICK_ORDER: usize = 20;

/// The number of saved paths that are replayed in parallel at a time.
const REPLAY_CHUNK: usize = 4096;

/// The number of complements that are expanded between two polls of the monitor. It is smaller at the first
/// depths, where each complement has many pivots. It affects which path is reported for a pattern.
fn batch_size(depth: usize) -> usize {
    if depth < 4 { 32 } else { 1024 }
}

/// A partial run of elimination that reaches a given complement.
#[derive(Clone, Copy, Debug)]
struct Run {
    /// Identifies the sequence of the values of the pivots so far, including the next one.
    prefix: u32,
    matrix: u32,
    arrangement: Arrangement,
}

/// The complements that are waiting to be expanded at one depth. Each keeps one run for each distinct
/// prefix.
#[derive(Clone, Debug, Default)]
struct Level {
    positions: HashMap<SchurComplement, usize>,
    waiting: Vec<(SchurComplement, Vec<Run>)>,
}

impl Level {
    fn add(&mut self, complement: SchurComplement, runs: impl Iterator<Item = Run>) {
        let position = *self.positions.entry(complement).or_insert_with_key(|complement| {
            self.waiting.push((complement.clone(), Vec::new()));
            self.waiting.len() - 1
        });
        let known = &mut self.waiting[position].1;
        for run in runs {
            if let Err(at) = known.binary_search_by_key(&run.prefix, |run| run.prefix) {
                known.reserve_exact(1 + known.len() / 2);
                known.insert(at, run);
            }
        }
    }

    fn take(&mut self, count: usize) -> Vec<(SchurComplement, Vec<Run>)> {
        let taken = self.waiting.split_off(self.waiting.len().saturating_sub(count));
        for (complement, _) in &taken {
            self.positions.remove(complement);
        }
        if self.waiting.is_empty() {
            *self = Self::default();
        }
        taken
    }
}

/// A search for all pivot patterns of some Hadamard matrices, which can be stopped and resumed.
///
/// ```
/// use hadamard_minors::{Hadamard, Monitor, PivotSearch};
///
/// let matrices = [Hadamard::sylvester(3)?];
/// let saved: Vec<_> = PivotSearch::new(&matrices)?.paths().collect();
/// let mut search = PivotSearch::resume(&matrices, &saved)?;
/// search.run(&Monitor::default())?;
/// assert!(search.is_complete() && search.patterns().len() == 1);
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PivotSearch {
    matrices: Vec<Hadamard>,
    /// The levels, indexed by the number of pivots taken. The last one holds the finished runs.
    levels: Vec<Level>,
    /// A trie of the sequences of pivots: it maps a prefix and the next ratio to the longer prefix.
    prefixes: HashMap<(u32, PivotRatio), u32>,
}

impl PivotSearch {
    /// Creates a search that has not started.
    ///
    /// # Errors
    /// If the orders differ, or exceed 32.
    pub fn new(matrices: &[Hadamard]) -> Result<Self, Error> {
        let starts: Vec<PivotPath> = (0..matrices.len())
            .map(|matrix| PivotPath { matrix, rows: Vec::new(), cols: Vec::new() })
            .collect();
        Self::resume(matrices, &starts)
    }

    /// Creates the search over all runs that continue one of `paths`. Passing the result of
    /// [`paths`](Self::paths) resumes a search where it stopped.
    ///
    /// # Errors
    /// As [`new`](Self::new), and if a path takes a pivot that is not a largest entry.
    pub fn resume(matrices: &[Hadamard], paths: &[PivotPath]) -> Result<Self, Error> {
        let n = in_range(
            "order for a search of all pivot patterns",
            matrices.first().map_or(1, Hadamard::n),
            1,
            MAX_SEARCH_ORDER,
        )?;
        if let Some(other) = matrices.iter().find(|h| h.n() != n) {
            return Err(Error::DifferentOrders(n, other.n()));
        }
        let mut search =
            Self { matrices: matrices.to_vec(), levels: vec![Level::default(); n], prefixes: HashMap::new() };
        for (chunk, paths) in paths.chunks(REPLAY_CHUNK).enumerate() {
            let replayed: Vec<_> = paths
                .par_iter()
                .map_init(NormalForm::default, |form, path| replay(matrices, path, form))
                .collect();
            for (offset, (path, replayed)) in paths.iter().zip(replayed).enumerate() {
                let (complement, arrangement, ratios) =
                    replayed.ok_or(Error::NotAPath { position: REPLAY_CHUNK * chunk + offset })?;
                let prefix = ratios
                    .iter()
                    .fold(0, |prefix, &ratio| extend_prefix(&mut search.prefixes, prefix, ratio));
                search.levels[ratios.len()]
                    .add(complement, [Run { prefix, matrix: path.matrix as u32, arrangement }].into_iter());
            }
        }
        Ok(search)
    }

    /// Whether the search could take days. It takes seconds up to order 20.
    pub fn could_take_days(&self) -> bool {
        self.levels.len() > MAX_QUICK_ORDER
    }

    /// The deepest level with more than [`MAX_WAITING`] complements, or else the shallowest level that has
    /// any.
    fn next_depth(&self) -> Option<usize> {
        let open = &self.levels[..self.levels.len() - 1];
        open.iter()
            .rposition(|level| level.waiting.len() > MAX_WAITING)
            .or(open.iter().position(|level| !level.waiting.is_empty()))
    }

    /// Whether every way of breaking ties has been explored.
    pub fn is_complete(&self) -> bool {
        self.next_depth().is_none()
    }

    /// Runs the search to completion. Progress is reported to `monitor` separately for each depth.
    ///
    /// # Errors
    /// If the monitor cancels it. No work is lost, and calling this method again continues the search.
    pub fn run(&mut self, monitor: &Monitor) -> Result<(), Cancelled> {
        let mut current_depth = None;
        let mut total = 0;
        while let Some(depth) = self.next_depth() {
            let left = self.levels[depth].waiting.len() as u64;
            if current_depth != Some(depth) {
                current_depth = Some(depth);
                total = left;
            }
            monitor.report(total.saturating_sub(left), total)?;
            let taken = self.levels[depth].take(batch_size(depth));
            let steps: Vec<Vec<Step>> = taken
                .par_iter()
                .map_init(NormalForm::default, |form, (complement, _)| all_steps(&complement.entries(), form))
                .collect();
            let size = self.levels.len() - depth;
            for ((_, runs), steps) in taken.into_iter().zip(steps) {
                for Step { complement, arrangement, ratio } in steps {
                    let further = |run: &Run| Run {
                        prefix: extend_prefix(&mut self.prefixes, run.prefix, ratio),
                        arrangement: run.arrangement.then(depth, size, &arrangement),
                        ..*run
                    };
                    self.levels[depth + 1].add(complement, runs.iter().map(further));
                }
            }
        }
        Ok(())
    }

    fn runs(&self) -> impl Iterator<Item = (usize, &Run)> {
        let levels = self.levels.iter().enumerate();
        levels.flat_map(|(depth, level)| {
            level.waiting.iter().flat_map(|(_, runs)| runs).map(move |run| (depth, run))
        })
    }

    /// The state of the search, as the pivots so far of each unfinished or finished run.
    pub fn paths(&self) -> impl Iterator<Item = PivotPath> {
        self.runs().map(|(depth, run)| run.path(depth))
    }

    /// The pivot patterns, in ascending order. Before the search is complete this returns only some of
    /// them, by finishing one run for each sequence of pivots found so far.
    pub fn patterns(&self) -> Vec<PivotPattern> {
        let mut first_paths = BTreeMap::new();
        for (depth, run) in self.runs() {
            first_paths.entry(run.prefix).or_insert_with(|| run.path(depth));
        }
        let finished =
            |path: &PivotPath| super::run(&self.matrices[path.matrix], path, &Monitor::default()).ok();
        let mut patterns: Vec<PivotPattern> =
            first_paths.par_iter().filter_map(|(_, path)| finished(path)).collect();
        patterns.sort();
        patterns.dedup_by(|later, first| later.pivots == first.pivots);
        patterns
    }
}

impl Run {
    fn path(&self, depth: usize) -> PivotPath {
        let [rows, cols] =
            self.arrangement.orders.map(|order| order[..depth].iter().map(|&index| index.into()).collect());
        PivotPath { matrix: self.matrix as usize, rows, cols }
    }
}

fn extend_prefix(prefixes: &mut HashMap<(u32, PivotRatio), u32>, prefix: u32, ratio: PivotRatio) -> u32 {
    let next = prefixes.len() as u32 + 1;
    *prefixes.entry((prefix, ratio)).or_insert(next)
}

/// Tries every allowed pivot, and keeps one step for each distinct result.
fn all_steps(entries: &Entries, form: &mut NormalForm) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for step in entries.pivots().map(|pivot| entries.step(pivot, form)) {
        if !steps.iter().any(|other| other.ratio == step.ratio && other.complement == step.complement) {
            steps.push(step);
        }
    }
    steps
}

/// Repeats the steps of `path`, or returns `None` if it does not follow complete pivoting. The last pivot
/// of a complete run involves no choice, so it is checked but not eliminated.
fn replay(
    matrices: &[Hadamard],
    path: &PivotPath,
    form: &mut NormalForm,
) -> Option<(SchurComplement, Arrangement, Vec<PivotRatio>)> {
    let h = matrices
        .get(path.matrix)
        .filter(|h| path.rows.len() == path.cols.len() && path.rows.len() <= h.n())?;
    let mut complement = SchurComplement::of(h);
    let mut arrangement = Arrangement::identity();
    let mut ratios = Vec::new();
    for (depth, (&row, &col)) in path.rows.iter().zip(&path.cols).enumerate() {
        let position = |side: usize, index: usize| {
            arrangement.orders[side][depth..h.n()].iter().position(|&other| usize::from(other) == index)
        };
        let (i, j) = (position(0, row)?, position(1, col)?);
        let pivot = if arrangement.is_transposed { [j, i] } else { [i, j] };
        let entries = complement.entries();
        if !entries.is_pivot(pivot) {
            return None;
        }
        if entries.size > 1 {
            let step = entries.step(pivot, form);
            complement = step.complement;
            arrangement = arrangement.then(depth, entries.size, &step.arrangement);
            ratios.push(step.ratio);
        }
    }
    Some((complement, arrangement, ratios))
}
