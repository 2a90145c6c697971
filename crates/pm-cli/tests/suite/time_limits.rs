//! Every command stops at its time limit: by its monitor, or else by the backstop.

use std::process::{Command, Stdio};

use crate::{commands, pm, pm_with, square};

/// The commands whose work is bounded, or in proportion to what they read and write. The backstop stops those.
const WITHOUT_LONG_LOOPS: [&str; 10] = [
    "index",
    "cauchon count",
    "canonical",
    "hadamard build",
    "hadamard normalize",
    "hadamard corner",
    "merge",
    "schema",
    "completions",
    "man-pages",
];

/// A limit of 0 cancels the monitor at its first poll.
#[test]
fn every_command_with_a_long_loop_polls_its_monitor() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    };
    let general = square(12, |i, j| ((i * i * j + 3 * i + j) as f64).sin() + f64::from(i == j) * 2.0);
    let positive = square(12, |i, j| 0.5_f64.powi(i.abs_diff(j) as i32) / 4.0);
    let (other, baskets) = (file("other.json", &positive), file("baskets.csv", "1,2\n3\n2,12\n"));
    let minors = pm("minors", &general).stdout;
    let entropies = pm("entropy", &positive).stdout;
    let factors = pm("cauchon factor", &positive).stdout;
    let hadamard = pm("hadamard build 12", "").stdout;
    let signs = square(12, |i, j| if i.abs_diff(j) == 3 { -1 } else { i32::from(i.abs_diff(j) <= 1) });
    let table = [
        ("minors", general.as_str()),
        ("minors --order 12", &general),
        ("minors --exact --summary", &general),
        ("matrix", &minors),
        ("matrix --symmetric", &pm("minors", &positive).stdout),
        (&format!("equivalent - {other}"), &general),
        ("check p", &general),
        ("check psd", &positive),
        ("check tn", &positive),
        ("cauchon reduce", &positive),
        ("cauchon restore", &positive),
        ("cauchon diagram", &positive),
        ("cauchon rank", &positive),
        ("cauchon factor", &positive),
        ("cauchon expand", &factors),
        ("cauchon random 12 12", ""),
        ("inertia", &signs),
        ("inertia --numeric", &positive),
        ("hadamard values --drop 5", ""),
        ("hadamard spectrum --size 6", &hadamard),
        ("hadamard pivots --all", &hadamard),
        ("dpp learn", "1,2\n3\n2\n"),
        (&format!("dpp score - {baskets} --kernel marginal"), &positive),
        ("dpp convert --kernel marginal --to likelihood", &positive),
        ("dpp sample --kernel likelihood", &positive),
        ("dpp probabilities --kernel marginal", &positive),
        ("dpp mode --kernel marginal", &positive),
        ("entropy", &positive),
        ("entropy --inverse", &entropies),
    ];
    for (call, input) in table {
        let run = pm_with(&Vec::from_iter(call.split(' ').chain(["--time-limit", "0"])), input);
        assert!(
            run.code == 3 && !run.stderr.contains("cannot be interrupted"),
            "pm {call}: {} {}",
            run.code,
            run.stderr
        );
    }
    let covered = Vec::from_iter(table.iter().map(|(call, _)| *call).chain(WITHOUT_LONG_LOOPS));
    for command in commands().iter().filter(|command| !command.is_empty()) {
        let is_call = |call: &&str| call == command || call.starts_with(&format!("{command} "));
        assert!(covered.iter().any(is_call), "pm {command} is missing from this test");
    }
}

#[test]
fn the_backstop_ends_a_call_that_cannot_poll_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut child = Command::new(env!("CARGO_BIN_EXE_pm"))
        .args(["canonical", "--time-limit", "0.1", "-o", "out.json"])
        .current_dir(folder.path())
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let _never_written = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("time limit"));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
