//! `minors`: the principal minors of a matrix, as a list or a summary.

mod list;
mod options;
mod summary;

pub use list::{List, Outline, Sink, ValueType};
pub use options::{Method, Options, Subsets};
use pm_core::Query;
use pm_io::read::{Arithmetic, Document, Form, Typed};
use pm_io::shard::Stamp;
use pm_io::write::Rows;
use pm_types::Monitor;
pub use summary::{Amount, ExtremeReport, Head, MinorValue, OrderReport, SignReport, SummaryResult};

use crate::shard::{Job, ListPart, MinorsJob, Stamped, SummaryPart};
use crate::{Error, Report};

pub enum Minors {
    List(Box<List>),
    Summary(Box<Report<SummaryResult>>),
    /// One shard of a summary.
    SummaryPart(Box<Report<Stamped<SummaryPart>>>),
}

pub fn minors(document: Document, options: &Options, monitor: &Monitor) -> Result<Minors, Error> {
    let mut list = prepare(document, options, monitor)?;
    let stamp = options.shard.map(|_| stamp(&list, options)).transpose()?;
    if options.summary {
        return list.send(Summarize { list: &list, stamp });
    }
    list.stamped = stamp.map(|stamp| Stamped::report(stamp, list.shard, ListPart {}));
    Ok(Minors::List(Box::new(list)))
}

fn prepare(document: Document, options: &Options, monitor: &Monitor) -> Result<List, Error> {
    let selection = options.subsets.selection();
    // A sparse matrix with too many minors is refused before its zeros take any memory.
    if let Some(n) = document.sparse_order() {
        selection.count(n)?;
    }
    let input = document.square_matrix()?;
    // Detecting the form scans the text again, so it is done only for the note on a tolerance.
    let is_binary = options.tolerance.is_some() && document.form() == Form::Npy;
    drop(document);
    let matrix = input.typed(options.arithmetic)?;
    let head = match &matrix {
        Typed::Exact(a) => Head { n: a.nrows(), arithmetic: Arithmetic::Exact },
        Typed::Real(a) => Head { n: a.nrows(), arithmetic: Arithmetic::Float },
        Typed::Complex(a) => Head { n: a.nrows(), arithmetic: Arithmetic::Float },
    };
    let mut outline = Outline {
        head: Report::done(head, &input),
        count: selection.count(head.n)?,
        selection,
        is_log: options.log,
        is_complex: matches!(matrix, Typed::Complex(_)),
    };
    let tolerance = options.tolerance.filter(|_| head.arithmetic == Arithmetic::Float);
    if tolerance.is_some() && is_binary {
        outline.head.remarks.note(
            "{--tol} holds for the shortest decimal of each float, with 0.1 as 1/10, and not for its binary value.",
        );
    }
    Ok(List {
        outline,
        shard: options.shard.unwrap_or_default(),
        stamped: None,
        method: options.method,
        matrix,
        guarantee: tolerance.map(|tolerance| (tolerance, input.exact_complex())),
        monitor: monitor.clone(),
    })
}

/// Its digest covers all that can change a value, so that only shards of one job merge.
fn stamp(list: &List, options: &Options) -> Result<Stamp, Error> {
    let head = &list.outline.head;
    let job = Job::Minors(MinorsJob {
        n: head.result.n,
        arithmetic: head.result.arithmetic,
        complex: list.outline.is_complex,
        log: options.log,
        summary: options.summary,
        selection: options.subsets.stored(),
        remarks: (&head.remarks).into(),
    });
    let listed = if options.summary { 0 } else { list.count() };
    let method = format!("{:?}", options.method);
    if let Some((tolerance, entries)) = &list.guarantee {
        let entries: Vec<String> = entries.iter().map(ToString::to_string).collect();
        return job.stamp(list.shard, listed, &(method, entries, tolerance.get()));
    }
    let rows = match &list.matrix {
        Typed::Exact(a) => Rows::of(a),
        Typed::Real(a) => Rows::of(a),
        Typed::Complex(a) => Rows::of(a),
    };
    job.stamp(list.shard, listed, &(method, rows))
}

struct Summarize<'a> {
    list: &'a List,
    stamp: Option<Stamp>,
}

impl Sink for Summarize<'_> {
    type Output = Result<Minors, Error>;

    fn receive<V: MinorValue>(self, query: Query<'_, V>) -> Self::Output {
        let Some(stamp) = self.stamp else {
            let head = &self.list.outline.head;
            let report = SummaryResult::report(head.result, &query.summary()?, head.remarks.clone());
            return Ok(Minors::Summary(Box::new(report)));
        };
        let partial_summary = query.partial_summary()?.to_string().lines().map(Into::into).collect();
        let report = Stamped::report(stamp, self.list.shard, SummaryPart { partial_summary });
        Ok(Minors::SummaryPart(Box::new(report)))
    }
}
