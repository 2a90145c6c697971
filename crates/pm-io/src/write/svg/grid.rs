//! A matrix as a grid of coloured squares.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use super::canvas::{Shade, begin};

/// With more rows or columns than this, one square stands for a submatrix.
const MAX_SQUARES: usize = 1200;

// Lengths are in pixels.
const MARGIN: f64 = 24.0;
/// The squares are sized so that the grid is about this wide, up to the largest side below.
const PREFERRED_WIDTH: usize = 800;
const MAX_SIDE: usize = 32;
/// Smaller squares get no grid lines and no row and column numbers.
const MIN_SIDE_FOR_NUMBERS: f64 = 16.0;

/// A picture of a matrix. Squares are white unless they are filled.
///
/// ```
/// use pm_io::write::svg::{Grid, Shade};
///
/// let mut out = Vec::new();
/// Grid::new(2, 3, "A <diagram>").filled([([0, 1], Shade::BLACK)]).marked([[1, 2]]).write(&mut out)?;
/// assert!(String::from_utf8_lossy(&out).contains("A &lt;diagram&gt;"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Grid {
    title: String,
    /// The number of entries along one side of a square.
    entries_per_square: usize,
    rows: usize,
    cols: usize,
    shades: BTreeMap<[usize; 2], Shade>,
    marks: BTreeSet<[usize; 2]>,
}

impl Grid {
    /// An empty grid for a matrix of this shape.
    pub fn new(rows: usize, cols: usize, title: &str) -> Self {
        let entries_per_square = rows.max(cols).div_ceil(MAX_SQUARES).max(1);
        let (rows, cols) = (rows.div_ceil(entries_per_square), cols.div_ceil(entries_per_square));
        Self {
            title: title.into(),
            entries_per_square,
            rows,
            cols,
            shades: BTreeMap::new(),
            marks: BTreeSet::new(),
        }
    }

    /// Colours the squares of these entries. Where several share a square, the last one decides.
    pub fn filled(mut self, entries: impl IntoIterator<Item = ([usize; 2], Shade)>) -> Self {
        self.shades.extend(
            entries
                .into_iter()
                .map(|(entry, shade)| (entry.map(|index| index / self.entries_per_square), shade)),
        );
        self
    }

    /// Puts a dot on the squares of these entries.
    pub fn marked(mut self, entries: impl IntoIterator<Item = [usize; 2]>) -> Self {
        self.marks
            .extend(entries.into_iter().map(|entry| entry.map(|index| index / self.entries_per_square)));
        self
    }

    /// For each shade, its runs along the rows, as a row, a first column and a length.
    fn runs(&self) -> BTreeMap<Shade, Vec<[usize; 3]>> {
        let mut runs: BTreeMap<Shade, Vec<[usize; 3]>> = BTreeMap::new();
        for (&[i, j], &shade) in &self.shades {
            let of_shade = runs.entry(shade).or_default();
            match of_shade.last_mut() {
                Some([row, start, len]) if *row == i && *start + *len == j => *len += 1,
                _ => of_shade.push([i, j, 1]),
            }
        }
        runs
    }

    /// Writes the picture.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        self.draw(out)
    }

    fn draw(&self, out: &mut dyn Write) -> io::Result<()> {
        let (rows, cols) = (self.rows, self.cols);
        let side = (PREFERRED_WIDTH / rows.max(cols).max(1)).clamp(1, MAX_SIDE) as f64;
        let has_lines_and_numbers = side >= MIN_SIDE_FOR_NUMBERS;
        begin(out, cols as f64 * side + 1.5 * MARGIN, rows as f64 * side + 1.5 * MARGIN, &self.title)?;
        writeln!(out, r#"<g transform="translate({MARGIN} {MARGIN}) scale({side})">"#)?;
        for (Shade([red, green, blue]), runs) in self.runs() {
            write!(
                out,
                r##"<path fill="#{red:02x}{green:02x}{blue:02x}" shape-rendering="crispEdges" d=""##
            )?;
            runs.iter().try_for_each(|[i, j, len]| write!(out, "M{j} {i}h{len}v1h-{len}z"))?;
            writeln!(out, r#""/>"#)?;
        }
        write!(
            out,
            r##"<path fill="none" stroke="#999" stroke-width="{:.4}" d="M0 0h{cols}v{rows}h-{cols}z"##,
            1.0 / side
        )?;
        if has_lines_and_numbers {
            (1..rows).try_for_each(|i| write!(out, "M0 {i}h{cols}"))?;
            (1..cols).try_for_each(|j| write!(out, "M{j} 0v{rows}"))?;
        }
        writeln!(out, r#""/>"#)?;
        let radius = if has_lines_and_numbers { 0.25 } else { 0.4 };
        for [i, j] in &self.marks {
            writeln!(out, r##"<circle cx="{j}.5" cy="{i}.5" r="{radius}" fill="#f0b400"/>"##)?;
        }
        writeln!(out, "</g>")?;
        if has_lines_and_numbers {
            let middle = |index: usize| MARGIN + (index as f64 + 0.5) * side;
            for i in 0..rows {
                let (x, y) = (MARGIN - 5.0, middle(i) + 4.0);
                writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="end">{}</text>"#, i + 1)?;
            }
            for j in 0..cols {
                let (x, y) = (middle(j), MARGIN - 6.0);
                writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="middle">{}</text>"#, j + 1)?;
            }
        }
        writeln!(out, "</svg>")
    }
}
