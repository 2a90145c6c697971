//! `pm` as a whole process, on one thread, with its output thrown away.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Result, ensure};
use ndarray::Array2;
use pm_core::{Complex64, Integer, Query, Selection};
use pm_io::write::{Format, Listing, Rows};
use serde::Serialize;

use super::minors::{alone, walk};
use super::{Goal, fastest, header, keep, row};
use crate::matrices::{Rng, definite, gaussian, integers, seeded};

#[derive(Serialize)]
struct Input {
    matrix: Rows,
}

pub fn build_pm() -> Result<PathBuf> {
    let built = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--release", "--workspace", "--bin", "pm"])
        .current_dir(crate::workspace())
        .status()?;
    ensure!(built.success(), "pm did not build");
    Ok(std::env::current_exe()?.with_file_name("pm").with_extension(std::env::consts::EXE_EXTENSION))
}

pub(super) fn matrix_file(a: &Array2<f64>, folder: &Path) -> Result<PathBuf> {
    let file = folder.join("matrix.json");
    std::fs::write(&file, serde_json::to_vec(&Input { matrix: Rows::of(a) })?)?;
    Ok(file)
}

pub(super) fn succeed(command: &mut Command) -> Result<()> {
    ensure!(command.status()?.success(), "{command:?} failed");
    Ok(())
}

fn minors(pm: &Path, a: &Array2<f64>, folder: &Path, flags: &[&str]) -> Result<Command> {
    let file = matrix_file(a, folder)?;
    let mut command = Command::new(pm);
    command.arg("minors").arg(file).args(flags).stdout(Stdio::null());
    Ok(command)
}

/// The most megabytes that the process held, where the system tells.
pub(super) fn peak_memory(command: &mut Command) -> Result<Option<f64>> {
    let (mut child, mut peak) = (command.spawn()?, None);
    loop {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok());
        peak = kibibytes.map(|kibibytes| kibibytes * 1024e-6).or(peak);
        if let Some(exit) = child.try_wait()? {
            ensure!(exit.success(), "pm failed");
            return Ok(peak);
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Each command beside the bare walk over its minors, which no output can beat.
fn commands(pm: &Path, folder: &Path) -> Result<()> {
    let rng = &mut seeded(24);
    let (general, whole) = (gaussian(24, 24, rng), integers(22, 9, rng).mapv(Integer::from));
    let complex = gaussian(24, 24, rng).mapv(|im| Complex64::new(0.0, im)) + general.mapv(Complex64::from);
    let (small, hard) = (gaussian(22, 22, rng), p_matrix_with_no_shortcut(30, rng));
    let files = [
        ("general", Rows::of(&general)),
        ("complex", Rows::of(&complex)),
        ("whole", Rows::of(&whole)),
        ("small", Rows::of(&small)),
        ("hard", Rows::of(&hard)),
    ];
    for (name, matrix) in files {
        std::fs::write(folder.join(name), serde_json::to_vec(&Input { matrix })?)?;
    }
    let command = |arguments: &str| {
        let mut command = Command::new(pm);
        command
            .args(arguments.split(' '))
            .args(["--threads", "1", "--quiet"])
            .current_dir(folder)
            .stdout(Stdio::null());
        command
    };
    succeed(&mut command("minors small -o minors.json"))?;
    succeed(&mut command("minors small -o minors.npy"))?;
    ensure!(
        pm_core::classes::check(pm_core::classes::Class::P, &hard)?.method.name() == "all-minors",
        "a shortcut applies"
    );
    let compare = |what: &str, arguments: &str, walk: &mut dyn FnMut() -> Result<()>| -> Result<()> {
        let [whole, bare] = fastest(5, [&mut || succeed(&mut command(arguments)), walk])?;
        row((what, whole), ("the bare walk", bare), Goal::None);
        Ok(())
    };
    for (flags, what) in [
        ("--summary", "summary"),
        ("--format npy", "NPY"),
        ("--format json", "JSON"),
        ("--format csv", "CSV"),
        ("--log --format npy", "`--log`, NPY"),
        ("--log", "`--log`, JSON"),
    ] {
        compare(
            &format!("`pm minors`, n = 24, {what}"),
            &format!("minors general {flags}"),
            &mut walk(alone(&general)),
        )?;
    }
    compare("complex, n = 24, NPY", "minors complex --format npy", &mut walk(alone(&complex)))?;
    compare("exact, n = 22, summary", "minors whole --summary", &mut walk(alone(&whole)))?;
    compare("exact, n = 22, JSON", "minors whole", &mut walk(alone(&whole)))?;
    compare("`pm check p`, n = 30, no shortcut", "check p hard", &mut walk(alone(&hard)))?;
    compare("`pm matrix`, n = 22, from NPY", "matrix minors.npy", &mut walk(alone(&small)))?;
    compare("`pm matrix`, n = 22, from JSON", "matrix minors.json", &mut walk(alone(&small)))
}

/// Nearly triangular, with entries too large for dominance or a definite symmetric part.
fn p_matrix_with_no_shortcut(n: usize, rng: &mut Rng) -> Array2<f64> {
    let mut a = gaussian(n, n, rng);
    a.indexed_iter_mut().for_each(|((i, j), entry)| {
        *entry = if i == j { 1.0 } else { *entry * if i < j { 0.6 } else { 1e-4 } }
    });
    a
}

pub(super) fn run() -> Result<()> {
    let (pm, folder, rng) = (build_pm()?, tempfile::tempdir()?, &mut seeded(300));
    let (a, selection) = (gaussian(300, 300, rng), Selection::max_order(3));
    let values = Query::minors(&a).selection(selection.clone()).to_vec()?;
    let mut command = minors(&pm, &a, folder.path(), &["--max-order", "3", "--threads", "1"])?;
    let whole = &mut || succeed(&mut command);
    let printing = &mut || {
        let (listing, mut text, mut out) =
            (Listing::new(Format::Json, 300, &selection)?, Vec::new(), std::io::sink());
        listing.begin(&mut out, &serde_json::Map::new())?;
        for (position, values) in (0..).step_by(4096).zip(values.chunks(4096)) {
            text.clear();
            listing.encode(0, position, values, &mut text)?;
            keep(&text);
            out.write_all(&text)?;
        }
        Ok(())
    };
    let [whole, printing] = fastest(5, [whole, printing])?;
    header("s");
    commands(&pm, folder.path())?;
    row(
        ("`--max-order 3`, n = 300", whole),
        ("printing its 4.5 million values and subsets", printing),
        Goal::None,
    );

    println!("\n| What | Peak memory | Goal |\n|---|---|---|");
    for (kind, a) in [("general", gaussian(32, 32, rng)), ("positive definite", definite(32, rng))] {
        let peak = peak_memory(&mut minors(&pm, &a, folder.path(), &["--summary", "--threads", "2"])?)?;
        let missed = if peak.is_some_and(|peak| peak >= 20.0) { ", **missed**" } else { "" };
        let peak = peak.map_or("not measured on this system".into(), |peak| format!("{peak:.1} MB"));
        println!("| `--summary`, {kind}, n = 32, two threads | {peak} | < 20 MB{missed} |");
    }
    Ok(())
}
