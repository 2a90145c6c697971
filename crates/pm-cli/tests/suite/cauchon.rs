//! `pm cauchon`, and `pm check` for the classes that it decides.

use serde_json::{Value, json};

use crate::{pm, pm_with, square};

const WIDE: &str = "[[2,2,2,1],[2,2,2,1],[1,1,1,1]]";

#[test]
fn restoration_undoes_the_reduction() {
    let reduced = pm("cauchon reduce", "2,2,2,1\n2,2,2,1\n1,1,1,1\n");
    assert_eq!(
        (&reduced.json()["matrix"][0], &reduced.json()["is_cauchon"]),
        (&json!([0, 0, 0, 1]), &json!(true))
    );
    assert_eq!(pm("cauchon restore", &reduced.stdout).json()["matrix"], WIDE.parse::<Value>().unwrap());
    assert_eq!(pm("cauchon reduce", "[[0,1],[1,0]]").json()["is_cauchon"], false);
}

#[test]
fn a_diagram_is_printed_drawn_and_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("diagram.svg");
    let run = pm_with(&["cauchon", "diagram", "--at", "2,3", "--svg", path.to_str().unwrap()], WIDE);
    assert_eq!(run.json()["diagram"], json!(["###.", "##..", "...."]));
    assert_eq!(
        (&run.json()["sequence"], &run.json()["minor"]["value"]),
        (&json!([[2, 3], [3, 4]]), &json!(1))
    );
    assert_eq!(std::fs::read_to_string(path).unwrap().matches("<circle").count(), 2);
    for input in [&run.stdout, "###.\r\n##..\r\n....\r\n"] {
        let random = pm("cauchon random 3 4 --diagram - --seed 5", input).stdout;
        assert_eq!(pm("cauchon diagram", &random).json()["diagram"], run.json()["diagram"]);
        assert_eq!(pm("check tn", &random).code, 0);
    }
    assert_eq!(pm("check tp", &pm("cauchon random 5 3 --positive", "").stdout).code, 0);
    assert_eq!(pm("cauchon count 2 2 --list", "").json()["diagrams"].as_array().unwrap().len(), 14);
}

#[test]
fn ranks_are_exact_for_the_numbers_as_typed() {
    assert_eq!(pm("cauchon rank", "[[0.1,0.3],[0.2,0.6]]").json()["rank"], 1);
    assert_eq!(pm("cauchon rank", ",0,1,2\n0,1,2,3\n1,2,4,6\n").json()["rank"], 1);
    let swap = pm("cauchon rank", "[[0,1],[1,0]]").json();
    assert_eq!((&swap["rank"], &swap["method"]), (&json!(2), &json!("elimination")));
    for (range, independent) in
        [("--rows 1-2", false), ("--rows 2-3", true), ("--cols 2-3", false), ("--cols 4", true)]
    {
        let run = pm(&format!("cauchon rank {range}"), WIDE);
        assert_eq!((run.code, &run.json()["independent"]), (0, &json!(independent)));
    }
}

#[test]
fn factors_multiply_back_from_either_form() {
    let a = "[[2,1,4],[6,5,13],[3,7,1]]";
    let mut result = pm("cauchon factor", a).json();
    let as_table = pm("cauchon factor --format csv", a).stdout;
    let both = result.to_string();
    result.as_object_mut().unwrap().remove("bd");
    for input in [both, result.to_string(), as_table] {
        assert_eq!(pm("cauchon expand", &input).json()["matrix"], a.parse::<Value>().unwrap());
    }
    let none = pm("cauchon factor", "[[0,1],[0,0]]");
    assert_eq!(
        (none.code, &none.json()["witness"]["later"]),
        (1, &json!({"rows": [1], "cols": [2], "rank": 1}))
    );
}

#[test]
fn the_classes_have_witnesses() {
    assert_eq!(pm("check oscillatory", &square(12, |i, j| format!("1/{}", i + j + 1))).code, 0);
    assert_eq!(pm("check tn", "[[1,2],[2,4]]").code, 0);
    let strict = pm("check tp", "[[1,2],[2,4]]");
    assert_eq!(
        (strict.code, &strict.json()["witness"]),
        (1, &json!({"rows": [1, 2], "cols": [1, 2], "value": 0}))
    );
    let rounded = "[[0.3333333333333333,1],[1,3]]";
    assert!(
        pm("check tn", rounded).stdout.contains("rounding") && pm("check tn --tol 1e-12", rounded).code == 0
    );
}

#[test]
fn bad_input_is_refused() {
    pm("check tn", r#"[[1,"2i"]]"#).assert_refused("row 1, column 2 is complex");
    pm("check oscillatory", WIDE).assert_refused("square");
    pm("cauchon factor", WIDE).assert_refused("square");
    pm("cauchon rank --rows 2-4", WIDE).assert_refused("3 rows");
    pm("cauchon rank", "0,1,2\n4,5,6\n").assert_refused("--header");
    pm("cauchon rank", ",2\n2,-2\n1,1\n3,4\n").assert_refused("line 1, column 1");
    pm("cauchon rank", "a,b,c\n1,2,\n3,4,\n").assert_refused("3 names");
    pm("cauchon rank", "name,2019,2020\nA,1,2\nB,2,4\n").assert_refused("--header");
    pm("check tn", "0,1\n1,1\n1,2\n").assert_refused("--header");
    pm("check tn", "x,y,z\n1,1,1\n2,1,1\n").assert_refused("--row-names");
    pm("cauchon diagram --at 4,1", WIDE).assert_refused("(4,1)");
    pm("cauchon random 2 2 --diagram -", "..\n.#\n").assert_refused("(2,2)");
    pm("cauchon random 2 2 --diagram -", "..\n.x\n").assert_refused("line 2");
    pm("cauchon random 1000000 1000000", "").assert_refused("limit");
}
