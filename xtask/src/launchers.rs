//! Runs sharded jobs under GNU parallel and mpirun. One worker is killed, `pm merge` must report its shard
//! as missing, and rerunning that shard must complete the result.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Result, ensure};
use pm_io::write::Rows;

use crate::matrices::{gaussian, seeded};

/// A wrapper around `pm`. If `KILL` is set, shard 3 of 4 blocks on an empty pipe and is then killed.
const WORKER: &str = r#"
case "$KILL $OMPI_COMM_WORLD_RANK $*" in
  "yes 2 "* | yes*3/4*)
    command=$1; shift 2; rm -f never; mkfifo never
    [ "$command" = check ] && { command="check p"; shift; }
    "$PM" $command never "$@" &
    exec 3> never; kill -KILL $!; wait $! ;;
  *) exec "$PM" "$@" ;;
esac
"#;

const LAUNCHERS: [(&str, &str); 2] = [
    ("GNU parallel", "parallel sh worker JOB --shard {}/4 -o 'part-{shard}.EXT' ::: 1 2 3 4"),
    ("mpirun", "mpirun --oversubscribe -n 4 sh worker JOB --shard auto -o 'part-{shard}.EXT'"),
];

const JOBS: [(&str, &str); 4] = [
    ("minors a.json --summary", "json"),
    ("minors a.json", "npy"),
    ("minors a.json --max-order 4", "json"),
    ("check p cycle.json", "json"),
];

struct WorkDir<'a> {
    pm: PathBuf,
    folder: &'a Path,
}

impl WorkDir<'_> {
    fn shell(&self, script: &str) -> Result<Output> {
        let as_root = [("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")];
        let mut command = Command::new("sh");
        Ok(command
            .args(["-c", script])
            .env("PM", &self.pm)
            .envs(as_root)
            .current_dir(self.folder)
            .output()?)
    }

    fn run_checked(&self, script: &str) -> Result<()> {
        let output = self.shell(script)?;
        ensure!(output.status.success(), "`{script}` failed: {}", String::from_utf8_lossy(&output.stderr));
        Ok(())
    }

    fn check(&self, launch: &str, job: &str, extension: &str) -> Result<()> {
        let launch = launch.replace("JOB", job).replace("EXT", extension);
        let merge = format!("\"$PM\" merge part-* -o merged.{extension}");
        let compare = format!("rm -f merged.*; {merge} && cmp whole.{extension} merged.{extension}");
        self.run_checked(&format!(
            "rm -f part-*; \"$PM\" {job} -o whole.{extension} && {launch} && {compare}"
        ))?;

        ensure!(
            !self.shell(&format!("rm -f part-*; KILL=yes {launch}"))?.status.success(),
            "no worker was killed"
        );
        // mpirun stops the other workers too, so any of them may be missing.
        let refusal = String::from_utf8(self.shell(&merge)?.stderr)?;
        let listed = refusal.split_once("missing, of 4 shards: ").map_or("1-4", |(_, listed)| listed.trim());
        let mut missing: Vec<u32> = Vec::new();
        for run in listed.split(',') {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            missing.extend(first.parse::<u32>()?..=last.parse()?);
        }
        for part in 1..=4 {
            let exists = self.folder.join(format!("part-{part}.{extension}")).exists();
            ensure!(exists != missing.contains(&part) && !(exists && part == 3), "merge said: {refusal}");
        }
        for part in missing {
            self.run_checked(&format!("\"$PM\" {job} --shard {part}/4 -o 'part-{{shard}}.{extension}'"))?;
        }
        self.run_checked(&compare)
    }
}

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let work_dir = WorkDir { pm: crate::bench::build_pm()?, folder: folder.path() };
    // The identity plus an odd cycle is a P-matrix, because the cycle only increases the determinant and
    // affects no other minor. No sufficient condition proves that, so all minors are computed.
    let cycle = ndarray::Array2::from_shape_fn((21, 21), |(i, j)| {
        [1.0, 3.0].get((j + 21 - i) % 21).copied().unwrap_or(0.0)
    });
    for (name, a) in [("a.json", gaussian(21, 21, &mut seeded(21))), ("cycle.json", cycle)] {
        std::fs::write(folder.path().join(name), serde_json::to_vec(&Rows::of(&a))?)?;
    }
    std::fs::write(folder.path().join("worker"), WORKER)?;
    for (name, launch) in LAUNCHERS {
        for (job, extension) in JOBS {
            work_dir.check(launch, job, extension)?;
            println!("ok  {name}: pm {job} as {extension}, whole and with a worker killed");
        }
    }
    Ok(())
}
