//! The benchmarks. Each result is a ratio to a baseline that is timed in the same run.

mod cauchon;
mod counted;
mod dpp;
mod guarded;
mod hadamard;
mod inertia;
mod integers;
mod inverse;
mod large;
mod minors;
mod process;
mod reading;
mod requests;
mod symmetric;

use std::env::consts::{ARCH, OS};
use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;
pub use process::build_pm;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Table {
    /// The kernels for all minors
    Minors,
    /// Summaries of dense and structured matrices, minors of one order, and small matrices
    Requests,
    /// All minors of matrices that need error bounds
    Guarded,
    /// Exact minors of graphs and other matrices of small integers
    Integers,
    /// One float minor of large order
    Large,
    /// `pm` as a whole process
    Process,
    /// Reading large files, and rejecting those that exceed a limit
    Reading,
    /// The speed of finding a matrix from its minors
    Inverse,
    /// How often a matrix is found, for each family
    Success,
    /// The graph algorithms for symmetric matrices
    Symmetric,
    /// The Cauchon algorithm
    Cauchon,
    /// The inertia from signs
    Inertia,
    /// Minors and pivots of Hadamard matrices
    Hadamard,
    /// Determinantal point processes and entropies
    Dpp,
}

pub fn run(tables: &[Table], cases: &[(usize, u64)]) -> Result<()> {
    println!("{}", machine());
    for table in Table::value_variants().iter().filter(|table| tables.is_empty() || tables.contains(table)) {
        println!();
        match table {
            Table::Minors => minors::run()?,
            Table::Requests => requests::run()?,
            Table::Guarded => guarded::run()?,
            Table::Integers => integers::run()?,
            Table::Large => large::run()?,
            Table::Process => process::run()?,
            Table::Reading => reading::run()?,
            Table::Inverse => inverse::speed()?,
            Table::Symmetric => symmetric::run()?,
            Table::Cauchon => cauchon::run()?,
            Table::Inertia => inertia::run()?,
            Table::Hadamard => hadamard::run()?,
            Table::Dpp => dpp::run()?,
            Table::Success => inverse::success(cases)?,
        }
    }
    Ok(())
}

fn machine() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        info.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    let set = pm_core::InstructionSet::best();
    format!(
        "{}, {} cores, {set}, {OS} on {ARCH}",
        model.unwrap_or("unknown processor"),
        rayon::current_num_threads()
    )
}

/// The shortest time of each job in seconds, over several rounds. The jobs alternate, so that a period of
/// load on the machine affects them all equally.
fn best_times<const N: usize>(
    rounds: usize,
    mut jobs: [&mut dyn FnMut() -> Result<()>; N],
) -> Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let start = Instant::now();
            job()?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(best)
}

/// Prevents the compiler from optimising away the computation of `result`.
fn keep<T>(result: T) {
    std::hint::black_box(result);
}

/// A job that cannot fail.
fn infallible(mut job: impl FnMut()) -> impl FnMut() -> Result<()> {
    move || {
        job();
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Goal {
    /// The baseline's time divided by ours should be at least this.
    Faster(f64),
    /// Our time divided by the baseline's should be at most this.
    Within(f64),
    None,
}

fn print_header(unit: &str) {
    println!("| What | {unit} | Baseline | {unit} | Ratio | Goal |\n|---|---|---|---|---|---|");
}

fn print_row((what, ours): (&str, f64), (baseline, theirs): (&str, f64), goal: Goal) {
    let missed = |met: bool| if met { "" } else { ", **missed**" };
    let faster = format!("{:.1}× faster", theirs / ours);
    let cost = format!("{:.2}× the cost", ours / theirs);
    let (ratio, goal) = match goal {
        Goal::Faster(least) => (faster, format!("≥ {least}{}", missed(theirs / ours >= least))),
        Goal::Within(most) => (cost, format!("≤ {most}{}", missed(ours / theirs <= most))),
        Goal::None => (if ours < theirs { faster } else { cost }, String::new()),
    };
    // Three significant digits.
    let figure = |value: f64| format!("{value:.0$}", (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize);
    println!("| {what} | {} | {baseline} | {} | {ratio} | {goal} |", figure(ours), figure(theirs));
}
