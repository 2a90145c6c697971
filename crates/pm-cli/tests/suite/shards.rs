//! `--shard` and `pm merge`.

use std::fs;
use std::path::Path;

use crate::{Run, pm, square};

fn wavy(n: usize) -> String {
    square(n, |i, j| ((i * j + 3 * i + 1) as f64).sin())
}

/// Writes every shard, and gives their names with the last first.
fn cut(folder: &Path, command: &str, input: &str, parts: u32, extension: &str) -> Vec<String> {
    let pattern = format!("{}/{{shard}}.{extension}", folder.display());
    let write = |part: u32| {
        let run = pm(&format!("{command} --shard {part}/{parts} -o {pattern}"), input);
        assert_eq!(run.code, 0, "{command}: {}", run.stderr);
        pattern.replace("{shard}", &part.to_string())
    };
    (1..=parts).rev().map(write).collect()
}

fn merge(files: &[String], flags: &str) -> Run {
    pm(&format!("merge {} {flags}", files.join(" ")), "")
}

#[test]
fn merged_lists_and_summaries_are_the_unsharded_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let (whole, merged) = (folder.path().join("whole.npy"), folder.path().join("merged.npy"));
    let inputs = [
        wavy(12),
        "a,b,c\n1/3,0,9007199254740993\n0,0,1\n2,0,5".into(),
        "1+2i,3,0\n0,0,1\n2,-1i,4".into(),
        "[[7]]".into(),
    ];
    for input in &inputs {
        for flags in
            ["", "--log", "--max-order 1", "--subset 1", "--summary", "--summary --log", "--tol 1e-14"]
        {
            let command = format!("minors {flags}");
            let files = cut(folder.path(), &command, input, 3, "json");
            for format in ["--format json", "--format csv", "--format text"] {
                let expected = pm(&format!("{command} {format}"), input);
                assert!(
                    expected.code == 0 && merge(&files, format).stdout == expected.stdout,
                    "{command} {format}"
                );
            }
            if !flags.contains("--summary") {
                pm(&format!("{command} -o {}", whole.display()), input);
                for files in [files, cut(folder.path(), &command, input, 2, "npy")] {
                    assert_eq!(merge(&files, &format!("-o {}", merged.display())).code, 0);
                    assert!(fs::read(&merged).unwrap() == fs::read(&whole).unwrap(), "{command}");
                }
            }
        }
    }
}

#[test]
fn only_the_merged_check_has_a_verdict() {
    let folder = tempfile::tempdir().unwrap();
    for (late, code) in [(0, 0), (1, 1)] {
        let input = square(13, |i, j| match (i, j) {
            _ if i == j => 10,
            (12, 9) => late,
            (12, 0) => 1,
            _ if j == i + 1 => {
                if i < 9 {
                    9
                } else {
                    30
                }
            }
            _ => 0,
        });
        let files = cut(folder.path(), "check p", &input, 5, "json");
        assert!(files.iter().all(|file| !fs::read_to_string(file).unwrap().contains("holds")));
        let (merged, whole) = (merge(&files, ""), pm("check p", &input));
        assert_eq!((merged.code, &merged.stdout), (code, &whole.stdout));
        assert_eq!(whole.json()["method"], "all-minors");
    }
    pm("check pd --shard 1/2", "[[1]]").assert_refused("only the classes p and p0");
    pm("check p --shard 1/2", "[1,2,3]").assert_refused("list of minors");
}

#[test]
fn merge_names_every_shard_that_must_run_again() {
    for extension in ["json", "npy"] {
        let folder = tempfile::tempdir().unwrap();
        let mut files = cut(folder.path(), "minors", &wavy(6), 8, extension);
        files.reverse();
        pm(&format!("matrix {}", files[0]), "").assert_refused("pm merge");
        let whole = fs::read(&files[1]).unwrap();
        for len in [0, 20, whole.len() / 2, whole.len() - 3] {
            fs::write(&files[1], &whole[..len]).unwrap();
            merge(&files, "").assert_refused(&format!("2.{extension}: it is cut short"));
        }
        pm(&format!("minors --shard 3/8 -o {}", files[2]), &wavy(6).replacen('8', "7", 1));
        pm(&format!("minors --log --shard 4/8 -o {}", files[3]), &wavy(6));
        pm(&format!("minors --shard 5/9 -o {}", files[4]), &wavy(6));
        files[6] = files[7].clone();
        let run = merge(&files, "");
        for words in [
            "3/8 of another job",
            "4/8 of another job",
            "5/9 of another job",
            "8/8 is repeated",
            "8 shards: 2-5,7",
        ] {
            run.assert_refused(words);
        }
        merge(&files, &format!("-o {}", files[0])).assert_refused("among the shards");
    }
}

/// Shards of format version 1, which every release must open.
#[test]
fn stored_shards_merge() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/shards-1");
    let files = |name: &str| {
        [1, 2].map(|part| folder.join(name.replace('K', &part.to_string())).display().to_string())
    };
    assert_eq!(merge(&files("list-K.json"), "").json()["minors"], serde_json::json!([1, 4, -2]));
    assert_eq!(merge(&files("summary-K.json"), "").json()["orders"][0]["sum"], 5.0);
    assert_eq!(merge(&files("check-K.json"), "").json()["witness"]["value"], -2);
    let out = tempfile::tempdir().unwrap();
    let merged = out.path().join("merged.npy");
    assert_eq!(merge(&files("list-K.npy"), &format!("-o {}", merged.display())).code, 0);
    assert!(fs::read(merged).unwrap().ends_with([1.0, 4.0, -2.0].map(f64::to_le_bytes).as_flattened()));

    let later = out.path().join("later.json");
    fs::write(
        &later,
        fs::read_to_string(&files("list-K.json")[0]).unwrap().replace("\"version\": 1", "\"version\": 2"),
    )
    .unwrap();
    merge(&[later.display().to_string()], "").assert_refused("version 2");
}

#[test]
fn auto_reads_each_launcher() {
    let folder = tempfile::tempdir().unwrap();
    let run = |variables: &[(&str, &str)], name: &str| {
        let mut command = assert_cmd::cargo_bin_cmd!("pm");
        command.env_clear().envs(variables.iter().copied()).current_dir(folder.path()).write_stdin("[[1]]");
        command.args(["minors", "--shard", "auto", "-o", name]).output().unwrap().status.code()
    };
    let slurm = [("SLURM_PROCID", "0"), ("SLURM_STEP_NUM_TASKS", "9")];
    let launchers = [
        (slurm, 1),
        ([("PMI_RANK", "1"), ("PMI_SIZE", "9")], 2),
        ([("OMPI_COMM_WORLD_RANK", "8"), ("OMPI_COMM_WORLD_SIZE", "9")], 9),
    ];
    for (variables, part) in launchers {
        assert_eq!(run(&[slurm, variables].concat(), "{shard}.json"), Some(0));
        assert!(
            fs::read_to_string(folder.path().join(format!("{part}.json")))
                .unwrap()
                .contains(&format!("shard {part}/9"))
        );
    }
    assert_eq!(run(&slurm, "same.json"), Some(2));
    // A batch script has these, though no srun started it.
    assert_eq!(run(&[("SLURM_PROCID", "0"), ("SLURM_NTASKS", "4")], "{shard}.json"), Some(2));
    assert_eq!(run(&[("PMI_RANK", "9"), ("PMI_SIZE", "9")], "{shard}.json"), Some(2));
    let stale = [("PMI_RANK", "0"), ("PMI_SIZE", "1")];
    assert_eq!(run(&[slurm, stale].concat(), "{shard}.json"), Some(2));
    let array = [("SLURM_PROCID", "0"), ("SLURM_STEP_NUM_TASKS", "1"), ("SLURM_ARRAY_TASK_ID", "3")];
    assert_eq!(run(&array, "{shard}.json"), Some(2));
    // mpirun has started its daemons through srun, and more tasks than there are daemons.
    let mpirun =
        [("OMPI_COMM_WORLD_RANK", "20"), ("OMPI_COMM_WORLD_SIZE", "36"), ("OMPI_COMM_WORLD_LOCAL_RANK", "0")];
    assert_eq!(run(&[&slurm[..], &mpirun].concat(), "{shard}.json"), Some(0));
    assert!(folder.path().join("21.json").exists());
    assert_eq!(run(&[&slurm[..], &mpirun[..2]].concat(), "{shard}.json"), Some(2));
    pm("minors --shard 0/2", "[[1]]").assert_refused("K from 1 to N");
    pm("minors --shard 1/2 --format csv", "[[1]]").assert_refused("a shard is JSON");
    pm("minors -o {shard}.json", "[[1]]").assert_refused("no --shard");
}
