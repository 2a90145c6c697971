//! `pm` as a user runs it.

mod cauchon;
mod check;
mod hadamard;
mod inertia;
#[cfg(unix)]
mod interrupted;
mod matrix;
mod minors;
mod shards;
mod symmetric;
mod uses;

use serde_json::Value;

struct Run {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Run {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr))
    }

    #[track_caller]
    fn assert_refused(&self, words: &str) {
        assert!(
            self.code == 2 && self.stdout.is_empty() && self.stderr.contains(words),
            "{}: {}",
            self.code,
            self.stderr
        );
    }
}

fn pm_with(arguments: &[&str], input: &str) -> Run {
    let output = assert_cmd::cargo_bin_cmd!("pm").args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run { code: output.status.code().unwrap(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

fn pm(arguments: &str, input: &str) -> Run {
    pm_with(&arguments.split_whitespace().collect::<Vec<_>>(), input)
}

fn square<T: Into<Value>>(n: usize, entry: impl Fn(usize, usize) -> T) -> String {
    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect::<Value>()).collect::<Value>().to_string()
}

#[test]
fn every_help_has_an_example() {
    let (mut pending, mut seen) = (vec![String::new()], 0);
    while let Some(command) = pending.pop() {
        let help = pm(&format!("{command} --help"), "").stdout;
        assert!(help.contains("Example"), "pm {command}");
        let listed =
            help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
        let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
        pending.extend(
            names.filter(|name| !["", "help"].contains(name)).map(|name| format!("{command} {name}")),
        );
        seen += 1;
    }
    assert!(seen > 10);
}
