//! Matrices pasted from other languages, compared with the same content in JSON.

use pm_io::read::{Document, Error, Options, TypedMatrix, TypedMinors};

fn matrix(bytes: impl Into<Vec<u8>>) -> Result<TypedMatrix, Error> {
    Document::from_bytes("pasted", bytes.into(), Options::default())?.matrix()?.typed(None)
}

fn minors(bytes: impl Into<Vec<u8>>) -> Result<TypedMinors, Error> {
    Document::from_bytes("pasted", bytes.into(), Options::default())?.minors()?.typed(None)
}

#[track_caller]
fn assert_refused(bytes: impl Into<Vec<u8>>, words: &str) {
    let message = matrix(bytes).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn real_matrices_in_each_language() {
    let forms = [
        "A = [1 -2; 3 0.004];",
        ">> A = [1, -2\n3, 4e-3]  % a comment",
        "A = [\n  1 ...\n  -2;  % first\n  3 .004;\n];",
        "[[ 1.    -2.   ]\n [ 3.     0.004]]",
        "array([[ 1.e+00, -2.e+00],\n       [ 3.e+00,  4.e-03]], dtype=float64)",
        "a = np.array([[1, -2], [3, 0.004],])",
        "Out[3]: \narray([[np.float64(1.0), -2], [3, 0.004]])",
        "Out[1]= {{1, -2}, {3, 4.*^-3}}",
        "m = {{1.`, -2}, {3, 4.`20.*^-3}} // MatrixForm",
        "> m\n     [,1]   [,2]\n[1,]    1 -2.000\n[2,]    3  0.004",
        "     [,1]\n[1,]    1\n[2,]    3\n       [,2]\n[1,] -2.000\n[2,]  0.004",
        "     a      b\n[1,] 1 -2.000\n[2,] 3  0.004",
        "  [,1]   [,2]\nx    1 -2.000\ny    3  0.004",
        "```json\n[[1, -2], [3, 0.004]]\n```",
        "A =\n\n    1.0000   -2.0000\n    3.0000    0.0040\n",
    ];
    forms.into_iter().for_each(|form| assert_eq!(matrix(form), matrix("[[1,-2],[3,0.004]]"), "{form}"));
}

#[test]
fn complex_matrices_in_each_language() {
    let forms = [
        "[1+2i -0.5; 3 - 4i 2i]",
        "[[ 1. +2.j -0.5+0.j]\n [ 3. -4.j  0. +2.j]]",
        "array([[ 1. +2.j, -0.5+0.j],\n       [ 3. -4.j,  0. +2.j]])",
        "[[(1+2j), -0.5], [(3-4j), 2j]]",
        "{{1 + 2 I, -0.5}, {3 - 4*I, 2 I}}",
        "     [,1]    [,2]\n[1,] 1+2i -0.5+0i\n[2,] 3-4i  0.0+2i",
        " (1.0e+00+2.0e+00j)  (-5.0e-01+0.0e+00j)\n (3.0e+00-4.0e+00j)  (0.0e+00+2.0e+00j)",
        "1+2i,-0.5+0i\n3-4i,0+2i",
    ];
    forms
        .into_iter()
        .for_each(|form| assert_eq!(matrix(form), matrix(r#"[["1+2i",-0.5],["3-4i","2i"]]"#), "{form}"));
    assert_eq!(matrix("[1 +2i]"), matrix(r#"[[1, "2i"]]"#));
}

#[test]
fn lists_of_minors_in_each_language() {
    for form in [
        "pm = [1 4 -2];",
        "[1; 4; -2]",
        "[ 1.  4.\n -2.]",
        "array([1, 4,\n -2])",
        "{1, 4, -2}",
        "[1] 1 4\n[3] -2",
    ] {
        assert_eq!(minors(form), minors("[1,4,-2]"), "{form}");
    }
}

#[test]
fn what_would_change_the_matrix_is_refused() {
    assert_refused("[1 2; 3 4]'", "line 1, column 11");
    assert_refused("A = [1 2; 3 4] * 2;", "`* 2;`");
    assert_refused("[1 - 2; 3]", "`1 - 2`");
    assert_refused("[1,,2]", "found nothing");
    assert_refused("[1 2\n3]", "line 2, column 1");
    assert_refused("[[1. 2. ... 9.]\n [1. 2. ... 9.]]", "shortened");
    assert_refused("[[1. 2.]\n ...\n [1. 2.]]", "shortened");
    assert_refused("[[1. nan]]", "finite");
    assert_refused("[[1, 2], [3, 4]", "never closed");
    assert_refused(
        "     [,1]\n[1,]    1\n [ reached getOption(\"max.print\") -- omitted 1 row ]",
        "shortened",
    );
    assert_refused("     [,1]\n[1,]    1\n[3,]    2", "[2,]");
    assert_refused("A =\n   1.0e+03 *\n   1.0 2.0\n   3.0 4.0", "line 2");
}
