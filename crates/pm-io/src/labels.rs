//! Protection against CSV injection.
//!
//! A spreadsheet evaluates a cell that starts with `=`, `+`, `-` or `@` as a formula. The writers put an
//! apostrophe before such a label, and the readers remove it.

/// Leading apostrophes are ignored, so that a label such as `'=x` is escaped too and reads back unchanged.
fn starts_like_a_formula(label: &str) -> bool {
    label.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

/// The cell to write for `label`.
pub(crate) fn escape_formula(label: &str) -> String {
    if starts_like_a_formula(label) { format!("'{label}") } else { label.to_owned() }
}

/// The inverse of [`escape_formula`].
pub(crate) fn unescape_formula(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| starts_like_a_formula(rest)).unwrap_or(cell)
}
