//! The result of `pm minors`, from its shards.

use std::io::Write;

use pm_core::{Complex64, PartialSummary, Rational, Sign, SignedLog, Value};
use pm_io::read::Arithmetic;
use pm_io::shard::{ShardFile, ShardSet};
use pm_io::write::{Format, Listed, Listing};

use super::job::{MinorsJob, SummaryPart, check_output_size};
use super::summary::Shown;
use crate::context::{Context, Remarked};
use crate::failure::{Answer, Failure};

/// How many values are encoded between two writes.
const PIECE: usize = 1 << 14;

impl MinorsJob {
    pub fn merge(&self, shards: &ShardSet, force: bool, context: Context) -> Result<Answer, Failure> {
        match (self.log, self.complex, self.head.arithmetic) {
            (true, true, _) => self.merge_as::<SignedLog<Complex64>>(shards, force, context),
            (true, false, _) => self.merge_as::<SignedLog<Sign>>(shards, force, context),
            (false, true, _) => self.merge_as::<Complex64>(shards, force, context),
            (false, false, Arithmetic::Exact) => self.merge_as::<Rational>(shards, force, context),
            (false, false, _) => self.merge_as::<f64>(shards, force, context),
        }
    }

    fn merge_as<V: Value + Listed + Shown>(
        &self,
        shards: &ShardSet,
        force: bool,
        context: Context,
    ) -> Result<Answer, Failure> {
        let count = self.selection().count(self.head.n)?;
        if self.summary {
            return self.merge_summaries::<V>(shards, count, context);
        }
        if shards.is_npy() && context.format != Format::Npy {
            return Err(Failure::refused("NPY shards merge into NPY; pass -o FILE.npy"));
        }
        check_output_size(count, context.format, force)?;
        let is_short = |file: &&ShardFile| {
            let share = file.shard().range(count);
            file.count() != share.end - share.start
        };
        match shards.files().iter().find(is_short) {
            Some(file) => Err(file.fault("it does not hold its share of the minors").into()),
            None => self.merge_lists::<V>(shards, count, context),
        }
    }

    fn merge_summaries<V: Value + Shown>(
        &self,
        shards: &ShardSet,
        count: u64,
        context: Context,
    ) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let mut whole = PartialSummary::<V>::default();
        for file in shards.files() {
            let text = file.content::<SummaryPart>()?.partial_summary.join("\n");
            whole.merge(text.parse().map_err(|cause| file.fault(cause))?);
        }
        let summary = whole.finish()?;
        if summary.count != count {
            return Err(Failure::refused(format!(
                "the shards cover {} minors, but the job has {count}",
                summary.count
            )));
        }
        self.report_summary(&summary, context)
    }

    fn merge_lists<V: Listed>(
        &self,
        shards: &ShardSet,
        count: u64,
        mut context: Context,
    ) -> Result<Answer, Failure> {
        let listing = Listing::<V>::new(context.format, self.head.n, &self.selection())?;
        let (remarks, monitor) = (self.list_remarks(context.format), context.monitor());
        context.before_streaming();
        context.write(|out| listing.begin(out, &Remarked { result: self.head, remarks: &remarks }))?;
        for pass in 0..listing.passes() {
            context.write(|out| listing.begin_pass(out, pass))?;
            for file in shards.files() {
                let start = file.shard().range(count).start;
                monitor.report(start, count).map_err(|_| Failure::TimeLimit)?;
                if shards.is_npy() {
                    file.copy_values(|bytes| context.write(|out| out.write_all(bytes)))?;
                    continue;
                }
                for (position, values) in (start..).step_by(PIECE).zip(file.values::<V>()?.chunks(PIECE)) {
                    let mut bytes = Vec::new();
                    context.write(|out| {
                        listing
                            .encode(pass, position, values, &mut bytes)
                            .and_then(|()| out.write_all(&bytes))
                    })?;
                }
            }
        }
        context.write(|out| listing.end(out))?;
        context.finish(&remarks).map(|()| Answer::Yes)
    }
}
