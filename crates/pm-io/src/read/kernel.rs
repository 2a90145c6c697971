//! Which of the two kernels of a determinantal point process a file holds.

use serde::{Deserialize, Serialize};

use super::json::Node;
use super::{Document, Error, Form};

/// The value of the key `kernel`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum KernelKind {
    /// K, whose minors are the chances that a set is held.
    Marginal,
    /// L, whose minors are in proportion to the chances of exactly each set.
    Likelihood,
}

impl Document {
    /// The kind of kernel that the file states, if it does.
    ///
    /// # Errors
    /// If the key `kernel` has another value.
    pub fn kernel_kind(&self) -> Result<Option<KernelKind>, Error> {
        if self.form() != Form::Json || !self.text.trim_start().starts_with('{') {
            return Ok(None);
        }
        let stated = || {
            let kind = Node::root(&self.text)?.object()?.get("kernel")?;
            kind.map(|kind| kind.parse("\"marginal\" or \"likelihood\"")).transpose()
        };
        stated().map_err(|fault: super::Fault| fault.in_file(&self.name))
    }
}
