//! What all pictures share: the colours, the opening tag, and the escaping of text.

use std::io::{self, Write};

/// The colour of a square, as red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shade(pub(super) [u8; 3]);

impl Shade {
    /// Nearly black.
    pub const BLACK: Self = Self([34, 34, 34]);
    /// Red, for a positive entry.
    pub const POSITIVE: Self = Self([202, 58, 62]);
    /// Blue, for a negative entry.
    pub const NEGATIVE: Self = Self([44, 104, 176]);
}

/// Escapes markup, and replaces control characters and others that XML forbids by spaces.
pub(super) fn escaped(text: &str) -> String {
    let plain = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Writes the opening tag, the title and a white background.
pub(super) fn begin(out: &mut dyn Write, width: f64, height: f64, title: &str) -> io::Result<()> {
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(out, "<title>{}</title>", escaped(title))?;
    writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)
}

#[cfg(test)]
mod tests {
    #[test]
    fn markup_in_a_label_stays_text() {
        assert_eq!(super::escaped("<a href=\"x\">&amp;"), "&lt;a href=&quot;x&quot;&gt;&amp;amp;");
    }
}
