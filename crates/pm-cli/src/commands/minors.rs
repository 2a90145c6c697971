//! `pm minors`.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::ValueEnum;
use ndarray::Array2;
use pm_core::{Method, Query, Scalar, Selection, SignedLog, Subset, Value};
use pm_io::read::{Arithmetic, Typed};
use pm_io::write::{Format, Listed, Listing};
use serde::Serialize;

use super::summary::{Shown, SummaryReport};
use crate::arguments::{ArithmeticFlags, Reading};
use crate::context::{Context, Remarked, Remarks};
use crate::failure::{Answer, Failure};

/// Up to this many minors are checked for overflow before the first is printed.
const CHECKED_AHEAD: u64 = 1 << 30;

/// Compute the principal minors of a matrix, in binary order
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[[1,2],[3,4]]' | pm minors
  pm minors covariance.csv --summary --format text
  pm minors large.csv --max-order 3 --log -o minors.npy")]
pub struct Arguments {
    /// A square matrix; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Only the minors of this order
    #[arg(long, value_name = "K", group = "selection")]
    order: Option<usize>,
    /// Only the minors up to this order
    #[arg(long, value_name = "K", group = "selection")]
    max_order: Option<usize>,
    /// Only the minor on this subset; may be repeated
    #[arg(long, value_name = "I,J,…", group = "selection", value_parser = pm_io::read::parse_subset)]
    subset: Vec<Subset>,
    /// Give signs and natural logarithms, which cannot overflow
    #[arg(long)]
    log: bool,
    /// Give counts, sums and extremes in place of the list, in constant memory
    #[arg(long)]
    summary: bool,
    /// The algorithm; mat2pm is that of Griffin and Tsatsomeros (2006)
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// Write more than 2^26 values as JSON, text or CSV, or 2^33 as NPY
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    arithmetic: ArithmeticFlags,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodName {
    Auto,
    #[value(alias = "fmat2pm")]
    Mat2pm,
}

#[derive(Clone, Copy, Serialize)]
pub struct Head {
    n: usize,
    arithmetic: Arithmetic,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        let input = self.reading.open(&self.file)?.square_matrix()?;
        let matrix = input.typed(self.arithmetic.choice())?;
        let mut remarks = Remarks { labels: input.labels, notes: input.notes };
        match matrix {
            Typed::Exact(a) => {
                if context.format == Format::Npy && !self.log {
                    remarks
                        .notes
                        .push("NPY holds floats: each exact minor is rounded to the nearest.".into());
                }
                self.of_matrix(&a, Arithmetic::Exact, remarks, context)
            }
            Typed::Real(a) => self.of_matrix(&a, Arithmetic::Float, remarks, context),
            Typed::Complex(a) => self.of_matrix(&a, Arithmetic::Float, remarks, context),
        }
    }

    fn selection(&self) -> Selection {
        match (self.order, self.max_order) {
            (Some(order), _) => Selection::order(order),
            (_, Some(order)) => Selection::max_order(order),
            _ if self.subset.is_empty() => Selection::all(),
            _ => Selection::listed(self.subset.iter().cloned()),
        }
    }

    fn of_matrix<T>(
        &self,
        a: &Array2<T>,
        arithmetic: Arithmetic,
        remarks: Remarks,
        context: Context,
    ) -> Result<Answer, Failure>
    where
        T: Scalar + Listed + Shown,
        SignedLog<T::Sign>: Listed + Shown,
    {
        let head = Head { n: a.nrows(), arithmetic };
        if self.log {
            self.answer(Query::logarithms(a), head, remarks, context)
        } else {
            self.answer(Query::minors(a), head, remarks, context)
        }
    }

    fn answer<V: Value + Listed + Shown>(
        &self,
        query: Query<'_, V>,
        head: Head,
        mut remarks: Remarks,
        mut context: Context,
    ) -> Result<Answer, Failure> {
        let method = match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Mat2pm => Method::Mat2pm,
        };
        let selection = self.selection();
        let count = selection.count(head.n)?;
        let query = query.selection(selection.clone()).method(method).monitor(context.monitor());
        if self.summary {
            context.require_text_format()?;
            let summary = query.summary()?;
            if summary.signs.is_some_and(|signs| signs.uncertain > 0) {
                remarks.notes.push(
                    "Some minors are within their rounding error of zero; --exact settles their signs."
                        .into(),
                );
            }
            return context.report(SummaryReport::new(head, &summary), &remarks, Answer::Yes);
        }

        let (bits, form, advice) = match context.format {
            Format::Npy => (33, "NPY", "use --summary or a selection"),
            _ => (26, "JSON, text or CSV", "use --summary, a selection or -o FILE.npy"),
        };
        if count > 1 << bits && !self.force {
            return Err(Failure::refused(format!(
                "{count} minors are past the limit of 2^{bits} values as {form}; {advice}, or pass --force"
            )));
        }
        if !context.out.is_all_or_nothing() && (count <= CHECKED_AHEAD || method == Method::Mat2pm) {
            query.validate()?;
        }
        context.before_streaming();
        let listing = Listing::new(context.format, head.n, &selection)?;
        let written =
            list(&query, &listing, &Remarked { result: head, remarks: &remarks }, &mut context.out)?;
        written.map_err(|cause| context.failure(cause))?;
        context.finish(&remarks).map(|()| Answer::Yes)
    }
}

/// The text of a run of minors, made on a worker thread.
#[derive(Default)]
struct Encoded {
    bytes: Vec<u8>,
    error: Option<io::Error>,
}

/// The outer error is the computation's, and the inner one the output's.
fn list<V: Value + Listed>(
    query: &Query<'_, V>,
    listing: &Listing<V>,
    head: &impl Serialize,
    out: &mut impl Write,
) -> Result<io::Result<()>, Failure> {
    let mut written = listing.begin(out, head);
    for pass in 0..listing.passes() {
        written = written.and_then(|()| listing.begin_pass(out, pass));
        if written.is_ok() {
            let flow = query.stream_folded(
                |encoded: &mut Encoded, chunk| {
                    let error = listing.encode(pass, chunk.position, chunk.values, &mut encoded.bytes).err();
                    encoded.error = encoded.error.take().or(error);
                },
                |encoded| {
                    encoded
                        .error
                        .or_else(|| out.write_all(&encoded.bytes).err())
                        .map_or(ControlFlow::Continue(()), ControlFlow::Break)
                },
            )?;
            written = flow.break_value().map_or(Ok(()), Err);
        }
    }
    Ok(written.and_then(|()| listing.end(out)))
}
