//! `pm check`.

use serde_json::json;

use crate::{pm, square};

#[test]
fn the_exit_code_is_the_answer_and_a_no_has_a_witness() {
    for class in ["p", "p0", "gkk", "pd", "psd", "m"] {
        let yes = pm(&format!("check {class}"), "[[2,-1],[-1,2]]");
        assert_eq!((yes.code, &yes.json()["holds"], &yes.json()["class"]), (0, &json!(true), &json!(class)));
        let no = pm(&format!("check {class}"), "[[1,-2],[-2,1]]");
        assert_eq!(
            (no.code, &no.json()["witness"]),
            (1, &json!({"rows": [1, 2], "cols": [1, 2], "value": -3}))
        );
    }
}

#[test]
fn decimals_are_read_exactly() {
    let singular = "[[0.1,0.3],[0.3,0.9]]";
    assert_eq!((pm("check psd", singular).code, pm("check pd", singular).code), (0, 1));
    let rounded = "[[0.1,0.3],[0.3,0.8999999999999999]]";
    assert!(pm("check psd", rounded).json()["notes"][0].as_str().unwrap().contains("--tol"));
    assert_eq!(pm("check psd --tol 1e-12", rounded).code, 0);
}

#[test]
fn a_matrix_that_is_not_symmetric_is_not_definite() {
    let run = pm("check pd", "[[2,1],[0,2]]");
    assert!(run.code == 1 && run.json()["witness"]["reason"].as_str().unwrap().contains("(1,2) and (2,1)"));
}

#[test]
fn minors_serve_where_they_decide() {
    let minors = pm("minors", "[[1,1],[-1,1]]").stdout;
    assert_eq!((pm("check p", &minors).code, pm("check gkk", &minors).code), (0, 1));
    pm("check pd", &minors).assert_refused("expected a matrix");
    pm("check p", &pm("minors --order 1", "[[1,1],[-1,1]]").stdout).assert_refused("selection");
}

#[test]
fn a_time_limit_leaves_it_undecided() {
    let run = pm(
        "check p --time-limit 0.2",
        &square(51, |i, j| u8::from(i == j) + 2 * u8::from((i + 1) % 51 == j)),
    );
    assert_eq!((run.code, &run.json()["holds"]), (3, &json!(null)));
}

#[test]
fn a_yes_about_rounded_minors_has_a_note() {
    assert!(pm("check p", "[0.1, 0.4, 3.3e-18]").stdout.contains("rounded"));
    assert!(!pm("check p", "[1, 4, 3]").stdout.contains("rounded"));
}
