//! The mark that keeps a spreadsheet from running a label as a formula.

/// After any marks, so that a label that starts with one of its own reads back too.
fn starts_like_a_formula(label: &str) -> bool {
    label.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

/// The label as it is written.
pub(crate) fn defused(label: &str) -> String {
    if starts_like_a_formula(label) { format!("'{label}") } else { label.to_owned() }
}

/// The label that a written one stands for.
pub(crate) fn undefused(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| starts_like_a_formula(rest)).unwrap_or(cell)
}
