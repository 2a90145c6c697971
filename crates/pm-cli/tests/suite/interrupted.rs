//! A run that is stopped from outside leaves the old output as it was, and nothing else.

use std::fs;
use std::process::Command;

/// Runs `script` beside an old `out.json`, with `pm` as `$0`.
fn stopped(script: &str) -> (Option<i32>, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("out.json"), "old").unwrap();
    fs::write(folder.path().join("a.json"), crate::square(50, |i, j| ((i * j + i) as f64).sin())).unwrap();
    let output = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_pm")])
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert_eq!(fs::read_to_string(folder.path().join("out.json")).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
fn a_write_that_fails_midway_names_its_cause() {
    let (code, message) = stopped("ulimit -f 8; exec \"$0\" minors a.json --order 3 -o out.json");
    assert!(code == Some(2) && message.contains("cannot write out.json: File too large"), "{message}");
}

#[test]
fn a_signal_removes_the_temporary_file() {
    // The pipe opens only once pm reads it, which it does after it has set up its output.
    let script = "mkfifo in; \"$0\" minors in --summary --time-limit 60 -o out.json & cat a.json > in; rm in; kill $!; wait $!";
    assert_eq!(stopped(script).0, Some(128 + 15));
}
