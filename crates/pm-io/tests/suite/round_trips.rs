//! What is written reads back the same, and no damage to it causes a panic.

use std::io::Write;

use ndarray::Array2;
use pm_io::read::{Arithmetic, Document, MinorList, Options, Typed, TypedMinors};
use pm_io::write::{Destination, Format, Listed, Listing, Rows, report};
use pm_types::{Complex64, Integer, Minors, Rational, SelectedMinors, Selection};
use proptest::prelude::*;
use serde_json::json;

const FORMATS: [Format; 4] = [Format::Json, Format::Csv, Format::Text, Format::Npy];

fn listed<V: Listed>(format: Format, n: usize, selection: &Selection, values: &[V]) -> Vec<u8> {
    let listing = Listing::new(format, n, selection).unwrap();
    let mut out = Vec::new();
    listing.begin(&mut out, &json!({"n": n})).unwrap();
    listing.begin_pass(&mut out, 0).unwrap();
    for (position, values) in (0..).step_by(5).zip(values.chunks(5)) {
        listing.encode(0, position, values, &mut out).unwrap();
    }
    listing.end(&mut out).unwrap();
    out
}

fn read_back(bytes: Vec<u8>, arithmetic: Arithmetic) -> TypedMinors {
    Document::from_bytes("output", bytes, Options::default())
        .unwrap()
        .minors()
        .unwrap()
        .typed(Some(arithmetic))
        .unwrap()
}

fn floats(len: usize) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL | prop::num::f64::ZERO, len)
}

proptest! {
    #[test]
    fn minors_read_back_the_same(values in floats(31), parts in prop::collection::vec((any::<i128>(), 1..=3_i64), 31)) {
        let complex: Vec<Complex64> = values.iter().map(|&re| Complex64::new(re, -1.5)).collect();
        let exact: Vec<Rational> = parts.iter().map(|&(p, q)| Rational::from(Integer::from(p) >> (p & 127) as usize) / Rational::from(q)).collect();
        let (all, pairs) = (Selection::all(), Selection::order(2));
        for format in FORMATS {
            let expected = Typed::Real(MinorList::All(Minors::new(values.clone())?));
            prop_assert_eq!(read_back(listed(format, 5, &all, &values), Arithmetic::Float), expected);
            let expected = Typed::Complex(MinorList::All(Minors::new(complex.clone())?));
            prop_assert_eq!(read_back(listed(format, 5, &all, &complex), Arithmetic::Float), expected);
            // NPY holds neither subsets nor fractions.
            if format == Format::Npy {
                continue;
            }
            let expected = Typed::Exact(MinorList::Selected(SelectedMinors::new(5, pairs.subsets(5)?.zip(exact.clone()))?));
            prop_assert_eq!(read_back(listed(format, 5, &pairs, &exact[..10]), Arithmetic::Exact), expected);
        }
    }

    #[test]
    fn matrices_read_back_the_same(values in floats(9), im in -2.0..2.0_f64) {
        let a = Array2::from_shape_vec((3, 3), values)?.mapv(|re| Complex64::new(re, im));
        let written = |format| {
            let mut out = Vec::new();
            report(&mut out, format, &json!({"matrix": Rows::of(&a), "labels": ["x, \"y\"", "z", "größe"]})).map(|()| out)
        };
        for format in FORMATS {
            let input = Document::from_bytes("output", written(format)?, Options::default())?.square_matrix()?;
            prop_assert_eq!(input.typed(None)?, Typed::Complex(a.clone()));
            if matches!(format, Format::Json | Format::Csv) {
                prop_assert_eq!(input.labels.unwrap(), ["x, \"y\"", "z", "größe"]);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(20_000))]

    #[test]
    fn damaged_files_give_a_result_or_an_error_that_names_them(
        original in prop::sample::select(vec![
            r#"{"matrix": [[1.5, "3/4"], [{"re": 1, "im": -2e3}, "1−2i"]], "labels": ["a", "é"]}"#,
            r#"{"rows": 2, "cols": 2, "entries": [[1, 2, 3]]}"#,
            r#"{"n": 2, "subsets": [[1], [1, 2]], "minors": [1, 2]}"#,
            "Title\n,\"a\",b\na,1.5,-2\nb,3e1,4/7\n",
            "# note\n1,5;2\n3;4\n",
            "%%MatrixMarket matrix coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 1.5 -2\n",
            "index subset minor\n1 {1} 2\n",
            "A = [1 -2i; 3 ...\n 4e1]; % note",
            "array([[1., 2.],\n [3., 4. +1.j]], dtype=complex)",
            "{{1, 2/3}, {3 I, 4.`9*^-3}}",
            "     [,1] [,2]\n[1,]    1    2\n[2,]    3    4\n",
            "+-\n0+\n",
        ].into_iter().map(Vec::from).chain([listed(Format::Npy, 2, &Selection::all(), &[1.0, 4.0, -2.0])]).collect::<Vec<_>>()),
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"019,;. \t\n\"[]{}()-+eij/#\\\x00\xe9\xff"[..]), 0..3), 1..5),
    ) {
        let mut bytes = original;
        for (index, byte, kind) in damage {
            let index = index.index(bytes.len());
            match kind {
                0 => bytes[index] = byte,
                1 => bytes.insert(index, byte),
                _ => drop(bytes.remove(index)),
            }
        }
        let errors = match Document::from_bytes("damaged", bytes, Options::default()) {
            Ok(document) => vec![
                document.square_matrix().and_then(|matrix| matrix.typed(None)).err(),
                document.minors().and_then(|minors| minors.typed(None)).err(),
                document.sign_pattern().and_then(|pattern| pattern.signs()).err(),
                document.sign_matrix().err(),
            ],
            Err(error) => vec![Some(error)],
        };
        prop_assert!(errors.into_iter().flatten().all(|error| error.to_string().starts_with("damaged")));
    }
}

#[test]
fn a_label_is_never_a_formula_in_csv() {
    let mut out = Vec::new();
    report(&mut out, Format::Csv, &json!({"matrix": [[-1]], "labels": ["=1+1"]})).unwrap();
    assert_eq!(out, b"'=1+1\n-1\n");
}

#[test]
fn a_file_is_replaced_only_by_a_finished_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.json");
    std::fs::write(&path, "old").unwrap();
    for (finishes, content) in [(false, "old"), (true, "new")] {
        let mut destination = Destination::open(&path).unwrap();
        destination.write_all(b"new").and_then(|()| destination.flush()).unwrap();
        if finishes {
            destination.finish().unwrap()
        } else {
            drop(destination)
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), content);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
