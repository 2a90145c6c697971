//! Whether programs written against a release still compile.
//!
//! The programs are that release's own tests and documentation examples, taken from git.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::{INTERNAL_CRATES, blocks, cargo, output_of};
use crate::workspace;

/// The commit of each release.
const RELEASES: [&str; 1] = ["c671e55"];

pub fn run() -> Result<()> {
    RELEASES.into_iter().try_for_each(|commit| check(commit).with_context(|| format!("the release {commit}")))
}

fn check(commit: &str) -> Result<()> {
    let project = tempfile::tempdir()?;
    let root = project.path();
    let archive = root.join("release.tar");
    output_of(
        Command::new("git").args(["archive", commit, "--output"]).arg(&archive).current_dir(workspace()),
    )?;
    tar::Archive::new(fs::File::open(archive)?).unpack(root)?;

    let mut members = Vec::new();
    let mut examples = 0;
    for entry in fs::read_dir(root.join("crates"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !INTERNAL_CRATES.contains(&name.as_str()) {
            examples += turn_into_user(&root.join("crates").join(&name), &name)?;
            members.push(format!("crates/{name}"));
        }
    }
    ensure!(examples > 0, "no example was found");

    // The released manifest stays, but for its members and the source of our own crates.
    let mut manifest = String::new();
    for line in fs::read_to_string(root.join("Cargo.toml"))?.lines() {
        match line.split_once(" = ") {
            Some((key @ ("members" | "default-members"), _)) => writeln!(manifest, "{key} = {members:?}")?,
            Some((name, source)) if source.contains("path = ") => {
                writeln!(manifest, "{name} = {{ path = {:?} }}", workspace().join("crates").join(name))?;
            }
            _ => writeln!(manifest, "{line}")?,
        }
    }
    fs::write(root.join("Cargo.toml"), manifest)?;
    let check = ["check", "--workspace", "--tests", "--target-dir"];
    output_of(cargo().args(check).arg(workspace().join("target")).current_dir(root))?;
    println!("ok  the tests and {examples} examples of {} crates at {commit} compile", members.len());
    Ok(())
}

/// Makes a released crate a package that depends on today's crate, and holds only its tests and
/// examples. It returns the number of examples.
fn turn_into_user(folder: &Path, name: &str) -> Result<usize> {
    let mut examples: Vec<String> =
        blocks(&fs::read_to_string(folder.join("README.md"))?, "rust").map(Into::into).collect();
    collect_examples(&folder.join("src"), &mut examples)?;
    // As test code, the examples can use the dev-dependencies.
    let mut source = String::from("#![cfg(test)]\n#![allow(warnings)]\n");
    for (number, example) in examples.iter().enumerate() {
        // A closure infers its error type from the last line, as a documentation test does.
        writeln!(source, "fn example_{number}() {{ let _ = || {{\n{example}\n}}; }}")?;
    }
    fs::remove_dir_all(folder.join("src"))?;
    fs::create_dir(folder.join("src"))?;
    fs::write(folder.join("src/lib.rs"), source)?;

    let manifest = fs::read_to_string(folder.join("Cargo.toml"))?
        .replacen(&format!("name = \"{name}\""), &format!("name = \"uses-{name}\""), 1)
        .replacen("[dependencies]\n", &format!("[dependencies]\n{name}.workspace = true\n"), 1);
    fs::write(folder.join("Cargo.toml"), manifest)?;
    Ok(examples.len())
}

/// Adds the code blocks in the documentation comments below `path`, with their hidden lines shown.
fn collect_examples(path: &Path, examples: &mut Vec<String>) -> Result<()> {
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| collect_examples(&entry?.path(), examples));
    }
    let mut documentation = String::new();
    for line in fs::read_to_string(path)?.lines().map(str::trim_start) {
        if let Some(text) = line.strip_prefix("///").or_else(|| line.strip_prefix("//!")) {
            let text = text.trim_start();
            writeln!(documentation, "{}", text.strip_prefix("# ").unwrap_or(text))?;
        }
    }
    examples.extend(blocks(&documentation, "").map(Into::into));
    Ok(())
}
