//! What `check` is asked.

use std::time::Duration;

use pm_io::message::Message;
use pm_types::Tolerance;

use crate::Error;
use crate::class::ClassName;

#[derive(Clone, Debug)]
pub struct Options {
    pub class: ClassName,
    /// The relative amount by which entries may move for the matrix to pass.
    pub tolerance: Option<Tolerance>,
    /// How long the search on a sign pattern may take, in place of its default.
    pub time_limit: Option<Duration>,
}

impl Options {
    pub fn new(class: ClassName) -> Self {
        Self { class, tolerance: None, time_limit: None }
    }

    /// Fails if the options contradict each other. A front end may call it before it reads the input.
    pub fn validate(&self) -> Result<(), Error> {
        let is_about_signs =
            matches!(self.class, ClassName::Hadamard | ClassName::SignNonsingular | ClassName::Equisignum);
        if is_about_signs && self.tolerance.is_some() {
            return Err(Message::advice("this class is about signs alone, and takes no {--tol}").into());
        }
        Ok(())
    }
}
