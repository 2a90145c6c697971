//! `pm hadamard` and `pm check hadamard`.

use serde_json::json;

use crate::{pm, pm_with};

fn built(n: usize) -> String {
    pm(&format!("hadamard build {n}"), "").stdout
}

#[test]
fn each_order_has_its_status() {
    for (n, status, code) in [(52, "built", 0), (6, "impossible", 1), (92, "not-found", 3)] {
        let run = pm(&format!("hadamard build {n}"), "");
        assert_eq!((run.code, &run.json()["status"]), (code, &json!(status)));
    }
    assert_eq!(pm("check hadamard", &built(52)).code, 0);
}

#[test]
fn every_way_to_print_a_matrix_is_read() {
    let forms = [
        "-+++\r\n+-++\r\n++-+\r\n+++-\r\nHad.4, from pages 53-56\r\n1998\r\n",
        "A title\n1000\n0100\n0010\n0001\nOrder 4 = 2^2\n",
        "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n",
        "- + + +\n+ - + +\n+ + - +\n+ + + -\n",
        " -1  1  1  1\n  1 -1  1  1\n  1  1 -1  1\n  1  1  1 -1\nThe caption\n",
    ];
    for form in forms {
        assert_eq!(
            pm("hadamard normalize", form).json()["matrix"],
            json!([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]]),
            "{form}"
        );
    }
}

#[test]
fn a_flaw_is_the_witness() {
    let flipped = pm("check hadamard", "++++\n+-+-\n++--\n+---\n");
    assert_eq!(
        (flipped.code, &flipped.json()["witness"]["rows"], &flipped.json()["witness"]["product"]),
        (1, &json!([1, 4]), &json!(-2))
    );
    assert_eq!(pm("check hadamard", "[[1,1],[1,0]]").json()["witness"]["value"], 0);
}

#[test]
fn values_corners_and_spectra() {
    assert_eq!(pm("hadamard values --drop 4", "").json()["coefficients"], json!([0, 8, 16]));
    let values = pm("hadamard values --drop 4 --order 16", "").json();
    assert_eq!(values["values"], json!([0, 524_288, 1_048_576]));
    let corner = pm("hadamard corner --order 16", &values["corners"][2].to_string()).json();
    assert_eq!((&corner["feasible"], &corner["value"]), (&json!(true), &json!(1_048_576)));
    assert_eq!(pm("hadamard corner --order 8", "+++\n+++\n+++\n").json()["feasible"], false);

    let file = tempfile::NamedTempFile::new().unwrap();
    let run =
        pm_with(&["hadamard", "spectrum", "--size", "2", "--svg", file.path().to_str().unwrap()], &built(4));
    assert_eq!(
        run.json()["spectrum"],
        json!([{"size": 2, "values": [{"value": 0, "count": 12}, {"value": 2, "count": 24}]}])
    );
    assert!(std::fs::read_to_string(file).unwrap().contains("<title>2: 24</title>"));
    assert_eq!(pm("hadamard spectrum --format csv", &built(2)).stdout, "size,value,count\n1,1,4\n2,2,1\n");
}

#[test]
fn a_stopped_search_resumes_from_its_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let (path, twelve) = (folder.path().join("search.json"), built(12));
    let search = |limit: &str, input: &str| {
        pm_with(
            &["hadamard", "pivots", "--all", "--time-limit", limit, "--checkpoint", path.to_str().unwrap()],
            input,
        )
    };
    let stopped = search("0", &twelve);
    assert_eq!(
        (stopped.code, &stopped.json()["complete"], &stopped.json()["count"]),
        (3, &json!(false), &json!(1))
    );
    let done = search("600", &twelve).json();
    assert_eq!((&done["complete"], &done["growth"]), (&json!(true), &json!(12)));
    assert_eq!(done["patterns"][0]["pivots"], pm("hadamard pivots", &twelve).json()["pivots"]);
    assert_eq!(search("0", &twelve).json(), done);

    let saved = std::fs::read_to_string(&path).unwrap();
    let respelt =
        folder.path().join(".").join("..").join(folder.path().file_name().unwrap()).join("search.json");
    pm_with(
        &[
            "hadamard",
            "pivots",
            "--all",
            "--checkpoint",
            path.to_str().unwrap(),
            "-o",
            respelt.to_str().unwrap(),
        ],
        &twelve,
    )
    .assert_refused("its own");
    search("600", &built(8)).assert_refused("other matrices");
    for (damaged, words) in [
        (saved[..saved.len() / 2].to_owned(), "not a complete"),
        (saved.replace(":1,", ":9,"), "version is 9"),
    ] {
        std::fs::write(&path, &damaged).unwrap();
        search("600", &twelve).assert_refused(words);
        assert_eq!(std::fs::read_to_string(&path).unwrap(), damaged);
    }
}

#[test]
fn a_checkpoint_of_version_one_opens() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let saved = r#"{"format":"pm-pivots-checkpoint","version":1,"matrices":[["++++","+-+-","++--","+--+"]],"count":1,"runs":[[1,[3],[4]]]}"#;
    std::fs::write(&file, saved).unwrap();
    let found =
        pm_with(&["hadamard", "pivots", "--all", "--checkpoint", file.path().to_str().unwrap()], &built(4))
            .json();
    assert_eq!(
        (&found["patterns"][0]["pivots"], &found["patterns"][0]["rows"][0]),
        (&json!([1, 2, 2, 4]), &json!(3))
    );
}

#[test]
fn bad_input_is_refused() {
    pm("check hadamard", "1 1\n1 -1\nNaN NaN\n").assert_refused("finite");
    pm("hadamard build 0", "").assert_refused("from 1 to 10000");
    pm("hadamard values --drop 9", "").assert_refused("from 1 to 8");
    pm("hadamard values --drop 2 --order 10", "").assert_refused("multiple of 4");
    pm("hadamard spectrum --size 13", &built(12)).assert_refused("from 1 to 12");
    pm("hadamard spectrum", &built(28)).assert_refused("days");
    pm("hadamard pivots --all", &built(32)).assert_refused("days");
    pm("hadamard pivots", "++\n++\n").assert_refused("rows 1 and 2");
    pm("check hadamard", "See another file.\n").assert_refused("no rows");
    pm("check hadamard", "The first rows\n0000\n0101\nand so on\n").assert_refused("2×4");
    pm("check hadamard", "++++\n+-x-\n++--\n+--+\n").assert_refused("line 2");
}
