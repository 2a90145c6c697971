//! Pictures as SVG.

mod grid;
mod heat_map;
mod histogram;

use std::io::{self, Write};

pub use grid::{Grid, Shade};
pub use heat_map::heat_map;
pub use histogram::{Bars, histograms};

/// Text as XML allows it.
fn escaped(text: &str) -> String {
    let plain =
        text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ");
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Opens a picture on a white ground.
fn begin(out: &mut impl Write, width: f64, height: f64, title: &str) -> io::Result<()> {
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
