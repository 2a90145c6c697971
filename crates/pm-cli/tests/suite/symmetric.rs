//! `pm matrix --symmetric`, `pm canonical`, and `pm equivalent` on symmetric matrices.

use serde_json::json;

use crate::pm;

const SQUARE: &str = "[[3,-1,0,1],[-1,3,1,0],[0,1,3,1],[1,0,1,3]]";

#[test]
fn the_minors_give_the_canonical_form() {
    let (minors, form) = (pm("minors", SQUARE).stdout, pm("canonical", SQUARE).json());
    assert_eq!(form["matrix"], json!([[3, 1, 0, 1], [1, 3, 1, 0], [0, 1, 3, -1], [1, 0, -1, 3]]));
    assert_eq!((&form["diagonal"], &form["solutions"]), (&json!([1, -1, -1, 1]), &json!(8)));
    for method in ["auto", "bfs", "cycles", "strongest"] {
        let found = pm(&format!("matrix --symmetric --method {method}"), &minors).json();
        assert_eq!(
            (&found["matrix"], &found["queries"], &found["solutions"]),
            (&form["matrix"], &json!(11), &json!(8))
        );
    }
    let on_a_path = pm("canonical --tree 1-2,2-3,3-4", SQUARE).json();
    assert_eq!(on_a_path["matrix"][0], json!([3, 1, 0, -1]));
    assert_eq!(pm("matrix --symmetric --tree 1-2,2-3,3-4", &minors).json()["matrix"], on_a_path["matrix"]);
}

#[test]
fn each_other_ending_has_its_exit_code() {
    let lacking = pm("matrix --symmetric", &pm("minors --max-order 3", SQUARE).stdout);
    assert_eq!((lacking.code, &lacking.json()["needs"]), (3, &json!([[1, 2, 3, 4]])));
    let lopsided = pm("matrix --symmetric", &pm("minors", "[[1,1,2],[1,1,1],[2,4,1]]").stdout);
    assert_eq!((lopsided.code, &lopsided.json()["witness"]["subset"]), (1, &json!([1, 2, 3])));
    let imaginary = pm("matrix --symmetric", "[1, 1, 5]");
    assert_eq!(imaginary.json()["matrix"][0][1], json!({"re": 0.0, "im": 2.0}));
    assert!(imaginary.code == 0 && imaginary.stdout.contains("negative square"));
}

#[test]
fn symmetric_matrices_are_compared_by_graph_search() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, SQUARE).unwrap();
    let compare = |flag: &str, other: &str| {
        crate::pm_with(&["equivalent", "-", file.path().to_str().unwrap(), flag], other)
    };
    let same = compare("--exact", &pm("canonical", SQUARE).stdout).json();
    assert_eq!((&same["method"], &same["diagonal"]), (&json!("symmetric"), &json!([1, -1, -1, 1])));
    let other = compare("--exact", &SQUARE.replace("-1", "1"));
    assert_eq!(
        (other.code, &other.json()["witness"]),
        (1, &json!({"subset": [1, 2, 3, 4], "left": 45, "right": 49}))
    );
    compare("--symmetric", &SQUARE.replacen("-1", "1", 1)).assert_refused("(1,2) and (2,1)");
}

#[test]
fn bad_input_is_refused() {
    pm("canonical", "[[1,2],[3,4]]").assert_refused("(1,2) and (2,1)");
    pm("canonical --tree 1-3", SQUARE).assert_refused("(1,3)");
    pm("matrix --method bfs", "[1]").assert_refused("--symmetric");
    pm("matrix --symmetric --method pm2mat", "[1]").assert_refused("bfs");
}

#[test]
fn large_float_minors_stay_floats_in_every_format() {
    let a =
        "[[300000001,100000007,100000003],[100000007,400000009,200000011],[100000003,200000011,600000013]]";
    for format in ["json", "csv", "text"] {
        let found =
            pm("matrix --symmetric", &pm(&format!("minors --float --format {format}"), a).stdout).json();
        assert!(found["status"] == "verified" && found["arithmetic"] == "float", "{format}: {found}");
    }
}

#[test]
fn large_minors_with_exponents_are_floats_in_a_bare_list() {
    let found = pm("matrix --symmetric", "[3e16,3e16,8e32,3e16,8e32,8e32,2.0000000000000004e49]").json();
    assert!(found["status"] == "verified" && found["arithmetic"] == "float", "{found}");
}
