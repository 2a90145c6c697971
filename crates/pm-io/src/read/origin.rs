//! What every parsed input remembers about its file.

use super::arithmetic::Arithmetic;
use super::error::{Error, Fault};
use crate::message::Message;

#[derive(Clone, Debug, Default)]
pub(super) struct Origin {
    /// The name of the file in messages.
    pub(super) name: String,
    /// The arithmetic that the file declares. Results in floats do so, since their values may all be
    /// integers.
    pub(super) arithmetic: Option<Arithmetic>,
    /// What the reader assumed. The public `notes` of an input start as the texts of these.
    pub(super) notes: Vec<Message>,
}

impl Origin {
    pub(super) fn error(&self, fault: Fault) -> Error {
        fault.in_file(&self.name)
    }

    /// The notes in the spelling of the command-line tool.
    pub(super) fn note_texts(&self) -> Vec<String> {
        self.notes.iter().map(Message::to_string).collect()
    }

    /// A message for each of `texts`, which are the public `notes` after any changes by the caller. A text
    /// that the reader wrote gets its hints back, and any other is taken literally.
    pub(super) fn messages(&self, texts: &[String]) -> Vec<Message> {
        let message = |text: &String| match self.notes.iter().find(|note| note.to_string() == *text) {
            Some(note) => note.clone(),
            None => Message::new(text),
        };
        texts.iter().map(message).collect()
    }
}
