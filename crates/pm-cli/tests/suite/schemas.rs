//! Every JSON result that any test sees is checked against `pm schema`.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use boon::{Compiler, SchemaIndex, Schemas};
use serde_json::{Value, json};

use crate::pm;

type Compiled = Arc<(Schemas, SchemaIndex)>;

/// Published schemas leave room for new keys. Here a key that is not described is a fault.
fn closed(schema: &mut Value) {
    let is_one_shape = schema.get("properties").is_some();
    match schema.get_mut("anyOf").and_then(Value::as_array_mut).filter(|_| !is_one_shape) {
        Some(shapes) => shapes.iter_mut().for_each(|shape| shape["unevaluatedProperties"] = false.into()),
        None => schema["unevaluatedProperties"] = false.into(),
    }
}

fn compiled(command: &str) -> Compiled {
    static KNOWN: LazyLock<Mutex<HashMap<String, Compiled>>> = LazyLock::new(Mutex::default);
    if let Some(known) = KNOWN.lock().unwrap().get(command) {
        return known.clone();
    }
    let (mut schema, mut schemas, mut compiler) =
        (pm(&format!("schema {command}"), "").json(), Schemas::new(), Compiler::new());
    closed(&mut schema);
    compiler.add_resource("urn:pm", schema).unwrap();
    let index =
        compiler.compile("urn:pm", &mut schemas).unwrap_or_else(|error| panic!("{command}: {error:#}"));
    KNOWN.lock().unwrap().entry(command.into()).or_insert(Arc::new((schemas, index))).clone()
}

fn fault(arguments: &[&str], result: &Value) -> Option<String> {
    let words = if ["cauchon", "hadamard", "dpp"].contains(&arguments[0]) { 2 } else { 1 };
    let (schemas, index) = &*compiled(&arguments[..words].join(" "));
    schemas.validate(result, *index).err().map(|error| format!("{error:#}"))
}

pub fn check(arguments: &[&str], output: &str) {
    if arguments.first().is_some_and(|&command| command != "schema")
        && output.len() < 200_000
        && let Ok(result @ Value::Object(_)) = serde_json::from_str(output)
    {
        assert_eq!(fault(arguments, &result), None, "pm {arguments:?}\n{output}");
    }
}

#[test]
fn a_schema_refuses_other_results() {
    assert_eq!(fault(&["index"], &json!({"index": 1, "subset": [1], "notes": []})), None);
    for wrong in [
        json!({"index": 1, "notes": []}),
        json!({"index": 1, "subset": [0], "notes": []}),
        json!({"index": 1, "subset": [1], "notes": [], "other": 1}),
    ] {
        assert!(fault(&["index"], &wrong).is_some(), "{wrong}");
    }
    assert!(fault(&["minors"], &pm("entropy", "[[1]]").json()).is_some());
    pm("schema nothing", "").assert_refused("dpp learn");
}

#[test]
fn every_command_with_a_result_has_a_schema() {
    for command in crate::commands()
        .iter()
        .filter(|command| !["", "schema", "completions", "man-pages"].contains(&command.as_str()))
    {
        compiled(command);
    }
}
