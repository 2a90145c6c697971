//! A run that is stopped from outside leaves the old output as it was, and nothing else.

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::Command;

/// A shell that ignores no signal, even if the tests run under `nohup` or as a background job.
#[expect(unsafe_code, reason = "a shell cannot undo an inherited SIG_IGN")]
fn shell() -> Command {
    let mut shell = Command::new("sh");
    // SAFETY: `signal` is async-signal-safe, so it may be called between fork and exec.
    unsafe {
        shell.pre_exec(|| {
            for signal in [libc::SIGHUP, libc::SIGQUIT, libc::SIGTERM, libc::SIGUSR1, libc::SIGXCPU] {
                libc::signal(signal, libc::SIG_DFL);
            }
            Ok(())
        });
    }
    shell
}

/// Runs `script` beside an old `out.json`, with `pm` as `$0`.
fn stopped(script: &str) -> (Option<i32>, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("out.json"), "old").unwrap();
    fs::write(folder.path().join("a.json"), crate::square(50, |i, j| ((i * j + i) as f64).sin())).unwrap();
    let output =
        shell().args(["-c", script, env!("CARGO_BIN_EXE_pm")]).current_dir(folder.path()).output().unwrap();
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
fn each_signal_that_a_scheduler_sends_removes_the_temporary_file() {
    for (name, number) in
        [("TERM", 15), ("HUP", 1), ("USR1", libc::SIGUSR1), ("XCPU", libc::SIGXCPU), ("QUIT", 3)]
    {
        // The pipe opens only once pm reads it, which it does after it has set up its output.
        // pm is no background job, since a shell has those ignore SIGQUIT.
        let script = format!(
            "ulimit -c 0; mkfifo in; sh -c '(cat a.json > in; rm in; kill -{name} $$) & \
             exec \"$0\" minors in --summary --time-limit 60 -o out.json' \"$0\"; exit $?"
        );
        assert_eq!(stopped(&script).0, Some(128 + number), "{name}");
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let script = "trap '' HUP TERM; mkfifo in; \"$0\" minors in --summary --time-limit 1 -o out.json & \
        cat a.json > in; rm in; kill -HUP $!; kill -TERM $!; wait $!";
    assert_eq!(stopped(script).0, Some(3));
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error_with_a_message() {
    let one_entry = "printf '%%%%MatrixMarket matrix coordinate real general\\n10000 10000 1\\n1 1 1\\n'";
    let limited = |call: &str| {
        stopped(&format!("ulimit -v 600000; {one_entry} | \"$0\" {call} --threads 2 -o out.json"))
    };
    for call in ["check pd", "check tn", "entropy", "minors --order 1", "cauchon random 10000 10000"] {
        let (code, message) = limited(call);
        assert!(code == Some(2) && message.contains("out of memory"), "{call}: {message}");
    }
    let (code, message) = limited("minors");
    assert!(code == Some(2) && message.contains("--max-order"), "{message}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_default_pool_that_cannot_start_has_fewer_threads() {
    for stack in ["200000000", "2000000000"] {
        let script = format!(
            "ulimit -v 1000000; RAYON_NUM_THREADS=64 RUST_MIN_STACK={stack} \"$0\" minors a.json --order 3 --summary >&2"
        );
        let (code, output) = stopped(&script);
        assert!(code == Some(0) && output.contains("19600"), "{output}");
    }
}
