//! `pm inertia`, and `pm check` for sign patterns.

use serde_json::json;

use crate::{pm, pm_with};

#[test]
fn every_way_to_type_a_pattern_gives_the_same_inertia() {
    let forms = [
        "-0+\n0-+\n++0\n",
        "- 0 +\r\n0 − +\r\n+ + 0\r\n",
        "x;y;z\n-;0;+\n0;-;+\n+;+;0\n",
        "-2.5,0,1\n0,-,7\n3,+,0\n",
        r#"["-0+", "0-+", "++0"]"#,
        r#"{"matrix": [["-", 0, "+"], [0, "-", "+"], ["+", "+", "0"]]}"#,
        r#"{"rows": 3, "cols": 3, "entries": [[1,1,-1], [2,2,"-"], [1,3,1], [3,1,2], [2,3,1], [3,2,1]]}"#,
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n1 1 -1e-400\n2 2 -1\n3 1 4\n3 2 5\n3 3 0\n",
    ];
    for form in forms {
        let run = pm("inertia", form);
        assert_eq!(
            (run.code, &run.json()["inertia"]),
            (0, &json!({"positive": 1, "negative": 2, "zero": 0})),
            "{form}"
        );
    }
}

#[test]
fn each_witness_has_the_inertia_that_it_claims() {
    let path: String = (1..=60).map(|i| format!("{i} {i}\n{} {i}\n", i + 1)).collect();
    for input in [
        "0+0+\n+0+0\n0+0+\n+0+0\n",
        &format!("%%MatrixMarket matrix coordinate pattern symmetric\n61 61 120\n{path}"),
    ] {
        let run = pm("inertia", input);
        let witnesses = run.json()["witnesses"].as_array().unwrap().clone();
        assert!(run.code == 1 && witnesses[0]["inertia"] != witnesses[1]["inertia"]);
        for witness in witnesses {
            assert_eq!(pm("inertia --numeric", &witness.to_string()).json()["inertia"], witness["inertia"]);
            assert_eq!(witness["matrix"].is_object(), input.starts_with('%'));
        }
    }
}

#[test]
fn a_sparse_matrix_stays_sparse() {
    let run =
        pm("inertia", r#"{"rows": 1000000, "cols": 1000000, "entries": [[1, 1000000, 1], [1000000, 1, 1]]}"#)
            .json();
    assert_eq!((&run["term_rank"], &run["inertia"]["zero"]), (&json!(2), &json!(999_998)));
    pm("inertia", r#"{"rows": 1e12, "cols": 1e12, "entries": []}"#).assert_refused("limit");
}

#[test]
fn the_other_statuses() {
    let assumed = pm("inertia --assume-nonsingular --method paper", "++\n++\n").json();
    assert_eq!((&assumed["status"], &assumed["sequence"]), (&json!("assumed"), &json!([[1], [2]])));
    assert_eq!(pm("inertia --method paper", "0+\n+0\n").json()["sequence"], json!([[1, 2]]));
    assert_eq!(pm("inertia", "00\n00\n").json()["inertia"]["zero"], 2);
    let hurried = pm("inertia --time-limit 0", "++\n++\n");
    assert_eq!((hurried.code, &hurried.json()["attainable"]["positive"]), (3, &json!(2)));
    assert_eq!(pm("inertia --numeric", "[[0.1,0.3],[0.3,0.9]]").json()["inertia"]["zero"], 1);
    assert!(pm("inertia", "[[1,1e-17],[0,-1]]").stdout.contains("up to rounding"));
}

#[test]
fn the_picture_marks_a_matching() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(pm_with(&["inertia", "--svg", file.path().to_str().unwrap()], "0+-\n+00\n-00\n").code, 0);
    assert_eq!(std::fs::read_to_string(file).unwrap().matches("<circle").count(), 2);
}

#[test]
fn the_classes_have_witnesses() {
    let second_example = "+0++\n0+++\n++-0\n++0-\n";
    assert_eq!(pm("check sign-nonsingular", second_example).code, 0);
    let terms = pm("check equisignum", second_example).json()["witness"]["terms"].clone();
    assert_eq!(terms[0]["sign"].as_i64().unwrap() * terms[1]["sign"].as_i64().unwrap(), -1);
    assert_eq!(pm("check equisignum", "++\n-+\n").code, 0);
    assert_eq!(
        pm("check sign-nonsingular", "++\n-+\n").json()["witness"]["entries"],
        json!([[1, 2], [2, 1]])
    );
    assert_eq!(pm("check sign-nonsingular", "+0\n00\n").json()["witness"]["zero_rows"], json!([2]));
}

#[test]
fn bad_input_is_refused() {
    pm("inertia", "++\n-+\n").assert_refused("(1,2) and (2,1)");
    pm("inertia --numeric", "[[1,2],[3,4]]").assert_refused("(1,2) and (2,1)");
    pm("inertia --numeric", "1,-\n-,1\n").assert_refused("line 1, column 2");
    pm("inertia", "++\n+x\n").assert_refused("line 2, column 2");
    pm("inertia", "+++\n++\n").assert_refused("length 2");
    pm("inertia", r#"[["1i"]]"#).assert_refused("complex");
    pm("inertia --assume-nonsingular", "+0\n00\n").assert_refused("term rank is 1");
}
