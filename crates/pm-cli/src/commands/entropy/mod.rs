//! `pm entropy`.

mod inverse;

use std::path::PathBuf;

use pm_dpp::entropy::{Extreme, Gaussian};
use pm_dpp::{Error, Selection, Tolerance};
use pm_io::write::{Format, Indices, Listing, svg};
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::{SelectionFlags, Source, tolerance};
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};
use crate::listing;

pub const SHAPES: &[Shape] = &[
    ("entropy", shape::<Entropies>),
    ("entropy", shape::<SummaryReport>),
    ("entropy", shape::<inverse::InverseReport>),
];

/// In nats, and in binary order.
#[derive(JsonSchema)]
#[expect(dead_code, reason = "it only describes what is streamed")]
struct Entropies {
    #[serde(flatten)]
    head: Head,
    /// For a selection, the subset of each value.
    #[serde(skip_serializing_if = "Option::is_none")]
    subsets: Option<Vec<Indices>>,
    entropies: Vec<f64>,
}

/// Give the entropy of each subset of Gaussian variables, in nats, or find a Gaussian with given entropies
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[[4,1],[1,1]]' | pm entropy
  pm entropy measurements.csv --samples --summary --format text
  pm entropy covariance.csv | pm entropy --inverse")]
pub struct Arguments {
    /// The file holds one sample a row, not a covariance
    #[arg(long)]
    samples: bool,
    /// Give the least and the most informative subset of each size in place of the list
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    selection: SelectionFlags,
    /// The file holds entropies: tell whether a Gaussian has them, and give its covariance
    #[arg(long, conflicts_with_all = ["samples", "summary", "selection", "force"])]
    inverse: bool,
    /// With --inverse: how many nats each entropy may be off by [default: 5e-10]
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tol: Option<Tolerance>,
    /// Write more than 2^26 values as JSON, text or CSV, or 2^33 as NPY
    #[arg(long)]
    force: bool,
    /// Draw the covariance as a heat map, with each variance scaled to 1
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

#[derive(Serialize, JsonSchema)]
struct Head {
    n: usize,
}

#[derive(Serialize, JsonSchema)]
struct SummaryReport {
    n: usize,
    count: u64,
    min: Option<ExtremeReport>,
    max: Option<ExtremeReport>,
    orders: Vec<OrderReport>,
}

#[derive(Serialize, JsonSchema)]
struct OrderReport {
    order: usize,
    min: ExtremeReport,
    max: ExtremeReport,
}

#[derive(Serialize, JsonSchema)]
struct ExtremeReport {
    value: f64,
    subset: Indices,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Vec<String>>,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        context.prepare_picture(self.svg.as_deref())?;
        if self.inverse {
            return self.find_covariance(context);
        } else if self.tol.is_some() {
            return Err(Failure::refused("--tol needs --inverse"));
        }
        let (gaussian, mut remarks) = self.read(context.monitor())?;
        let selection = self.selection.selection();
        let count = selection.count(gaussian.n())?;
        listing::check_size(
            if self.summary { 0 } else { count },
            context.format,
            self.force,
            "--summary, a selection",
        )?;
        self.draw(&gaussian, &remarks, &context)?;
        if self.summary {
            context.require_text_format()?;
            // Two columns of names would make a table too wide to read.
            let named = if context.format == Format::Text { &Remarks::default() } else { &remarks };
            return context.report(summary(&gaussian, selection, named)?, &remarks, Answer::Yes);
        }
        let lacks_subsets = context.format == Format::Npy && selection != Selection::all();
        remarks.notes.extend(lacks_subsets.then(|| listing::NPY_LACKS_SUBSETS.into()));
        let listing = Listing::new(context.format, gaussian.n(), &selection)?.named("entropies", "entropy");
        listing::write_stream(context, &listing, Head { n: gaussian.n() }, &remarks, |consume| {
            Ok(gaussian.stream_entropies(selection, consume)?)
        })
    }

    fn read(&self, monitor: pm_types::Monitor) -> Result<(Gaussian, Remarks), Failure> {
        let document = self.source.open()?;
        let input = match self.samples {
            true => document.matrix()?,
            false => document.square_matrix().map_err(|error| match document.matrix() {
                Ok(_) => Failure::refused(format!("{error}; if its rows are samples, pass --samples")),
                Err(_) => error.into(),
            })?,
        };
        let (a, mut remarks) = (input.real()?, Remarks::of(&input));
        let checked = if self.samples { Gaussian::from_samples_with_monitor } else { Gaussian::with_monitor };
        let gaussian = checked(&a, monitor).map_err(|error| {
            let named = match &error {
                Error::Cancelled(_) => return Failure::TimeLimit,
                Error::BadVariance { index, .. } => remarks.names(&[*index]),
                Error::NotDefinite { subset, .. } | Error::Dependent { subset } => remarks.names(subset),
                _ => None,
            };
            let names = named.map_or(String::new(), |names| format!(" ({})", names.join(", ")));
            Failure::refused(format!("{}: {error}{names}", document.name()))
        })?;
        remarks.add(gaussian.notes());
        Ok((gaussian, remarks))
    }

    fn draw(&self, gaussian: &Gaussian, remarks: &Remarks, context: &Context) -> Result<(), Failure> {
        let (title, labels) = ("Covariance, with each variance scaled to 1", remarks.labels.as_deref());
        context.draw(self.svg.as_deref(), |out| svg::heat_map(out, title, &gaussian.correlation(), labels))
    }
}

fn summary(gaussian: &Gaussian, selection: Selection, remarks: &Remarks) -> Result<SummaryReport, Failure> {
    let summary = gaussian.summary(selection)?;
    let shown = |extreme: &Extreme| ExtremeReport {
        value: extreme.value,
        subset: (&extreme.subset).into(),
        names: remarks.names(&extreme.subset),
    };
    let orders = summary.orders.iter().map(|of| OrderReport {
        order: of.order,
        min: shown(&of.min),
        max: shown(&of.max),
    });
    let (min, max) = (summary.min.as_ref().map(shown), summary.max.as_ref().map(shown));
    Ok(SummaryReport { n: gaussian.n(), count: summary.count, min, max, orders: orders.collect() })
}
