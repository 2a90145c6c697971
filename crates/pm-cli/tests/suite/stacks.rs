//! `pm minors` on a stack of matrices.

use std::path::PathBuf;

use serde_json::json;
use tempfile::TempDir;

use crate::{Run, pm_with};

/// An NPY file in a temporary folder.
struct Input {
    folder: TempDir,
}

impl Input {
    fn new(dtype: &str, shape: &str, data: impl IntoIterator<Item = [u8; 8]>) -> Self {
        let header = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': {shape}, }}");
        let mut file = [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat();
        file.extend(data.into_iter().flatten());
        let input = Self { folder: tempfile::tempdir().unwrap() };
        std::fs::write(input.path("stack.npy"), file).unwrap();
        input
    }

    fn floats(shape: &str, entries: &[f64]) -> Self {
        Self::new("<f8", shape, entries.iter().map(|entry| entry.to_le_bytes()))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs `pm`, with each argument that ends in `.npy` as a file in the folder.
    fn pm(&self, arguments: &str) -> Run {
        let resolve = |word: &str| {
            if word.ends_with(".npy") { self.path(word).display().to_string() } else { word.into() }
        };
        let arguments: Vec<String> = arguments.split_whitespace().map(resolve).collect();
        pm_with(&Vec::from_iter(arguments.iter().map(String::as_str)), "")
    }

    fn minors(&self, flags: &str) -> Run {
        self.pm(&format!("minors stack.npy {flags}"))
    }

    /// The floats of the result as NPY, which must have this type and shape.
    #[track_caller]
    fn npy_rows(&self, flags: &str, dtype: &str, shape: &str) -> Vec<f64> {
        let run = self.minors(&format!("-o rows.npy {flags}"));
        assert_eq!(run.code, 0, "{}", run.stderr);
        let file = std::fs::read(self.path("rows.npy")).unwrap();
        let header = String::from_utf8_lossy(&file[10..128]);
        assert_eq!(
            header.trim_end(),
            format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': {shape}, }}")
        );
        file[128..].chunks(8).map(|bytes| f64::from_le_bytes(bytes.try_into().unwrap())).collect()
    }
}

fn two_matrices() -> Input {
    Input::floats("(2, 2, 2)", &[1.0, 2.0, 3.0, 4.0, 0.5, 0.0, 0.0, 0.0])
}

/// Multiples of ¼, so that a small determinant has no rounding error.
fn quarters(count: usize) -> Vec<f64> {
    (0..count).map(|index| ((index * index % 1009 + index / 7) % 17) as f64 / 4.0 - 2.0).collect()
}

/// Laplace's expansion along the first of `rows`, in a matrix of order `n`.
fn determinant(a: &[f64], n: usize, rows: &[usize], cols: &[usize]) -> f64 {
    let Some((row, other_rows)) = rows.split_first() else { return 1.0 };
    let term = |k: usize| {
        let other_cols = [&cols[..k], &cols[k + 1..]].concat();
        (-1_f64).powi(k as i32) * a[row * n + cols[k]] * determinant(a, n, other_rows, &other_cols)
    };
    (0..cols.len()).map(term).sum()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (position, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= 1e-11 * expected.abs().max(1.0),
            "{position}: {found} {expected}"
        );
    }
}

/// Checks the result as NPY, JSON and CSV.
#[track_caller]
fn assert_rows(input: &Input, flags: &str, count: usize, expected: &[f64]) {
    let row_len = expected.len() / count;
    let binary = input.npy_rows(flags, "<f8", &format!("({count}, {row_len},)"));
    assert_close(&binary, expected);
    let rows: Vec<Vec<f64>> = serde_json::from_value(input.minors(flags).json()["minors"].take()).unwrap();
    assert!(rows.iter().eq(binary.chunks(row_len)));
    let csv = input.minors(&format!("--format csv {flags}")).stdout;
    let cells = csv
        .lines()
        .skip(1)
        .map(|line| Vec::from_iter(line.split(',').map(|cell| cell.parse::<f64>().unwrap())));
    assert!(cells.eq((1..).zip(rows).map(|(number, row)| [vec![f64::from(number)], row].concat())));
}

#[test]
fn each_row_agrees_with_laplace_expansion() {
    // There are too many minors for one thread's task, and too many to be held back.
    let (count, n) = (2501, 5);
    let entries = quarters(count * n * n);
    let minors_of = |a: &'_ [f64]| -> Vec<f64> {
        let subsets = (1..1_usize << n).map(|index| Vec::from_iter((0..n).filter(|i| index >> i & 1 == 1)));
        subsets.map(|subset| determinant(a, n, &subset, &subset)).collect()
    };
    let expected: Vec<f64> = entries.chunks(n * n).flat_map(minors_of).collect();
    let input = Input::floats("(2501, 5, 5)", &entries);
    assert_rows(&input, "--threads 1", count, &expected);
    let determinants = Vec::from_iter(expected.chunks(31).map(|row| row[30]));
    assert_rows(&input, "--order 5", count, &determinants);
    assert_close(&input.npy_rows("--method mat2pm", "<f8", "(2501, 31,)"), &expected);
    assert_eq!(input.npy_rows("--exact", "<f8", "(2501, 31,)"), expected);
    assert!(input.minors("--threads 1").stdout == input.minors("--threads 3").stdout);
}

#[test]
fn a_long_row_is_written_in_parts() {
    // The minors of a triangular matrix are the products of its diagonal entries.
    let n = 17;
    let diagonal = |matrix: usize, i: usize| 0.5 + ((i + matrix) % 5) as f64 / 4.0;
    let entry = |matrix, i: usize, j| if i == j { diagonal(matrix, i) } else { f64::from(i < j) };
    let entries = Vec::from_iter((0..2 * n * n).map(|at| entry(at / (n * n), at / n % n, at % n)));
    let minor =
        |matrix, index: usize| (0..n).filter(|i| index >> i & 1 == 1).map(|i| diagonal(matrix, i)).product();
    let expected: Vec<f64> =
        (0..2).flat_map(|matrix| (1..1 << n).map(move |index| minor(matrix, index))).collect();
    assert_rows(&Input::floats("(2, 17, 17)", &entries), "", 2, &expected);
}

#[test]
fn each_format_has_a_row_or_a_table_for_each_matrix() {
    let input = two_matrices();
    let rows = json!([[1.0, 4.0, -2.0], [0.5, 0.0, 0.0]]);
    assert_eq!(
        input.minors("").json(),
        json!({"matrices": 2, "n": 2, "arithmetic": "float", "notes": [], "minors": rows})
    );
    let selected = input.minors("--order 1 --exact").json();
    assert_eq!(
        (&selected["subsets"], &selected["minors"]),
        (&json!([[1], [2]]), &json!([[1, 4], ["1/2", 0]]))
    );
    assert_eq!(
        input.minors("--format csv").stdout,
        "matrix,minor 1,minor 2,minor 1 2\n1,1.0,4.0,-2.0\n2,0.5,0.0,0.0\n"
    );
    assert_eq!(
        input.minors("--format text --order 2").stdout,
        "# matrices: 2\n# n: 2\n# arithmetic: float\nsubset  minor\n# matrix 1\n{1,2}   -2.0\n# matrix 2\n{1,2}   0.0\n"
    );
}

#[test]
fn logarithms_have_two_lists_two_columns_or_a_third_axis() {
    let input = two_matrices();
    let result = input.minors("--log --subset 2").json();
    assert_eq!((&result["signs"], &result["log_abs"]), (&json!([[1], [0]]), &json!([[4_f64.ln()], [null]])));
    assert_eq!(
        input.npy_rows("--log --subset 2", "<f8", "(2, 1, 2,)"),
        [1.0, 4_f64.ln(), 0.0, f64::NEG_INFINITY]
    );
    let csv = input.minors("--log --subset 2 --format csv").stdout;
    assert_eq!(csv, format!("matrix,sign 2,log_abs 2\n1,1,{}\n2,0,-inf\n", 4_f64.ln()));
}

#[test]
fn one_arithmetic_is_chosen_from_all_entries() {
    let large = (1_i64 << 53) + 1;
    let integers = Input::new("<i8", "(2, 1, 1)", [3, large].map(i64::to_le_bytes));
    assert_eq!(integers.minors("").json()["minors"], json!([[3], [large.to_string()]]));
    assert_eq!(integers.minors("--float").json()["minors"], json!([[3.0], [large as f64]]));
    assert_eq!(Input::floats("(2, 1, 1)", &[3.0, 4.0]).minors("").json()["arithmetic"], "exact");

    let parts = [2.0, 0.0, 1.0, -0.5];
    let complex = Input::new("<c16", "(2, 1, 1)", parts.map(f64::to_le_bytes));
    assert_eq!(
        complex.minors("").json()["minors"],
        json!([[{"re": 2.0, "im": 0.0}], [{"re": 1.0, "im": -0.5}]])
    );
    assert_eq!(complex.npy_rows("", "<c16", "(2, 1,)"), parts);
    complex.minors("--exact").assert_refused("matrix 2: the entry in row 1, column 1 is complex");
}

#[test]
fn a_tolerance_holds_for_the_decimals_of_each_matrix() {
    let result =
        Input::floats("(2, 2, 2)", &[1.0, 2.0, 3.0, 4.0, 0.1, 0.3, 0.3, 0.9]).minors("--tol 1e-12").json();
    assert_eq!(result["minors"], json!([[1.0, 4.0, -2.0], [0.1, 0.9, 0.0]]));
    assert!(result["notes"][0].as_str().unwrap().contains("shortest decimal"));
}

#[test]
fn a_stack_may_have_no_matrices_or_empty_ones() {
    for (shape, rows, result_shape) in
        [("(0, 3, 3)", json!([]), "(0, 7,)"), ("(2, 0, 0)", json!([[], []]), "(2, 0,)")]
    {
        let input = Input::floats(shape, &[]);
        assert_eq!(input.minors("").json()["minors"], rows);
        assert!(input.npy_rows("", "<f8", result_shape).is_empty());
    }
    Input::floats("(0, 40, 40)", &[]).minors("--format csv").assert_refused("--force");
}

#[test]
fn an_error_names_its_matrix_and_nothing_is_written() {
    // The longer stack has too many minors to be held back.
    for count in [3, 30_000] {
        for (entry, flags, words) in [
            (f64::NAN, "", "the entry in row 1, column 1 is NaN"),
            (1e200, "", "the minor on {1,2}, or its rounding error, is too large"),
            (1e-200, "", "the minor on {1,2} is not zero, but too small"),
            (1e200, "--exact -o rows.npy", "NPY holds floats"),
        ] {
            let mut entries = quarters(4 * count - 4);
            entries.extend([entry, 0.0, 0.0, entry]);
            let input = Input::floats(&format!("({count}, 2, 2)"), &entries);
            input.minors(flags).assert_refused(&format!("matrix {count}: {words}"));
            assert!(!input.path("rows.npy").exists());
        }
    }
}

#[test]
fn what_needs_one_matrix_refuses_a_stack() {
    let input = two_matrices();
    input.minors("--summary").assert_refused("--summary takes one matrix");
    input.minors("--shard 1/2").assert_refused("--shard takes one matrix");
    input.minors("--order 3").assert_refused("order 3");
    input.minors("--tol 1e-9 --method mat2pm").assert_refused("default method");
    for command in ["check p", "matrix", "canonical", "entropy", "inertia", "equivalent stack.npy"] {
        input.pm(&format!("{command} stack.npy")).assert_refused("only `pm minors` takes a stack");
    }
    Input::floats("(2, 2, 3)", &[0.5; 12]).minors("").assert_refused("move the last axis to the front");
    Input::floats("(1, 1, 1, 1)", &[0.5]).minors("").assert_refused("4 axes");
    Input::floats("(2, 26, 26)", &quarters(2 * 26 * 26)).minors("").assert_refused("fewer matrices");
}
