//! Pictures as SVG.

mod canvas;
mod grid;
mod heat_map;
mod histogram;

pub use canvas::Shade;
pub use grid::Grid;
pub use heat_map::heat_map;
pub use histogram::{Bars, histograms};
