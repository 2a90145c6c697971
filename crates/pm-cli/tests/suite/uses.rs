use serde_json::{Value, json};

use crate::{pm, pm_with};

const L: &str = r#"{"matrix": [[2,1],[1,2]], "kernel": "likelihood", "labels": ["tea", "oat milk"]}"#;
const SAMPLES: &str = "x,y,z\n1,2,0\n2,1,1\n3,6,1\n0,1,5\n4,4,4\n";

#[track_caller]
fn assert_near(found: &Value, expected: &[f64]) {
    let found: Vec<f64> = found.as_array().map_or_else(
        || vec![found.as_f64().unwrap()],
        |list| list.iter().map(|value| value.as_f64().unwrap()).collect(),
    );
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12),
        "{found:?}"
    );
}

#[test]
fn both_kernels_give_the_same_chances() {
    for kernel in [L, &pm("dpp convert --to marginal", L).stdout] {
        let (plain, log, mode) = (
            pm("dpp probabilities", kernel).json(),
            pm("dpp probabilities --log", kernel).json(),
            pm("dpp mode", kernel).json(),
        );
        assert_near(&plain["empty"], &[0.125]);
        assert_near(&plain["probabilities"], &[0.25, 0.25, 0.375]);
        assert_near(&log["log_probabilities"], &[0.25, 0.25, 0.375].map(f64::ln));
        assert_near(&mode["probability"], &[0.375]);
        assert_eq!((&mode["subset"], &mode["names"]), (&json!([1, 2]), &json!(["tea", "oat milk"])));
    }
}

#[test]
fn samples_are_learnt_from_in_every_format() {
    let learnt = ["json", "csv", "text"].map(|format| {
        let samples = pm(&format!("dpp sample --count 400 --seed 3 --format {format}"), L);
        pm("dpp learn --refine --holdout 0.25", &samples.stdout).json()
    });
    assert!(learnt[0] == learnt[1] && learnt[1] == learnt[2]);
    assert_eq!(
        (&learnt[0]["labels"], &learnt[0]["log_likelihood"]["holdout"]["count"]),
        (&json!(["oat milk", "tea"]), &json!(100))
    );
    assert_ne!(pm("dpp sample --count 40 --seed 3", L).stdout, pm("dpp sample --count 40", L).stdout);
}

#[test]
fn other_commands_accept_what_learn_prints() {
    for (format, flag) in [("json", ""), ("csv", "--kernel marginal"), ("text", "--kernel marginal")] {
        let kernel = pm(&format!("dpp learn --format {format}"), "1,3\n2\n3\n1\n2,3\n").stdout;
        let own = ["dpp convert --to likelihood", "dpp sample --size 2", "dpp probabilities", "dpp mode"]
            .map(|command| format!("{command} {flag}"));
        for command in own.iter().map(String::as_str).chain([
            "minors",
            "check pd",
            "canonical",
            "entropy",
            "inertia --numeric",
        ]) {
            let run = pm(command, &kernel);
            assert_eq!(run.code, 0, "{format} {command}: {}", run.stderr);
        }
    }
}

#[test]
fn an_impossible_basket_scores_minus_infinity() {
    let folder = tempfile::tempdir().unwrap();
    let kernel = folder.path().join("k.csv");
    std::fs::write(&kernel, "0.5,0.5\n0.5,0.5").unwrap();
    let score =
        |baskets: &str| pm_with(&["dpp", "score", kernel.to_str().unwrap(), "--kernel", "marginal"], baskets);
    let result = score("1\n1,2\n").json();
    assert_near(&result["baskets"][0], &[0.5_f64.ln()]);
    assert!(result["baskets"][1] == "-inf" && result["log_likelihood"]["model"] == "-inf");
    score("1\n2,3\n").assert_refused("line 2, column 2");
    assert_eq!(pm("dpp probabilities --log --kernel marginal", "[[1]]").json()["log_empty"], "-inf");
}

#[test]
fn a_kernel_must_state_its_kind_and_fit_it() {
    pm("dpp mode", "[[0.5]]").assert_refused("--kernel");
    pm("dpp mode --kernel marginal", L).assert_refused("contradicts");
    pm("dpp mode --kernel marginal", "[[0.5,0],[0,2]]").assert_refused("{2} has the eigenvalue 2");
    pm("dpp convert --kernel marginal --to likelihood", "[[1]]").assert_refused("eigenvalue 1");
    pm("dpp sample --size 3", L).assert_refused("0 to 2 items");
}

#[test]
fn entropies_lead_back_to_the_covariance_in_every_format() {
    for flags in ["", "--format csv", "--format text", "--max-order 3"] {
        let back = pm("entropy --inverse", &pm(&format!("entropy --samples {flags}"), SAMPLES).stdout);
        assert_eq!((back.code, &back.json()["holds"]), (0, &json!(true)));
        assert_near(&back.json()["matrix"][0], &[2.5, 2.5, 0.25]);
    }
    let mut changed = pm("entropy --samples", SAMPLES).json();
    changed["entropies"][6] = (changed["entropies"][6].as_f64().unwrap() - 0.01).into();
    let back = pm("entropy --inverse", &changed.to_string());
    assert_eq!((back.code, &back.json()["witness"]["subset"]), (1, &json!([1, 2, 3])));
    assert_near(&back.json()["witness"]["implied"], &[changed["entropies"][6].as_f64().unwrap() + 0.01]);
    assert_eq!(pm("entropy --inverse --time-limit 0", "[1, 1, 2]").json().get("holds"), Some(&Value::Null));
    assert_eq!(pm("entropy --inverse", "[0, 1, 1, 2]").json()["n"], 2);
}

#[test]
fn the_summary_names_the_most_informative_variables() {
    let summary = pm("entropy --samples --summary", SAMPLES).json();
    assert_eq!((&summary["count"], &summary["orders"][0]["min"]["names"]), (&json!(7), &json!(["x"])));
}

#[test]
fn what_is_no_covariance_is_refused_with_its_place() {
    pm("entropy", "a,b,c\n1,1,0\n1,1,1\n0,1,1").assert_refused("(a, b, c)");
    pm("entropy", SAMPLES).assert_refused("--samples");
    pm("entropy --inverse", r#"{"minors": [1]}"#).assert_refused("`entropies`");
}

#[test]
fn pictures_carry_their_labels() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.svg");
    for (command, input, label) in [
        (&["dpp", "learn"][..], "a<b,c\nc", ">a&lt;b<"),
        (&["dpp", "mode"], L, ">oat milk<"),
        (&["entropy", "--samples"], SAMPLES, ">z<"),
    ] {
        assert_eq!(pm_with(&[command, &["--svg", path.to_str().unwrap()]].concat(), input).code, 0);
        assert!(std::fs::read_to_string(&path).unwrap().contains(label));
    }
}
