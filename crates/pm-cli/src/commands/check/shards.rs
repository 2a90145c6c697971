//! `pm check p` and `p0` in parts, and the verdict from those.

use pm_core::classes::Class;
use pm_io::read::Content;
use pm_io::shard::ShardSet;
use pm_types::Shard;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Arguments, ClassName, Report, WitnessReport, principal};
use crate::commands::merge::{Job, Stamped};
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[
    ("check", shape::<Report<'static, WitnessReport>>),
    ("check", shape::<Stamped<'static, Part<WitnessReport>>>),
    ("merge", shape::<Report<'static, WitnessReport>>),
];

/// Not called `holds`, so that no script takes a part for the whole.
#[derive(Clone, Copy, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Found {
    NoFailure,
    Failure,
    Undecided,
}

#[derive(Deserialize, Serialize, JsonSchema)]
struct Part<W> {
    class: ClassName,
    found: Found,
    method: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<W>,
    /// For the merged result.
    remarks: Remarks,
}

pub fn run(arguments: &Arguments, shard: Shard, context: Context) -> Result<Answer, Failure> {
    let class = match arguments.class {
        ClassName::P => Class::P,
        ClassName::P0 => Class::P0,
        _ => return Err(Failure::refused("only the classes p and p0 can be split with --shard")),
    };
    context.require_json_shard()?;
    let Content::Matrix(input) = arguments.source.open()?.matrix_or_minors()? else {
        return Err(Failure::refused("--shard splits the work on a matrix, and this is a list of minors"));
    };
    let (a, mut remarks) = (input.exact_complex(), Remarks::of(&input));
    let entries: Vec<String> = a.iter().map(|entry| format!("{},{}", entry.re, entry.im)).collect();
    let stamp = Job::Check.stamp(
        shard,
        0,
        &(arguments.class, arguments.tol.map(|tol| tol.get()), &remarks, entries),
    )?;
    let decision = principal::checker(arguments, &context).shard(shard).check_complex(class, &a)?;
    let finding = principal::finding(&decision, &mut remarks);
    arguments.remark_on(&finding, &mut remarks);
    let found = match finding.answer {
        Answer::Yes => Found::NoFailure,
        Answer::No => Found::Failure,
        Answer::Undecided => Found::Undecided,
    };
    let part = Part {
        class: arguments.class,
        found,
        method: finding.method.into(),
        witness: finding.witness,
        remarks,
    };
    context.report(Stamped { shard: &stamp, part }, &Remarks::of_shard(shard), Answer::Yes)
}

pub fn merge(shards: &ShardSet, context: Context) -> Result<Answer, Failure> {
    context.require_text_format()?;
    let parts: Vec<Part<Value>> =
        shards.files().iter().map(|file| file.content()).collect::<Result<_, _>>()?;
    let part = parts.iter().find(|part| matches!(part.found, Found::Failure)).unwrap_or(&parts[0]);
    let answer = match part.found {
        Found::NoFailure => Answer::Yes,
        Found::Failure => Answer::No,
        Found::Undecided => Answer::Undecided,
    };
    let report = Report {
        class: part.class,
        holds: answer.holds(),
        method: &part.method,
        witness: part.witness.as_ref(),
    };
    context.report(report, &part.remarks, answer)
}
