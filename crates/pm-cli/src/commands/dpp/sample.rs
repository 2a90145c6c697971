//! `pm dpp sample`.

use pm_io::write::Indices;
use schemars::JsonSchema;

use super::kernel::KernelFlags;
use crate::arguments::Source;
use crate::commands::schema::{Shape, shape};
use crate::context::Context;
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("dpp sample", shape::<SampleReport>)];

/// Subsets, one for each draw.
#[derive(JsonSchema)]
#[expect(dead_code, reason = "it only describes what is streamed")]
struct SampleReport {
    samples: Vec<Indices>,
}

/// Draw subsets from a kernel, exactly
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo '[[2,1],[1,2]]' | pm dpp sample --kernel likelihood --count 5
  pm dpp sample kernel.json --count 1000 --size 3 -o baskets.csv")]
pub struct Arguments {
    /// How many subsets to draw
    #[arg(long, value_name = "N", default_value_t = 1)]
    count: u64,
    /// Draw only subsets of this size
    #[arg(long, visible_alias = "order", value_name = "K")]
    size: Option<usize>,
    /// The seed of the random choices
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    kernel: KernelFlags,
    #[command(flatten)]
    source: Source,
}

impl Arguments {
    pub fn run(self, mut context: Context) -> Result<Answer, Failure> {
        context.require_text_format()?;
        let (process, remarks) = self.kernel.process(&self.source.open()?, &context)?;
        let mut samples = match self.size {
            Some(size) => process.samples_of_size(size, self.seed)?,
            None => process.try_samples(self.seed)?,
        };
        let (monitor, format, mut is_stopped) = (context.monitor(), context.format, false);
        let wanted = (0..self.count).map_while(|done| {
            let within_sample = monitor.within_step(done, self.count);
            let sample = within_sample.report(0, 1).and_then(|()| samples.try_next(&within_sample));
            is_stopped = sample.is_err();
            sample.ok()
        });
        context.before_streaming();
        context
            .write(|out| pm_io::write::baskets(out, format, &remarks, remarks.labels.as_deref(), wanted))?;
        if is_stopped { Err(Failure::TimeLimit) } else { context.finish(&remarks).map(|()| Answer::Yes) }
    }
}
