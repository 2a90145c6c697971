//! Counts of values as bars, on a logarithmic scale.

use std::io::{self, Write};

use pm_types::{Integer, Rational, Wide};

use super::canvas::{begin, escaped};

// Lengths are in pixels.
const AXIS_WIDTH: f64 = 640.0;
const PANEL_HEIGHT: f64 = 130.0;
const MAX_BAR_HEIGHT: f64 = 76.0;
const MARGIN: f64 = 24.0;

/// One histogram.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bars {
    /// Its heading.
    pub name: String,
    /// Each value with its count. The values are nonnegative and in ascending order.
    pub counts: Vec<(Integer, Integer)>,
}

/// An integer of more than nine digits is truncated to three, as in `1.23e9`.
fn abbreviated(value: &Integer) -> String {
    match value.to_string() {
        digits if digits.len() > 9 => format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1),
        digits => digits,
    }
}

/// Draws the histograms one below the other. Each bar has its value and count as a tooltip.
///
/// # Errors
/// If writing fails.
pub fn histograms(out: &mut impl Write, title: &str, panels: &[Bars]) -> io::Result<()> {
    draw(out, title, panels)
}

fn draw(out: &mut dyn Write, title: &str, panels: &[Bars]) -> io::Result<()> {
    begin(out, AXIS_WIDTH + 3.0 * MARGIN, PANEL_HEIGHT * panels.len() as f64 + 10.0, title)?;
    let one = Integer::ONE;
    for (number, Bars { name, counts }) in panels.iter().enumerate() {
        let baseline = PANEL_HEIGHT * (number + 1) as f64 - 24.0;
        let max_value = counts.iter().map(|(value, _)| value).fold(&one, Ord::max);
        let max_count = counts.iter().map(|(_, count)| count).fold(&one, Ord::max);
        let ln_1p = |count: &Integer| Wide::from(&Rational::from(count + Integer::ONE)).ln_abs();
        let x_of = |value: &Integer| {
            MARGIN + AXIS_WIDTH * Wide::from(&(Rational::from(value.clone()) / max_value)).to_float()
        };
        // The bars are as wide as they can be without touching.
        let width = counts
            .windows(2)
            .map(|pair| 0.8 * (x_of(&pair[1].0) - x_of(&pair[0].0)))
            .fold(16.0, f64::min)
            .max(0.5);
        writeln!(
            out,
            r#"<text x="8" y="{}">{}: counts up to {}, on a logarithmic scale</text>"#,
            baseline - MAX_BAR_HEIGHT - 8.0,
            escaped(name),
            abbreviated(max_count)
        )?;
        for (value, count) in counts {
            let left = x_of(value) - width / 2.0;
            let height = MAX_BAR_HEIGHT * ln_1p(count) / ln_1p(max_count);
            writeln!(
                out,
                r##"<rect x="{left:.1}" y="{:.1}" width="{width:.1}" height="{height:.1}" fill="#2c68b0"><title>{value}: {count}</title></rect>"##,
                baseline - height
            )?;
        }
        writeln!(out, r##"<path d="M8 {baseline}h{}" stroke="#999"/>"##, AXIS_WIDTH + 2.0 * MARGIN - 16.0)?;
        for value in [&Integer::ZERO, max_value] {
            writeln!(
                out,
                r#"<text x="{:.1}" y="{}" text-anchor="middle">{}</text>"#,
                x_of(value),
                baseline + 14.0,
                abbreviated(value)
            )?;
        }
    }
    writeln!(out, "</svg>")
}
