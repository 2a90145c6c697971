//! Pictures of results.

use std::io::{self, Write};

use ndarray::Array2;
use pm_io::write::svg::{self, Bars, Grid};

use crate::Error;

pub enum Picture {
    Grid(Grid),
    HeatMap { title: &'static str, matrix: Array2<f64>, labels: Option<Vec<String>> },
    Histograms { title: &'static str, panels: Vec<Bars> },
}

impl Picture {
    pub fn write_svg(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Grid(grid) => grid.write(out),
            Self::HeatMap { title, matrix, labels } => svg::heat_map(out, title, matrix, labels.as_deref()),
            Self::Histograms { title, panels } => svg::histograms(out, title, panels),
        }
    }
}

pub trait Drawable {
    /// `None` if there is nothing to draw, as when no matrix was found.
    fn picture(&self) -> Result<Option<Picture>, Error>;
}
