//! `pm minors`.

mod job;
mod merge;
pub mod shapes;
mod summary;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::ValueEnum;
use ndarray::Array2;
use num_complex::Complex;
use pm_core::{Method, Query, Rational, Scalar, SignedLog, Subset, Tolerance, Value};
use pm_io::read::{Arithmetic, MatrixInput, Typed};
use pm_io::shard::Stamp;
use pm_io::write::{Format, Listed, Listing, Numeral, Rows};
use serde::Serialize;

use super::merge::{Job, Stamped};
use crate::arguments::{ArithmeticFlags, Reading, SelectionFlags, tolerance};
use crate::context::{Context, Remarked, Remarks};
use crate::failure::{Answer, Failure};
use crate::shard::ShardFlag;
pub use job::MinorsJob;
use job::{Chosen, Head, SummaryPart, check_output_size};
use summary::Shown;

/// Up to this many minors are checked for overflow before the first is printed.
const CHECKED_AHEAD: u64 = 1 << 30;

/// Compute the principal minors of a matrix, in binary order
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[[1,2],[3,4]]' | pm minors
  pm minors covariance.csv --summary --format text
  pm minors hilbert.csv --tol 1e-14
  pm minors large.csv --max-order 3 --log -o minors.npy")]
pub struct Arguments {
    /// A square matrix; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    selection: SelectionFlags,
    /// Give signs and natural logarithms, which cannot overflow
    #[arg(long)]
    log: bool,
    /// Give counts, sums and extremes in place of the list, in constant memory
    #[arg(long)]
    summary: bool,
    /// Guarantee every float minor to this relative error, with 0.1 read as 1/10; a zero is then 0
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tol: Option<Tolerance>,
    /// The algorithm; mat2pm is that of Griffin and Tsatsomeros (2006)
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// Write more than 2^26 values as JSON, text or CSV, or 2^33 as NPY
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    pub shard: ShardFlag,
    #[command(flatten)]
    arithmetic: ArithmeticFlags,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Debug, ValueEnum, Serialize)]
enum MethodName {
    Auto,
    #[value(alias = "fmat2pm")]
    Mat2pm,
}

impl Arguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        let input = {
            let document = self.reading.open(&self.file)?;
            if let Some(n) = document.sparse_order() {
                self.selection.selection().count(n)?;
            }
            document.square_matrix()?
        };
        let matrix = input.typed(self.arithmetic.choice())?;
        let job = |n: usize, arithmetic: Arithmetic| MinorsJob {
            head: Head { n, arithmetic },
            complex: matches!(matrix, Typed::Complex(_)),
            log: self.log,
            summary: self.summary,
            selection: self.chosen(),
            remarks: Remarks::of(&input),
        };
        match &matrix {
            Typed::Exact(a) => self.of_matrix(a, &input, &job(a.nrows(), Arithmetic::Exact), context),
            Typed::Real(a) => self.of_matrix(a, &input, &job(a.nrows(), Arithmetic::Float), context),
            Typed::Complex(a) => self.of_matrix(a, &input, &job(a.nrows(), Arithmetic::Float), context),
        }
    }

    fn chosen(&self) -> Chosen {
        let from_one = |subset: &Subset| subset.iter().map(|index| index + 1).collect();
        match (self.selection.order, self.selection.max_order) {
            (Some(order), _) => Chosen::Order(order),
            (_, Some(order)) => Chosen::MaxOrder(order),
            _ if self.selection.subset.is_empty() => Chosen::All,
            _ => Chosen::Subsets(self.selection.subset.iter().map(from_one).collect()),
        }
    }

    fn of_matrix<T>(
        &self,
        a: &Array2<T>,
        input: &MatrixInput,
        job: &MinorsJob,
        context: Context,
    ) -> Result<Answer, Failure>
    where
        T: Scalar + Listed + Shown,
        SignedLog<T::Sign>: Listed + Shown,
        for<'a> &'a T: Into<Numeral>,
    {
        let positions = self.shard.shard().unwrap_or_default().range(job.selection().count(job.head.n)?);
        let listed = if self.summary { 0 } else { positions.end - positions.start };
        check_output_size(listed, context.format, self.force)?;
        let is_float = job.head.arithmetic == Arithmetic::Float;
        let guarantee = self.tol.filter(|_| is_float).map(|tolerance| (tolerance, input.exact_complex()));
        let stamp = |shard| {
            let job = Job::Minors(job.clone());
            match &guarantee {
                None => job.stamp(shard, listed, &(self.method, Rows::of::<T>(a))),
                Some((tolerance, entries)) => {
                    let entries: Vec<String> = entries.iter().map(ToString::to_string).collect();
                    job.stamp(shard, listed, &(self.method, entries, tolerance.get()))
                }
            }
        };
        let stamp = self.shard.shard().map(stamp).transpose()?;
        if self.log {
            self.answer(guaranteed(Query::logarithms(a), guarantee), job, stamp, context)
        } else {
            self.answer(guaranteed(Query::minors(a), guarantee), job, stamp, context)
        }
    }

    fn answer<V: Value + Listed + Shown>(
        &self,
        query: Query<'_, V>,
        job: &MinorsJob,
        stamp: Option<Stamp>,
        mut context: Context,
    ) -> Result<Answer, Failure> {
        let method = match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Mat2pm => Method::Mat2pm,
        };
        let (selection, shard) = (job.selection(), self.shard.shard().unwrap_or_default());
        let query = query.selection(selection.clone()).shard(shard).method(method).monitor(context.monitor());
        if self.summary {
            context.require_text_format()?;
            let Some(shard_stamp) = &stamp else { return job.report_summary(&query.summary()?, context) };
            context.require_json_shard()?;
            let partial_summary = query.partial_summary()?.to_string().lines().map(Into::into).collect();
            let part = Stamped { shard: shard_stamp, part: SummaryPart { partial_summary } };
            return context.report(part, &Remarks::of_shard(shard), Answer::Yes);
        }

        if stamp.is_some() && context.format != Format::Npy {
            context.require_json_shard()?;
        }
        let is_short = selection.count(job.head.n)? <= CHECKED_AHEAD;
        if !context.out.is_all_or_nothing() && (is_short || method == Method::Mat2pm) {
            query.validate()?;
        }
        context.before_streaming();
        let listing = Listing::new(context.format, job.head.n, &selection)?.shard(shard);
        let remarks = job.list_remarks(context.format);
        let written = match &stamp {
            None => {
                list(&query, &listing, &Remarked { result: job.head, remarks: &remarks }, &mut context.out)?
            }
            Some(stamp) => list(
                &query,
                &listing,
                &Stamped { shard: stamp, part: Remarks::of_shard(shard) },
                &mut context.out,
            )?,
        };
        written.map_err(|cause| context.failure(cause))?;
        if let Some(stamp) = stamp.filter(|_| context.format == Format::Npy) {
            context.write(|out| stamp.end_npy(out))?;
        }
        context.finish(&remarks).map(|()| Answer::Yes)
    }
}

/// With `--tol`: the tolerance, and the entries as they were typed.
fn guaranteed<V: Value>(
    query: Query<'_, V>,
    guarantee: Option<(Tolerance, Array2<Complex<Rational>>)>,
) -> Query<'_, V> {
    match guarantee {
        Some((tolerance, entries)) => query.tolerance(tolerance).exact_entries(entries),
        None => query,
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
