//! Counts of values as bars, on a logarithmic scale.

use std::io::{self, Write};

use pm_types::{Integer, Rational, Wide};

use super::escaped;

const WIDTH: f64 = 640.0;
const PANEL: f64 = 130.0;
const TALLEST: f64 = 76.0;
const LEFT: f64 = 24.0;

/// One histogram.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bars {
    /// Its heading.
    pub name: String,
    /// Each value, rising from 0 or more, with its count.
    pub counts: Vec<(Integer, Integer)>,
}

/// In full if it is short.
fn brief(value: &Integer) -> String {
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
    super::begin(out, WIDTH + 3.0 * LEFT, PANEL * panels.len() as f64 + 10.0, title)?;
    let one = Integer::ONE;
    for (number, Bars { name, counts }) in panels.iter().enumerate() {
        let base = PANEL * (number + 1) as f64 - 24.0;
        let [largest, most] =
            [counts.iter().map(|(value, _)| value).max(), counts.iter().map(|(_, count)| count).max()]
                .map(|found| found.unwrap_or(&one).max(&one));
        let ln = |count: &Integer| Wide::from(&Rational::from(count + Integer::ONE)).ln_abs();
        let place = |value: &Integer| {
            LEFT + WIDTH * Wide::from(&(Rational::from(value.clone()) / largest)).to_float()
        };
        let width = counts
            .windows(2)
            .map(|pair| 0.8 * (place(&pair[1].0) - place(&pair[0].0)))
            .fold(16.0, f64::min)
            .max(0.5);
        writeln!(
            out,
            r#"<text x="8" y="{}">{}: counts up to {}, on a logarithmic scale</text>"#,
            base - TALLEST - 8.0,
            escaped(name),
            brief(most)
        )?;
        for (value, count) in counts {
            let (left, height) = (place(value) - width / 2.0, TALLEST * ln(count) / ln(most));
            writeln!(
                out,
                r##"<rect x="{left:.1}" y="{:.1}" width="{width:.1}" height="{height:.1}" fill="#2c68b0"><title>{value}: {count}</title></rect>"##,
                base - height
            )?;
        }
        writeln!(out, r##"<path d="M8 {base}h{}" stroke="#999"/>"##, WIDTH + 2.0 * LEFT - 16.0)?;
        for value in [&Integer::ZERO, largest] {
            writeln!(
                out,
                r#"<text x="{:.1}" y="{}" text-anchor="middle">{}</text>"#,
                place(value),
                base + 14.0,
                brief(value)
            )?;
        }
    }
    writeln!(out, "</svg>")
}
