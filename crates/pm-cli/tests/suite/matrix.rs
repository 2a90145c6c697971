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
