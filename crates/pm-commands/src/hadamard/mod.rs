//! `hadamard`: Hadamard matrices, their possible and actual minors, and their pivot patterns.

mod matrices;
mod pivots;
mod spectrum;
mod values;

pub use matrices::{BuildResult, HadamardInput, Impossibility, NormalizeResult, build, normalize};
pub use pivots::{FoundIn, PatternReport, PivotsResult, SearchOptions, SearchResult, all_pivots, pivots};
pub use spectrum::{CountReport, SizeReport, SpectrumResult, spectrum};
pub use values::{Block, CornerResult, Elimination, ValuesResult, corner, values};
