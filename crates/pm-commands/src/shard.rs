//! What shard files store. This is version 1 of a released format: no key here may change.

use pm_io::message::Message;
use pm_io::read::Arithmetic;
use pm_io::shard::Stamp;
use pm_types::{Selection, Shard, Subset};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::class::ClassName;
use crate::{Answer, Error, Remarks, Report};

/// What a shard is a part of.
#[derive(Deserialize, Serialize)]
#[serde(tag = "command", rename_all = "kebab-case")]
pub(crate) enum Job {
    Minors(MinorsJob),
    Check,
}

impl Job {
    /// For a shard that lists this many `values`. Only a digest of `input` is kept.
    pub(crate) fn stamp(&self, shard: Shard, values: u64, input: &impl Serialize) -> Result<Stamp, Error> {
        Stamp::new(shard, values, self, input).map_err(Error::refused)
    }
}

/// What `minors` was asked, as far as it shapes the result.
#[derive(Deserialize, Serialize)]
pub(crate) struct MinorsJob {
    pub n: usize,
    pub arithmetic: Arithmetic,
    pub complex: bool,
    pub log: bool,
    pub summary: bool,
    pub selection: StoredSelection,
    #[serde(flatten)]
    pub remarks: StoredRemarks,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StoredSelection {
    All,
    Order(usize),
    MaxOrder(usize),
    /// Indices count from 1.
    Subsets(Vec<Vec<usize>>),
}

impl From<&StoredSelection> for Selection {
    fn from(stored: &StoredSelection) -> Self {
        // The index 0 of a damaged file wraps around, and is then refused as out of range.
        let subset =
            |members: &Vec<usize>| Subset::from_iter(members.iter().map(|member| member.wrapping_sub(1)));
        match stored {
            StoredSelection::All => Self::all(),
            &StoredSelection::Order(order) => Self::order(order),
            &StoredSelection::MaxOrder(order) => Self::max_order(order),
            StoredSelection::Subsets(subsets) => Self::listed(subsets.iter().map(subset)),
        }
    }
}

/// The remarks of the merged result.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[schemars(rename = "Remarks")]
pub struct StoredRemarks {
    /// A name for each index.
    #[serde(skip_serializing_if = "Option::is_none")]
    labels: Option<Vec<String>>,
    /// Remarks for people; their wording may change.
    notes: Vec<String>,
}

impl From<&Remarks> for StoredRemarks {
    fn from(remarks: &Remarks) -> Self {
        Self {
            labels: remarks.labels.clone(),
            notes: remarks.notes.iter().map(ToString::to_string).collect(),
        }
    }
}

impl From<StoredRemarks> for Remarks {
    fn from(stored: StoredRemarks) -> Self {
        Self { labels: stored.labels, notes: stored.notes.iter().map(Message::new).collect() }
    }
}

/// A part of a result, under its stamp.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Stamped<P> {
    pub shard: Stamp,
    #[serde(flatten)]
    pub part: P,
}

impl<P> Stamped<P> {
    pub(crate) fn report(stamp: Stamp, shard: Shard, part: P) -> Report<Self> {
        let note =
            Message::new(format!("This is shard {shard}")).advise("; {pm merge} joins it with the others.");
        Report::done(Self { shard: stamp, part }, Remarks { labels: None, notes: vec![note] })
    }
}

/// The part of a list of minors, whose values are streamed after it.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct ListPart {}

/// The lines of a partial summary.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
pub struct SummaryPart {
    pub partial_summary: Vec<String>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
pub struct CheckPart<W> {
    pub class: ClassName,
    pub found: Found,
    pub method: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<W>,
    pub remarks: StoredRemarks,
}

/// Not called `holds`, so that no script takes a part for the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Found {
    NoFailure,
    Failure,
    Undecided,
}

impl From<Answer> for Found {
    fn from(answer: Answer) -> Self {
        match answer {
            Answer::Yes => Self::NoFailure,
            Answer::No => Self::Failure,
            Answer::Undecided => Self::Undecided,
        }
    }
}
