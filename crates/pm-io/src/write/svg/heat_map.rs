//! A square matrix as shades of red and blue, with its labels and a scale.

use std::io::{self, Write};

use ndarray::ArrayRef2;

use super::{Shade, escaped};

/// With more rows than this, a square shows the largest entry of a block.
const MOST_SQUARES: usize = 200;
const LONGEST_LABEL: usize = 32;
const STEPS_OF_SCALE: i32 = 10;

/// White for 0, and the full shade of its sign for ±1.
fn colour(share: f64) -> String {
    let Shade(full) = if share < 0.0 { Shade::NEGATIVE } else { Shade::POSITIVE };
    let [red, green, blue] = full.map(|part| (255.0 - share.abs() * f64::from(255 - part)).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn shortened(label: &str) -> String {
    match label.char_indices().nth(LONGEST_LABEL) {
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
/// let (mut out, labels) = (Vec::new(), ["tea".to_owned(), "milk".to_owned()]);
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
    let n = a.nrows().min(a.ncols());
    let block = n.div_ceil(MOST_SQUARES).max(1);
    let squares = n.div_ceil(block);
    let name = |i: usize| {
        labels
            .and_then(|labels| labels.get(i * block))
            .map_or_else(|| (i * block + 1).to_string(), |label| shortened(label))
    };
    let side = (640 / squares.max(1)).clamp(14, 40);
    let room = 16 + 7 * (0..squares).map(|i| name(i).chars().count()).max().unwrap_or(0);
    let (top, edge, scale) = (room + 28, squares * side, 8 * (2 * STEPS_OF_SCALE as usize + 1));
    let width = (room + edge + 110).max(24 + 8 * title.chars().count());
    super::begin(out, width as f64, (top + edge.max(scale) + 16) as f64, title)?;
    writeln!(out, r#"<text x="12" y="20" font-size="14">{}</text>"#, escaped(title))?;
    writeln!(out, r#"<g transform="translate({room} {top})" shape-rendering="crispEdges">"#)?;
    let larger = |most: f64, &entry: &f64| if entry.abs() > most.abs() { entry } else { most };
    let largest = a.iter().fold(f64::MIN_POSITIVE, larger).abs();
    for i in 0..squares {
        let (label, middle) = (escaped(&name(i)), i * side + side / 2 + 4);
        writeln!(out, r#"<text x="-6" y="{middle}" text-anchor="end">{label}</text>"#)?;
        writeln!(out, r#"<text transform="rotate(-90)" x="6" y="{middle}">{label}</text>"#)?;
        for j in 0..squares {
            let span = |first: usize| first * block..n.min((first + 1) * block);
            let entry = a.slice(ndarray::s![span(i), span(j)]).iter().fold(0.0, larger);
            let (x, y, fill) = (j * side, i * side, colour(entry / largest));
            writeln!(
                out,
                r#"<rect x="{x}" y="{y}" width="{side}" height="{side}" fill="{fill}"><title>{entry:.3e}</title></rect>"#
            )?;
        }
    }
    writeln!(out, r##"<rect width="{edge}" height="{edge}" fill="none" stroke="#999"/>"##)?;
    for step in -STEPS_OF_SCALE..=STEPS_OF_SCALE {
        let (share, y) = (f64::from(step) / f64::from(STEPS_OF_SCALE), 8 * (STEPS_OF_SCALE - step));
        writeln!(out, r#"<rect x="{}" y="{y}" width="14" height="8" fill="{}"/>"#, edge + 16, colour(share))?;
        if step % STEPS_OF_SCALE == 0 {
            let value = share * largest;
            let text = if (0.1..1e3).contains(&largest) || step == 0 {
                format!("{value:.2}")
            } else {
                format!("{value:.1e}")
            };
            writeln!(out, r#"<text x="{}" y="{}">{text}</text>"#, edge + 36, y + 8)?;
        }
    }
    writeln!(out, "</g>\n</svg>")
}
