//! The bodies of the fuzz targets. A reader may return any result or error, but must not panic.

use pm_io::read::{BasketFile, Document, Form, Options};

/// Whether the input has an exponent of four digits, or of three after a sign. Exact arithmetic on
/// such a number is slow, which the fuzzer would report as a timeout.
fn has_large_exponent(bytes: &[u8]) -> bool {
    bytes.windows(5).any(|word| {
        b"eEdD^".contains(&word[0])
            && b"+-0123456789".contains(&word[1])
            && word[2..].iter().all(u8::is_ascii_digit)
    })
}

/// Whether the input may be a sparse matrix of order 100 or more. Expanding one takes memory that is out of
/// proportion to the file, which the fuzzer would report as a failure.
fn may_be_large_and_sparse(bytes: &[u8]) -> bool {
    let has_keyword =
        bytes.windows(7).any(|word| word.eq_ignore_ascii_case(b"rdinate") || word == b"entries");
    let is_large = |word: &[u8]| {
        word.iter().all(u8::is_ascii_digit) || (word[0].is_ascii_digit() && b"eEdD".contains(&word[1]))
    };
    has_keyword && bytes.windows(3).any(is_large)
}

/// Reads `bytes` through every method of [`Document`] that a command uses.
pub fn read(bytes: &[u8], form: Option<Form>) {
    let mut options = Options::default();
    options.form = form;
    let Ok(document) = Document::from_bytes("fuzzed", bytes.to_vec(), options) else { return };
    if has_large_exponent(bytes) {
        return;
    }
    drop(document.sign_pattern().and_then(|pattern| pattern.exact()));
    if may_be_large_and_sparse(bytes) {
        return;
    }
    drop(document.matrix().and_then(|matrix| matrix.typed(None)));
    drop(document.stack(None).map(|stack| stack.map(|stack| _ = stack.typed())));
    drop(document.minors().and_then(|minors| minors.typed(None)));
    drop((document.entropies().and_then(|entropies| entropies.real()), document.kernel_kind()));
    drop((document.matrix_or_minors(), document.sign_matrix(), document.factors(), document.diagram()));
}

/// Reads `bytes` as baskets, and checks that each basket consists of ascending indices into the labels.
pub fn baskets(bytes: &[u8]) {
    let Ok(mut file) = BasketFile::from_reader("fuzzed", bytes, Options::default()) else { return };
    let n = file.labels.len();
    let check = |basket: &[usize]| {
        assert!(basket.is_sorted() && basket.iter().all(|&item| item < n));
        std::ops::ControlFlow::Continue(())
    };
    file.for_each(check).unwrap();
    drop(file.match_kernel(3, None));
}
