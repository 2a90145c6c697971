//! What every command returns: a result, an answer, and remarks for people.

use pm_io::message::Message;
use pm_io::read::{MatrixInput, MinorsInput, SparseInput};
use pm_types::Verdict;
use schemars::JsonSchema;
use serde::Serialize;

/// How a command ends. One that asks no question ends with a yes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    Undecided,
}

impl Answer {
    /// `None` if undecided.
    pub fn holds(self) -> Option<bool> {
        (self != Self::Undecided).then_some(self == Self::Yes)
    }
}

impl<W> From<&Verdict<W>> for Answer {
    fn from(verdict: &Verdict<W>) -> Self {
        match verdict {
            Verdict::Holds => Self::Yes,
            Verdict::Fails(_) => Self::No,
            _ => Self::Undecided,
        }
    }
}

/// The keys that any result may have.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct Remarks {
    /// A name for each index.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels: Option<Vec<String>>,
    /// Remarks for people; their wording may change.
    #[schemars(with = "Vec<String>")]
    pub notes: Vec<Message>,
}

macro_rules! remarks_of_input {
    ($($input:ty),*) => {$(
        impl From<&$input> for Remarks {
            fn from(input: &$input) -> Self {
                Self { labels: input.labels.clone(), notes: input.messages() }
            }
        }
    )*};
}

remarks_of_input!(MatrixInput, MinorsInput, SparseInput);

impl Remarks {
    /// Adds a note, which may hold hints. See [`Message::advise`].
    pub fn note(&mut self, template: &'static str) {
        self.notes.push(Message::advice(template));
    }

    /// Adds the notes of a library, which hold no hints.
    pub(crate) fn add(&mut self, notes: &[impl std::fmt::Display]) {
        self.notes.extend(notes.iter().map(Message::new));
    }

    /// The labels of the indices in `subset`.
    pub(crate) fn names(&self, subset: &[usize]) -> Option<Vec<String>> {
        self.labels.as_ref().map(|labels| subset.iter().map(|&index| labels[index].clone()).collect())
    }

    pub(crate) fn note_if_symmetrized(&mut self, symmetrized: bool) {
        if symmetrized {
            self.note("A matrix is symmetric only up to rounding, so its symmetric part was taken.");
        }
    }

    pub(crate) fn note_time_limit(&mut self) {
        self.note("The time limit was reached.");
    }
}

/// It serializes as one object, with the keys of the result and then those of the remarks.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(description = "")]
pub struct Report<R> {
    #[serde(flatten)]
    pub result: R,
    #[serde(flatten)]
    pub remarks: Remarks,
    #[serde(skip)]
    pub answer: Answer,
}

impl<R> Report<R> {
    /// The report of a command that asks no question.
    pub fn done(result: R, remarks: impl Into<Remarks>) -> Self {
        Self { result, remarks: remarks.into(), answer: Answer::Yes }
    }
}
