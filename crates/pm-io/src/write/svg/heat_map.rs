//! A square matrix as shades of red and blue, with its labels and a legend.

use std::io::{self, Write};

use ndarray::ArrayRef2;

use super::canvas::{Shade, begin, escaped};

/// With more rows than this, a square shows the entry of largest magnitude in a submatrix.
const MAX_SQUARES: usize = 200;
const MAX_LABEL_CHARS: usize = 32;
/// The legend shows this many shades on each side of zero.
const LEGEND_STEPS: i32 = 10;

/// Interpolates between white at 0 and the full shade of the sign at ±1.
fn colour(fraction: f64) -> String {
    let Shade(full) = if fraction < 0.0 { Shade::NEGATIVE } else { Shade::POSITIVE };
    let [red, green, blue] =
        full.map(|channel| (255.0 - fraction.abs() * f64::from(255 - channel)).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn shortened(label: &str) -> String {
    match label.char_indices().nth(MAX_LABEL_CHARS) {
        Some((end, _)) => format!("{}…", &label[..end]),
        None => label.into(),
    }
}

/// Draws a square matrix. Rows and columns carry their `labels`, or else their numbers.
///
/// # Errors
/// If writing fails.
///
/// ```
/// let labels = ["tea".to_owned(), "milk".to_owned()];
/// let mut out = Vec::new();
/// pm_io::write::svg::heat_map(&mut out, "A kernel", &ndarray::array![[0.5, -0.2], [-0.2, 0.3]], Some(&labels))?;
/// assert!(String::from_utf8_lossy(&out).contains(">milk<"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn heat_map(
    out: &mut impl Write,
    title: &str,
    a: &ArrayRef2<f64>,
    labels: Option<&[String]>,
) -> io::Result<()> {
    draw(out, title, a, labels)
}

fn draw(out: &mut dyn Write, title: &str, a: &ArrayRef2<f64>, labels: Option<&[String]>) -> io::Result<()> {
    let n = a.nrows().min(a.ncols());
    let entries_per_square = n.div_ceil(MAX_SQUARES).max(1);
    let squares = n.div_ceil(entries_per_square);
    let name = |i: usize| {
        labels
            .and_then(|labels| labels.get(i * entries_per_square))
            .map_or_else(|| (i * entries_per_square + 1).to_string(), |label| shortened(label))
    };
    // Lengths are in pixels. A character of a label is about 7 wide, and one of the title about 8.
    let side = (640 / squares.max(1)).clamp(14, 40);
    let label_width = 16 + 7 * (0..squares).map(|i| name(i).chars().count()).max().unwrap_or(0);
    let top = label_width + 28;
    let matrix_width = squares * side;
    let legend_height = 8 * (2 * LEGEND_STEPS as usize + 1);
    let width = (label_width + matrix_width + 110).max(24 + 8 * title.chars().count());
    begin(out, width as f64, (top + matrix_width.max(legend_height) + 16) as f64, title)?;
    writeln!(out, r#"<text x="12" y="20" font-size="14">{}</text>"#, escaped(title))?;
    writeln!(out, r#"<g transform="translate({label_width} {top})" shape-rendering="crispEdges">"#)?;
    let larger = |best: f64, &entry: &f64| if entry.abs() > best.abs() { entry } else { best };
    let largest = a.iter().fold(f64::MIN_POSITIVE, larger).abs();
    for i in 0..squares {
        let label = escaped(&name(i));
        let middle = i * side + side / 2 + 4;
        writeln!(out, r#"<text x="-6" y="{middle}" text-anchor="end">{label}</text>"#)?;
        writeln!(out, r#"<text transform="rotate(-90)" x="6" y="{middle}">{label}</text>"#)?;
        for j in 0..squares {
            let span = |first: usize| first * entries_per_square..n.min((first + 1) * entries_per_square);
            let entry = a.slice(ndarray::s![span(i), span(j)]).iter().fold(0.0, larger);
            let (x, y) = (j * side, i * side);
            let fill = colour(entry / largest);
            writeln!(
                out,
                r#"<rect x="{x}" y="{y}" width="{side}" height="{side}" fill="{fill}"><title>{entry:.3e}</title></rect>"#
            )?;
        }
    }
    writeln!(out, r##"<rect width="{matrix_width}" height="{matrix_width}" fill="none" stroke="#999"/>"##)?;
    for step in -LEGEND_STEPS..=LEGEND_STEPS {
        let fraction = f64::from(step) / f64::from(LEGEND_STEPS);
        let y = 8 * (LEGEND_STEPS - step);
        writeln!(
            out,
            r#"<rect x="{}" y="{y}" width="14" height="8" fill="{}"/>"#,
            matrix_width + 16,
            colour(fraction)
        )?;
        if step % LEGEND_STEPS == 0 {
            let value = fraction * largest;
            let text = if (0.1..1e3).contains(&largest) || step == 0 {
                format!("{value:.2}")
            } else {
                format!("{value:.1e}")
            };
            writeln!(out, r#"<text x="{}" y="{}">{text}</text>"#, matrix_width + 36, y + 8)?;
        }
    }
    writeln!(out, "</g>\n</svg>")
}
