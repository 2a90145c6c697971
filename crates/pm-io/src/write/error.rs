//! Hints in the errors of writers, whose type is `io::Error`.

use std::io;

use crate::message::Message;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct HintedError(Message);

/// An error from which [`message`] recovers `hinted`.
pub(super) fn with_hints(hinted: Message) -> io::Error {
    io::Error::other(HintedError(hinted))
}

/// The message of an error that a writer returned, with its hints kept apart.
pub fn message(error: &io::Error) -> Message {
    match error.get_ref().and_then(|inner| inner.downcast_ref()) {
        Some(HintedError(hinted)) => hinted.clone(),
        None => Message::new(error),
    }
}
