//! All pivot patterns, over every way of breaking ties.
//!
//! What elimination can still do depends only on the Schur complement. So the search goes
//! one pivot at a time over all runs together, and merges those with equivalent complements.

use std::collections::{BTreeMap, HashMap};

use pm_types::{Cancelled, Monitor};
use rayon::prelude::*;

use super::complement::{Arrangement, Complement, Entries, LARGEST, Ratio, Step};
use super::{PivotPath, PivotPattern};
use crate::error::within;
use crate::normal_form::NormalForm;
use crate::{Error, Hadamard};

/// With more complements than this at one depth, they are taken on before the rest is merged in.
const MOST_WAITING: usize = 2_000_000;

/// One way to reach a complement.
#[derive(Clone, Copy, Debug)]
struct Run {
    /// Stands for the pivots so far, and the next.
    prefix: u32,
    matrix: u32,
    arrangement: Arrangement,
}

/// The complements that wait at one depth, each with one run for each prefix.
#[derive(Clone, Debug, Default)]
struct Level {
    places: HashMap<Complement, usize>,
    waiting: Vec<(Complement, Vec<Run>)>,
}

impl Level {
    fn add(&mut self, complement: Complement, runs: impl Iterator<Item = Run>) {
        let place = *self.places.entry(complement).or_insert_with_key(|complement| {
            self.waiting.push((complement.clone(), Vec::new()));
            self.waiting.len() - 1
        });
        let known = &mut self.waiting[place].1;
        for run in runs {
            if let Err(at) = known.binary_search_by_key(&run.prefix, |run| run.prefix) {
                known.reserve_exact(1 + known.len() / 2);
                known.insert(at, run);
            }
        }
    }

    fn take(&mut self, count: usize) -> Vec<(Complement, Vec<Run>)> {
        let taken = self.waiting.split_off(self.waiting.len().saturating_sub(count));
        for (complement, _) in &taken {
            self.places.remove(complement);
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
    /// By the number of pivots taken. The last holds the finished runs.
    levels: Vec<Level>,
    prefixes: HashMap<(u32, Ratio), u32>,
}

impl PivotSearch {
    /// A search that has not started.
    ///
    /// # Errors
    /// If the orders differ, or are over 32.
    pub fn new(matrices: &[Hadamard]) -> Result<Self, Error> {
        let starts: Vec<PivotPath> = (0..matrices.len())
            .map(|matrix| PivotPath { matrix, rows: Vec::new(), cols: Vec::new() })
            .collect();
        Self::resume(matrices, &starts)
    }

    /// The search over all runs that continue one of `paths`. Those of [`paths`](Self::paths)
    /// take up a search where it stopped.
    ///
    /// # Errors
    /// As [`new`](Self::new), and if a path takes a pivot that is not a largest entry.
    pub fn resume(matrices: &[Hadamard], paths: &[PivotPath]) -> Result<Self, Error> {
        let n = within(
            "order for a search of all pivot patterns",
            matrices.first().map_or(1, Hadamard::n),
            1,
            LARGEST,
        )?;
        if let Some(other) = matrices.iter().find(|h| h.n() != n) {
            return Err(Error::DifferentOrders(n, other.n()));
        }
        let mut search =
            Self { matrices: matrices.to_vec(), levels: vec![Level::default(); n], prefixes: HashMap::new() };
        for (chunk, paths) in paths.chunks(4096).enumerate() {
            let replayed: Vec<_> = paths
                .par_iter()
                .map_init(NormalForm::default, |form, path| replay(matrices, path, form))
                .collect();
            for (offset, (path, replayed)) in paths.iter().zip(replayed).enumerate() {
                let (complement, arrangement, ratios) =
                    replayed.ok_or(Error::NotAPath { position: 4096 * chunk + offset })?;
                let prefix =
                    ratios.iter().fold(0, |prefix, &ratio| extended(&mut search.prefixes, prefix, ratio));
                search.levels[ratios.len()]
                    .add(complement, [Run { prefix, matrix: path.matrix as u32, arrangement }].into_iter());
            }
        }
        Ok(search)
    }

    /// Whether the search could take days. It takes seconds up to order 20.
    pub fn could_take_days(&self) -> bool {
        self.levels.len() > 20
    }

    /// The shallowest depth with work, unless a deeper one has outgrown its memory.
    fn next_depth(&self) -> Option<usize> {
        let open = &self.levels[..self.levels.len() - 1];
        open.iter()
            .rposition(|level| level.waiting.len() > MOST_WAITING)
            .or(open.iter().position(|level| !level.waiting.is_empty()))
    }

    /// Whether every tie has been broken every way.
    pub fn is_complete(&self) -> bool {
        self.next_depth().is_none()
    }

    /// Searches until it is complete. Each depth is a stage for `monitor`.
    ///
    /// # Errors
    /// If the monitor stops it. Nothing is lost, and it can be run again.
    pub fn run(&mut self, monitor: &Monitor) -> Result<(), Cancelled> {
        let mut stage = (usize::MAX, 0);
        while let Some(depth) = self.next_depth() {
            let left = self.levels[depth].waiting.len() as u64;
            stage = if stage.0 == depth { stage } else { (depth, left) };
            monitor.report(stage.1.saturating_sub(left), stage.1)?;
            let taken = self.levels[depth].take(if depth < 4 { 32 } else { 1024 });
            let steps: Vec<Vec<Step>> = taken
                .par_iter()
                .map_init(NormalForm::default, |form, (complement, _)| all_steps(&complement.entries(), form))
                .collect();
            let size = self.levels.len() - depth;
            for ((_, runs), steps) in taken.into_iter().zip(steps) {
                for Step { complement, arrangement, ratio } in steps {
                    let further = |run: &Run| Run {
                        prefix: extended(&mut self.prefixes, run.prefix, ratio),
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

    /// The state of the search: each run that waits or is finished, as far as it has come.
    pub fn paths(&self) -> impl Iterator<Item = PivotPath> {
        self.runs().map(|(depth, run)| run.path(depth))
    }

    /// The patterns, rising. Before the search is complete these are some of them:
    /// one unfinished run for each sequence of pivots so far is taken to its end.
    pub fn patterns(&self) -> Vec<PivotPattern> {
        let mut firsts = BTreeMap::new();
        for (depth, run) in self.runs() {
            firsts.entry(run.prefix).or_insert_with(|| run.path(depth));
        }
        let finished =
            |path: &PivotPath| super::run(&self.matrices[path.matrix], path, &Monitor::default()).ok();
        let mut patterns: Vec<PivotPattern> =
            firsts.par_iter().filter_map(|(_, path)| finished(path)).collect();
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

fn extended(prefixes: &mut HashMap<(u32, Ratio), u32>, prefix: u32, ratio: Ratio) -> u32 {
    let next = prefixes.len() as u32 + 1;
    *prefixes.entry((prefix, ratio)).or_insert(next)
}

/// One step for each different result.
fn all_steps(entries: &Entries, form: &mut NormalForm) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for step in entries.pivots().map(|pivot| entries.step(pivot, form)) {
        if !steps.iter().any(|other| other.ratio == step.ratio && other.complement == step.complement) {
            steps.push(step);
        }
    }
    steps
}

/// `None` unless `path` is one of complete pivoting. The last pivot of a whole run is no choice.
fn replay(
    matrices: &[Hadamard],
    path: &PivotPath,
    form: &mut NormalForm,
) -> Option<(Complement, Arrangement, Vec<Ratio>)> {
    let h = matrices
        .get(path.matrix)
        .filter(|h| path.rows.len() == path.cols.len() && path.rows.len() <= h.n())?;
    let (mut complement, mut arrangement, mut ratios) =
        (Complement::of(h), Arrangement::identity(), Vec::new());
    for (depth, (&row, &col)) in path.rows.iter().zip(&path.cols).enumerate() {
        let place = |side: usize, index: usize| {
            arrangement.orders[side][depth..h.n()].iter().position(|&other| usize::from(other) == index)
        };
        let (entries, i, j) = (complement.entries(), place(0, row)?, place(1, col)?);
        let pivot = Some(if arrangement.is_transposed { [j, i] } else { [i, j] })
            .filter(|&pivot| entries.is_pivot(pivot))?;
        if entries.size > 1 {
            let step = entries.step(pivot, form);
            (complement, arrangement) =
                (step.complement, arrangement.then(depth, entries.size, &step.arrangement));
            ratios.push(step.ratio);
        }
    }
    Some((complement, arrangement, ratios))
}
