//! What every target does with its bytes.

use pm_io::read::{BasketFile, Document, Form, Options};

/// A few bytes may claim a large sparse matrix or exponent, which is slow but no fault.
fn claims_much(bytes: &[u8]) -> bool {
    let is_exponent = |word: &[u8]| {
        matches!(
            word,
            [
                b'e' | b'E' | b'd' | b'D' | b'^',
                b'+' | b'-' | b'0'..=b'9',
                b'0'..=b'9',
                b'0'..=b'9',
                b'0'..=b'9'
            ]
        )
    };
    bytes.windows(5).any(is_exponent)
}

/// Reads `bytes` in each way that a command can. Any result or error will do, but no panic.
pub fn read(bytes: &[u8], form: Option<Form>) {
    let mut options = Options::default();
    options.form = form;
    let Some(document) =
        Document::from_bytes("fuzzed", bytes.to_vec(), options).ok().filter(|_| !claims_much(bytes))
    else {
        return;
    };
    let pattern = document.sign_pattern().and_then(|pattern| pattern.exact());
    let has_large_count = || {
        bytes.windows(3).any(|word| {
            word.iter().all(u8::is_ascii_digit) || (word[0].is_ascii_digit() && b"eEdD".contains(&word[1]))
        })
    };
    let may_be_sparse =
        bytes.windows(7).any(|word| word.eq_ignore_ascii_case(b"rdinate") || word == b"entries");
    if may_be_sparse && has_large_count() {
        return drop(pattern);
    }
    drop(document.matrix().and_then(|matrix| matrix.typed(None)));
    drop(document.minors().and_then(|minors| minors.typed(None)));
    drop((document.entropies().and_then(|entropies| entropies.real()), document.kernel_kind()));
    drop((document.matrix_or_minors(), document.sign_matrix(), document.factors(), document.diagram()));
}

/// Every basket of a file that is accepted must hold rising indices of its labels.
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
