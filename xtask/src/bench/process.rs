//! `pm` as a whole process, on one thread, with its output thrown away.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Result, ensure};
use ndarray::Array2;
use pm_core::{Query, Selection};
use pm_io::write::{Format, Listing, Rows};
use serde::Serialize;

use super::{Goal, fastest, header, keep, row};
use crate::matrices::{definite, gaussian, seeded};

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
