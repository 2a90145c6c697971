//! A serialized result, from which every format is written.

use std::io;

use serde_json::{Map, Value};

/// The keys and values of an object, in the order of its fields.
pub(super) type Members = Map<String, Value>;

pub(super) fn of(report: &Value) -> io::Result<&Members> {
    report.as_object().ok_or_else(|| io::Error::other("a result must be an object"))
}

/// The matrix that CSV and NPY hold, if the result has one.
pub(super) fn main_matrix(members: &Members) -> Option<&Value> {
    members.get("matrix").or(members.get("bd"))
}

/// Whether the value is a complex number, which serializes as an object but is laid out as a scalar.
pub(super) fn is_complex(value: &Value) -> bool {
    value
        .as_object()
        .is_some_and(|members| members.len() == 2 && members.contains_key("re") && members.contains_key("im"))
}
