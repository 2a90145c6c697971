//! How often each absolute value occurs among the minors of a Hadamard matrix.

use hadamard_minors::{Explorer, ValueCount};
use pm_io::write::svg::Bars;
use pm_types::Monitor;
use schemars::JsonSchema;
use serde::Serialize;

use super::matrices::HadamardInput;
use crate::value::IntegerValue;
use crate::{Drawable, Error, Picture, Report};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SpectrumResult {
    pub spectrum: Vec<SizeReport>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SizeReport {
    pub size: usize,
    pub values: Vec<CountReport>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct CountReport {
    pub value: IntegerValue,
    pub count: IntegerValue,
}

impl From<ValueCount> for CountReport {
    fn from(entry: ValueCount) -> Self {
        Self { value: IntegerValue(entry.value), count: IntegerValue(entry.count) }
    }
}

/// No `sizes` stands for every size. Work that could take days is refused without `force`.
pub fn spectrum(
    input: HadamardInput,
    sizes: &[usize],
    force: bool,
    monitor: &Monitor,
) -> Result<Report<SpectrumResult>, Error> {
    let sizes: Vec<usize> = if sizes.is_empty() { (1..=input.matrix.n()).collect() } else { sizes.to_vec() };
    let spectra = Explorer::new().monitor(monitor.clone()).patient(force).spectra(&input.matrix, &sizes)?;
    let spectrum = sizes
        .into_iter()
        .zip(spectra)
        .map(|(size, counts)| SizeReport { size, values: counts.into_iter().map(Into::into).collect() });
    Ok(Report::done(SpectrumResult { spectrum: spectrum.collect() }, input.remarks))
}

impl Drawable for Report<SpectrumResult> {
    fn picture(&self) -> Result<Option<Picture>, Error> {
        let panel = |SizeReport { size, values }: &SizeReport| Bars {
            name: format!("{size}×{size} minors"),
            counts: values.iter().map(|entry| (entry.value.0.clone(), entry.count.0.clone())).collect(),
        };
        let panels = self.result.spectrum.iter().map(panel).collect();
        Ok(Some(Picture::Histograms { title: "The absolute values of the minors", panels }))
    }
}
