//! `pm hadamard spectrum`.

use std::path::PathBuf;

use hadamard_minors::ValueCount;
use pm_io::write::Numeral;
use pm_io::write::svg::{Bars, histograms};
use schemars::JsonSchema;
use serde::Serialize;

use super::Patience;
use crate::arguments::Source;
use crate::commands::schema::{Shape, shape};
use crate::context::Context;
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("hadamard spectrum", shape::<Report>)];

/// Count each value among all minors of a Hadamard matrix
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  pm hadamard build 16 | pm hadamard spectrum --size 8 --svg minors.svg")]
pub struct Arguments {
    /// Only the K×K minors; repeatable [default: every size]
    #[arg(long, visible_alias = "order", value_name = "K")]
    size: Vec<usize>,
    /// Draw a histogram for each size
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    source: Source,
}

#[derive(Serialize, JsonSchema)]
struct Report {
    spectrum: Vec<SizeReport>,
}

#[derive(Serialize, JsonSchema)]
struct SizeReport {
    size: usize,
    values: Vec<CountReport>,
}

#[derive(Serialize, JsonSchema)]
struct CountReport {
    value: Numeral,
    count: Numeral,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        context.prepare_picture(self.svg.as_deref())?;
        let (h, remarks) = super::read(&self.source.open()?)?;
        let sizes = if self.size.is_empty() { (1..=h.n()).collect() } else { self.size };
        let spectra = self.patience.explorer(&context).spectra(&h, &sizes)?;
        let bars = |(size, spectrum): (&usize, &Vec<ValueCount>)| Bars {
            name: format!("{size}×{size} minors"),
            counts: spectrum.iter().map(|entry| (entry.value.clone(), entry.count.clone())).collect(),
        };
        context.draw(self.svg.as_deref(), |out| {
            histograms(
                out,
                "The absolute values of the minors",
                &sizes.iter().zip(&spectra).map(bars).collect::<Vec<_>>(),
            )
        })?;
        let counted =
            |entry: &ValueCount| CountReport { value: (&entry.value).into(), count: (&entry.count).into() };
        let spectrum = sizes
            .into_iter()
            .zip(&spectra)
            .map(|(size, spectrum)| SizeReport { size, values: spectrum.iter().map(counted).collect() });
        context.report(Report { spectrum: spectrum.collect() }, &remarks, Answer::Yes)
    }
}
