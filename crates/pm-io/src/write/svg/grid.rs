//! A matrix as a grid of coloured squares.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

/// With more rows or columns than this, one square stands for a block of entries.
const MOST_SQUARES: usize = 1200;
const MARGIN: f64 = 24.0;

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
    /// The entries along one side of a square.
    block: usize,
    rows: usize,
    cols: usize,
    shades: BTreeMap<[usize; 2], Shade>,
    marks: BTreeSet<[usize; 2]>,
}

impl Grid {
    /// An empty grid for a matrix of this shape.
    pub fn new(rows: usize, cols: usize, title: &str) -> Self {
        let block = rows.max(cols).div_ceil(MOST_SQUARES).max(1);
        let (rows, cols) = (rows.div_ceil(block), cols.div_ceil(block));
        Self { title: title.into(), block, rows, cols, shades: BTreeMap::new(), marks: BTreeSet::new() }
    }

    /// Colours the squares of these entries. Where several share a square, the last counts.
    pub fn filled(mut self, entries: impl IntoIterator<Item = ([usize; 2], Shade)>) -> Self {
        self.shades
            .extend(entries.into_iter().map(|(place, shade)| (place.map(|index| index / self.block), shade)));
        self
    }

    /// Puts a dot on the squares of these entries.
    pub fn marked(mut self, entries: impl IntoIterator<Item = [usize; 2]>) -> Self {
        self.marks.extend(entries.into_iter().map(|place| place.map(|index| index / self.block)));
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
        let (rows, cols) = (self.rows, self.cols);
        let side = (800 / rows.max(cols).max(1)).clamp(1, 32) as f64;
        let has_room = side >= 16.0;
        super::begin(out, cols as f64 * side + 1.5 * MARGIN, rows as f64 * side + 1.5 * MARGIN, &self.title)?;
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
        if has_room {
            (1..rows).try_for_each(|i| write!(out, "M0 {i}h{cols}"))?;
            (1..cols).try_for_each(|j| write!(out, "M{j} 0v{rows}"))?;
        }
        writeln!(out, r#""/>"#)?;
        let radius = if has_room { 0.25 } else { 0.4 };
        for [i, j] in &self.marks {
            writeln!(out, r##"<circle cx="{j}.5" cy="{i}.5" r="{radius}" fill="#f0b400"/>"##)?;
        }
        writeln!(out, "</g>")?;
        if has_room {
            let middle = |index: usize| MARGIN + (index as f64 + 0.5) * side;
            (0..rows).try_for_each(|i| {
                writeln!(
                    out,
                    r#"<text x="{}" y="{}" text-anchor="end">{}</text>"#,
                    MARGIN - 5.0,
                    middle(i) + 4.0,
                    i + 1
                )
            })?;
            (0..cols).try_for_each(|j| {
                writeln!(
                    out,
                    r#"<text x="{}" y="{}" text-anchor="middle">{}</text>"#,
                    middle(j),
                    MARGIN - 6.0,
                    j + 1
                )
            })?;
        }
        writeln!(out, "</svg>")
    }
}
