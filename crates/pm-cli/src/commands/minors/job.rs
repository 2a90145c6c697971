//! What `pm minors` was asked, as far as it shapes the result. Shard files hold it.

use pm_core::{Selection, Subset, Summary};
use pm_io::read::Arithmetic;
use pm_io::write::Format;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::summary::{Shown, SummaryReport};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
pub struct Head {
    pub n: usize,
    pub arithmetic: Arithmetic,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Chosen {
    All,
    Order(usize),
    MaxOrder(usize),
    /// Indices count from 1.
    Subsets(Vec<Vec<usize>>),
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct MinorsJob {
    #[serde(flatten)]
    pub head: Head,
    pub complex: bool,
    pub log: bool,
    pub summary: bool,
    pub selection: Chosen,
    #[serde(flatten)]
    pub remarks: Remarks,
}

/// The lines of a [`pm_core::PartialSummary`].
#[derive(Deserialize, Serialize, JsonSchema)]
pub struct SummaryPart {
    pub partial_summary: Vec<String>,
}

impl MinorsJob {
    pub fn selection(&self) -> Selection {
        let subset =
            |members: &Vec<usize>| Subset::from_iter(members.iter().map(|member| member.wrapping_sub(1)));
        match &self.selection {
            Chosen::All => Selection::all(),
            &Chosen::Order(order) => Selection::order(order),
            &Chosen::MaxOrder(order) => Selection::max_order(order),
            Chosen::Subsets(subsets) => Selection::listed(subsets.iter().map(subset)),
        }
    }

    pub fn list_remarks(&self, format: Format) -> Remarks {
        let mut remarks = self.remarks.clone();
        if format == Format::Npy && self.head.arithmetic == Arithmetic::Exact && !self.log {
            remarks.notes.push("NPY holds floats: each exact minor is rounded to the nearest.".into());
        }
        if format == Format::Npy && !matches!(self.selection, Chosen::All) {
            remarks.notes.push(crate::listing::NPY_LACKS_SUBSETS.into());
        }
        remarks
    }

    pub fn report_summary<V: Shown>(
        &self,
        summary: &Summary<V>,
        context: Context,
    ) -> Result<Answer, Failure> {
        let mut remarks = self.remarks.clone();
        if summary.signs.is_some_and(|signs| signs.uncertain > 0) {
            remarks.notes.push(
                "Some minors are within their rounding error of zero; --exact settles their signs.".into(),
            );
        }
        context.report(SummaryReport::new(self.head, summary), &remarks, Answer::Yes)
    }
}

pub fn check_output_size(count: u64, format: Format, force: bool) -> Result<(), Failure> {
    crate::listing::check_size(count, format, force, "--summary, a selection")
}
