//! Every label that is written reads back, and none is a formula.

use ndarray::Array2;
use pm_io::read::{Document, Options};
use pm_io::write::{Format, Listing, Rows, report};
use proptest::prelude::*;
use serde_json::json;

const AWKWARD: [&str; 36] = [
    "# of rooms",
    "% fat",
    "//x",
    "a;b",
    "1/2",
    "x;=1+1",
    "=1+1",
    "'=x",
    "-",
    "+",
    "@a",
    "a,b",
    "\"q\"",
    "it's",
    "7",
    "0",
    "1",
    "1.5",
    "2nd",
    "NA",
    "i",
    "...",
    "subset",
    "minor",
    "sep=;",
    "[1]",
    "{a}",
    "(1,2) 3",
    "A = [",
    "[1,]",
    "x",
    "oat milk",
    "größe",
    "```",
    "a|b",
    "matrix:",
];

fn written(labels: &[&str], rows: usize, format: Format) -> (Array2<f64>, Vec<u8>) {
    let a = Array2::from_shape_fn((rows, labels.len()), |(i, j)| (3 * i + j) as f64 + 0.5);
    let mut out = Vec::new();
    report(&mut out, format, &json!({"matrix": Rows::of(&a), "labels": labels})).unwrap();
    (a, out)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn awkward_labels_read_back(labels in prop::collection::vec(prop::sample::select(&AWKWARD[..]), 1..5), extra_rows in 0..2_usize) {
        for format in [Format::Csv, Format::Json, Format::Text] {
            let (a, bytes) = written(&labels, labels.len() + extra_rows, format);
            let document = Document::from_bytes("labels", bytes, Options::default())?;
            let read = if extra_rows == 0 { document.square_matrix()? } else { document.matrix()? };
            prop_assert_eq!(read.real()?, a);
            prop_assert!(format == Format::Text || read.labels.as_deref().is_some_and(|read| read == labels), "{:?}", read.labels);
        }
    }
}

#[test]
fn labels_above_a_list_in_text_are_not_read_as_minors() {
    for label in AWKWARD {
        let listing = Listing::new(Format::Text, 2, &pm_types::Selection::all()).unwrap();
        let mut out = Vec::new();
        listing.begin(&mut out, &json!({"n": 2, "labels": [label, "2"], "notes": ["rows 1, 2"]})).unwrap();
        listing.begin_pass(&mut out, 0).unwrap();
        listing.encode(0, 0, &[1.5, 4.5, -2.5], &mut out).unwrap();
        listing.end(&mut out).unwrap();
        let read = Document::from_bytes("list", out, Options::default()).unwrap().minors();
        assert_eq!(read.map(|minors| minors.n()).ok(), Some(2), "{label}");
    }
}

#[test]
fn a_cell_with_a_semicolon_is_quoted() {
    assert!(written(&["x;=1+1"], 1, Format::Csv).1.starts_with(b"\"x;=1+1\"\n"));
    let mut out = Vec::new();
    report(&mut out, Format::Csv, &json!({"names": ["x;=1+1"]})).unwrap();
    assert_eq!(out, b"key,value\nnames,\"x;=1+1\"\n");
}
