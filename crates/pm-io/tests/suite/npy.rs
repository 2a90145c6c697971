//! NPY files: those that NumPy wrote with `tests/numpy/make.py`, other spellings of the header, and damaged
//! ones.

use ndarray::{Array2, Array3, array};
use pm_io::read::{Document, Error, Options, Typed, TypedMatrix};
use pm_io::write::{Format, Listing, Rows, report};
use pm_types::{Complex64, Selection};
use serde_json::json;

fn from_numpy(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/numpy/{name}.npy", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn document(bytes: impl Into<Vec<u8>>) -> Document {
    Document::from_bytes("input", bytes.into(), Options::default()).unwrap()
}

fn matrix(bytes: impl Into<Vec<u8>>) -> Result<TypedMatrix, Error> {
    document(bytes).matrix()?.typed(None)
}

fn with_header(text: &str, data: &[u8]) -> Vec<u8> {
    [b"\x93NUMPY\x01\x00", &(text.len() as u16).to_le_bytes()[..], text.as_bytes(), data].concat()
}

fn npy(dtype: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    with_header(&format!("{{'descr': {dtype}, 'fortran_order': False, 'shape': {shape}, }}\n"), data)
}

#[test]
fn numpy_files_are_read_in_every_type_order_and_version() {
    let cases = [
        ("b1", "[[1, 0, 1], [1, 1, 0]]"),
        ("u1 u2 u4 u8", "[[1, 2, 3], [4, 5, 6]]"),
        ("i1 i2 i4 i8", "[[1, -2, 3], [4, 5, -6]]"),
        ("f2 f4 f8", "[[0.25, -0.5, 0.75], [1, 1.25, -1.5]]"),
        ("c8 c16", "[0.25+2i, -0.5+2i, 0.75+2i; 1+2i, 1.25+2i, -1.5+2i]"),
        ("list", "[[1, 4, -2.5]]"),
        ("scalar", "[[2.5]]"),
    ];
    for (names, text) in cases {
        for name in names.split(' ') {
            assert_eq!(matrix(from_numpy(name)), Ok(matrix(text).unwrap()), "{name}");
        }
    }
}

#[test]
fn a_stack_is_read_in_either_order_of_axes_and_of_bytes() {
    let expected = Array3::from_shape_fn((3, 2, 2), |(index, i, j)| (4 * index + 2 * i + j) as f64 - 2.25);
    for name in ["stack", "stack-fortran"] {
        let stack = document(from_numpy(name)).stack(None).unwrap().unwrap();
        assert_eq!(stack.typed(), Typed::Real(expected.view()), "{name}");
    }
    assert!(document(from_numpy("f8")).stack(None).unwrap().is_none());
}

#[test]
fn floats_are_read_at_any_alignment_and_checked_to_the_last() {
    let mut floats = Vec::from_iter((0..2500).map(|index| f64::from(index) + 0.5));
    let file = |padding: usize, floats: &[f64]| {
        let header =
            format!("{{'descr': '<f8', 'fortran_order': False, 'shape': (50, 50)}}{:padding$}\n", "");
        with_header(&header, &Vec::from_iter(floats.iter().flat_map(|float| float.to_le_bytes())))
    };
    let expected = Array2::from_shape_vec((50, 50), floats.clone()).unwrap();
    for padding in 0..8 {
        assert_eq!(matrix(file(padding, &floats)), Ok(Typed::Real(expected.clone())));
    }
    floats[2498] = f64::NEG_INFINITY;
    let message = matrix(file(0, &floats)).unwrap_err().to_string();
    assert!(message.contains("row 50, column 49 is NaN or infinite"), "{message}");
}

#[test]
fn large_values_keep_their_type() {
    assert_eq!(matrix(npy("'<u8'", "(1, 1)", &[255; 8])), matrix("[[18446744073709551615]]"));
    let minors = |bytes: Vec<u8>| document(bytes).minors().unwrap().typed(None);
    let as_json = r#"{"minors": [1e20], "arithmetic": "float"}"#;
    assert_eq!(minors(npy("'<f8'", "(1,)", &1e20_f64.to_le_bytes())), minors(as_json.into()));
}

#[test]
fn written_files_agree_with_those_of_numpy() {
    let listing = Listing::new(Format::Npy, 2, &Selection::all()).unwrap();
    let mut out = Vec::new();
    listing.begin(&mut out, &json!({})).unwrap();
    listing.encode(0, 0, &[1.0, 4.0, -2.5], &mut out).unwrap();
    assert_eq!(out, from_numpy("list"));

    // Our header of a matrix has one more comma than NumPy's.
    let real = array![[0.25, -0.5, 0.75], [1.0, 1.25, -1.5]];
    for (name, rows) in [("f8", Rows::of(&real)), ("c16", Rows::of(&real.mapv(|re| Complex64::new(re, 2.0))))]
    {
        let mut out = Vec::new();
        report(&mut out, Format::Npy, &json!({"matrix": rows})).unwrap();
        let header = format!("{{'descr': '<{name}', 'fortran_order': False, 'shape': (2, 3,), }}");
        assert_eq!(out, with_header(&format!("{header:117}\n"), &from_numpy(name)[128..]));
    }
}

#[test]
fn a_header_may_have_any_quotes_spacing_and_order_of_keys() {
    for header in [
        "{\"descr\":\"|i1\",\"fortran_order\":True,\"shape\":(2,2)}\n",
        " { 'shape' : ( 2 ,\t2 , ) , 'fortran_order' : True , 'descr' : '=i1' , }  \n",
    ] {
        assert_eq!(matrix(with_header(header, &[1, 3, 2, 4])), matrix("[[1, 2], [3, 4]]"), "{header}");
    }
}

#[test]
fn bad_files_are_refused_with_their_cause() {
    let cases = [
        (from_numpy("records"), "records"),
        (npy(&"[".repeat(5000), "(1,)", &[]), "records"),
        (npy("'|O'", "(1, 1)", &[]), "the type `'|O'`"),
        (npy("'<é8'", "(1, 1)", &[]), "the type"),
        (npy("'<f8'", "(1, 1)", &f64::NAN.to_le_bytes()), "NaN"),
        (npy("'<f8'", "(2, 2)", &[0; 24]), "32 bytes"),
        (npy("'<f8'", "(10000, 10000)", &[]), "800000000 bytes"),
        (npy("'<f8'", "(1000000000000, 1000000000000)", &[]), "limit"),
        (npy("'<f8'", "(0, 1000000000000)", &[]), "limit"),
        (npy("'<f8'", "(99999999999999999999999,)", &[]), "length of an axis"),
        (npy("'<f8'", "(-1,)", &[]), "length of an axis"),
        (npy("'<f8'", &"(".repeat(5000), &[]), "length of an axis"),
        (npy("'<f8'", "(1)", &[0; 8]), "expected `,`"),
        (npy("'<f8'", "(1, 1, 1)", &[0; 8]), "3 axes"),
        (npy("'<f8'", "(), 'other': 1", &[]), "unknown key `other`"),
        (with_header("{'descr': '<f8', 'shape': ()}\n", &[]), "lacks the key `fortran_order`"),
        (with_header("{'fortran_order': 0}\n", &[]), "`True` or `False`"),
        (with_header("{'descr\n", &[]), "expected a string"),
        (with_header("{}", &[]), "newline"),
        (with_header(&" ".repeat(20_000), &[]), "10,000 bytes"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff{".into(), "10,000 bytes"),
        (b"\x93NUMPY\x04\x00\x00\x00\x00\x00".into(), "version"),
    ];
    for (bytes, words) in cases {
        let message = matrix(bytes).unwrap_err().to_string();
        assert!(message.contains(words), "{words}: {message}");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let file = from_numpy("f8");
    for len in b"\x93NUMPY".len()..file.len() {
        assert!(matrix(&file[..len]).is_err(), "{len}");
    }
}
