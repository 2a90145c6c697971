//! `merge`: the result of a whole job, from its shards.

use pm_core::PartialSummary;
use pm_io::shard::ShardSet;
use pm_types::{Complex64, Rational, Selection, Sign, SignedLog, Verdict};
use serde_json::Value;

use crate::check::CheckResult;
use crate::minors::{Head, MinorValue, Outline, SummaryResult, ValueType};
use crate::shard::{CheckPart, Found, Job, MinorsJob, SummaryPart};
use crate::{Answer, Error, Report};

pub enum Merged {
    /// The values are those of the shard files in turn, each of which was found to hold the right number.
    List(Outline),
    Summary(Box<Report<SummaryResult>>),
    Check(Report<CheckResult<Value>>),
}

pub fn merge(shards: &ShardSet) -> Result<Merged, Error> {
    match shards.job()? {
        Job::Minors(job) => merge_minors(job, shards),
        Job::Check => merge_checks(shards).map(Merged::Check),
    }
}

fn merge_minors(job: MinorsJob, shards: &ShardSet) -> Result<Merged, Error> {
    let selection = Selection::from(&job.selection);
    let outline = Outline {
        head: Report::done(Head { n: job.n, arithmetic: job.arithmetic }, job.remarks),
        count: selection.count(job.n)?,
        selection,
        is_log: job.log,
        is_complex: job.complex,
    };
    if job.summary {
        let merge_summaries = match outline.value_type() {
            ValueType::Exact => merge_summaries::<Rational>,
            ValueType::Real => merge_summaries::<f64>,
            ValueType::Complex => merge_summaries::<Complex64>,
            ValueType::RealLog => merge_summaries::<SignedLog<Sign>>,
            ValueType::ComplexLog => merge_summaries::<SignedLog<Complex64>>,
        };
        return Ok(Merged::Summary(Box::new(merge_summaries(outline, shards)?)));
    }
    for file in shards.files() {
        let positions = file.shard().range(outline.count);
        if file.count() != positions.end - positions.start {
            return Err(file.fault("it does not hold its part of the minors").into());
        }
    }
    Ok(Merged::List(outline))
}

fn merge_summaries<V: MinorValue>(
    outline: Outline,
    shards: &ShardSet,
) -> Result<Report<SummaryResult>, Error> {
    let mut whole = PartialSummary::<V>::default();
    for file in shards.files() {
        let text = file.content::<SummaryPart>()?.partial_summary.join("\n");
        whole.merge(text.parse().map_err(|cause| file.fault(cause))?);
    }
    let summary = whole.finish()?;
    if summary.count != outline.count {
        return Err(Error::refused(format!(
            "the shards cover {} minors, but the job has {}",
            summary.count, outline.count
        )));
    }
    Ok(SummaryResult::report(outline.head.result, &summary, outline.head.remarks))
}

fn merge_checks(shards: &ShardSet) -> Result<Report<CheckResult<Value>>, Error> {
    let mut parts: Vec<CheckPart<Value>> =
        shards.files().iter().map(|file| file.content()).collect::<Result<_, _>>()?;
    let verdict = Verdict::all(parts.iter().map(|part| match part.found {
        Found::NoFailure => Verdict::Holds,
        Found::Failure => Verdict::Fails(()),
        Found::Undecided => Verdict::Undecided,
    }));
    let answer = Answer::from(&verdict);
    // The first part with the answer of the whole has its method, its witness and its notes.
    let deciding = parts.iter().position(|part| part.found == answer.into()).unwrap_or_default();
    let part = parts.swap_remove(deciding);
    let result =
        CheckResult { class: part.class, holds: answer.holds(), method: part.method, witness: part.witness };
    Ok(Report { result, remarks: part.remarks.into(), answer })
}
