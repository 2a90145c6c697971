//! `pm matrix`.

use serde_json::json;

use crate::pm;

#[test]
fn minors_piped_in_give_a_matrix_with_those_minors_and_names() {
    let minors = pm("minors", "a,b,c,d\n-6,3,-9,4\n-6,-5,3,6\n3,-3,6,-7\n1,1,-1,-3");
    let found = pm("matrix", &minors.stdout);
    let result = found.json();
    assert_eq!(
        (found.code, &result["status"], &result["residual"], &result["checked"]),
        (0, &json!("verified"), &json!(0), &json!(15))
    );
    assert_eq!(pm("minors", &found.stdout).json(), minors.json());
}

#[test]
fn real_minors_may_need_a_complex_matrix() {
    let result = pm("matrix", "[1,2,1,3,-22,5,-48]").json();
    assert_eq!((&result["status"], &result["arithmetic"]), (&json!("verified"), &json!("float")));
    assert!(result["matrix"][0][0]["im"].is_number());
    assert_eq!(pm("matrix --exact", "[1,2,1,3,-22,5,-48]").code, 3);
}

#[test]
fn a_failure_of_pm2mat_is_reported_and_gives_no_matrix() {
    let run = pm("matrix --method pm2mat", &pm("minors", "[[-4,-3,-8],[2,3,5],[8,6,7]]").stdout);
    let result = run.json();
    assert_eq!(
        (run.code, &result["status"], &result["warnings"]),
        (3, &json!("not-found"), &json!(["off-diagonal-zero"]))
    );
    assert!(
        result.get("matrix").is_none()
            && result["closest"].is_array()
            && result["residual"].as_f64() > Some(1e-9)
    );
}

#[test]
fn a_wrong_length_is_refused() {
    pm("matrix", "[1,2,3,4,5]").assert_refused("2ⁿ−1");
    pm("matrix", "[[1,2],[3,4]]").assert_refused("pm minors");
}

#[test]
fn the_general_solver_takes_what_pm2mat_cannot() {
    let minors = pm("minors", "[[0,1,0,0],[0,0,1,0],[0,0,0,1],[5,0,0,0]]");
    let found = pm("matrix", &minors.stdout);
    assert_eq!((found.code, &found.json()["method"]), (0, &json!("auto")));
    assert_eq!(pm("minors", &found.stdout).json(), minors.json());
}

#[test]
fn a_contradiction_is_a_no_with_a_witness() {
    let run = pm("matrix", "[-6,-5,48,6,-9,-21,-36,-3,14,9,-94,-25,96,59,1]");
    let witness = json!({"subset": [1, 2, 3, 4], "within": [1, 2, 3, 4], "given": 1, "implied": 6});
    assert_eq!(
        (run.code, &run.json()["status"], &run.json()["witness"]),
        (1, &json!("inconsistent"), &witness)
    );
}

#[test]
fn a_selection_is_solved_or_told_what_it_lacks() {
    let a = "[[2,2,5,1],[2,2,-3,4],[7,3,-1,2],[1,9,4,3]]";
    for method in ["auto", "fpm2mat"] {
        assert_eq!(
            pm(&format!("matrix --method {method}"), &pm("minors --max-order 3", a).stdout).json()["checked"],
            14
        );
    }
    let run = pm("matrix", &pm("minors --max-order 2", a).stdout);
    assert_eq!((run.code, &run.json()["needs"][0]), (3, &json!([1, 2, 3])));
    pm("matrix", r#"{"subsets": [[1], [1]], "minors": [1, 2]}"#).assert_refused("twice");
}

#[test]
fn equivalent_gives_a_similarity_or_a_witness() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.csv");
    std::fs::write(&path, "1,2\n3,4").unwrap();
    let compare = |a: &str| crate::pm_with(&["equivalent", "-", path.to_str().unwrap()], a);
    let (yes, no) = (compare("[[1,1],[6,4]]"), compare("[[1,1],[5,4]]"));
    assert_eq!(
        (yes.code, &yes.json()["diagonal"], &yes.json()["transposed"]),
        (0, &json!([1, 2]), &json!(false))
    );
    assert_eq!((no.code, &no.json()["witness"]), (1, &json!({"subset": [1, 2], "left": -1, "right": -2})));
    compare("[[1]]").assert_refused("different orders");
}
