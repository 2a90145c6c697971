//! Bidiagonal factorizations: a `bd` matrix, or a list of factors.

use pm_types::Rational;
use serde::{Deserialize, Serialize};

use super::error::Fault;
use super::json::Node;
use super::number::Number;
use super::{Document, Error, Form, MatrixInput};

/// The kind of an elementary factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
pub enum FactorLetter {
    /// Lower bidiagonal.
    L,
    /// Diagonal.
    D,
    /// Upper bidiagonal.
    U,
}

/// An elementary factor as it was typed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FactorInput {
    /// Its kind.
    pub kind: FactorLetter,
    /// Its index, from 0.
    pub index: usize,
    /// Its entry.
    pub value: Rational,
}

/// A bidiagonal factorization as it was typed.
#[derive(Clone, Debug)]
pub enum FactorsInput {
    /// In the `bd` layout.
    Layout(MatrixInput),
    /// One factor after another.
    List(Vec<FactorInput>),
}

fn factor(node: Node<'_>) -> Result<FactorInput, Fault> {
    let object = node.object()?;
    let (index, value) = (object.require("index")?, object.require("value")?);
    Ok(FactorInput {
        kind: object.require("kind")?.parse("\"L\", \"D\" or \"U\"")?,
        index: index.count()?.checked_sub(1).ok_or_else(|| index.fault("indices count from 1"))?,
        value: match value.number()? {
            Number::Complex(_) => return Err(value.fault("this value is complex, and a real one is needed")),
            real => real.parts().0,
        },
    })
}

/// `None` for a bare matrix.
fn under_keys(text: &str) -> Result<Option<FactorsInput>, Fault> {
    let root = Node::root(text)?;
    if !root.raw.starts_with('{') {
        return Ok(None);
    }
    let object = root.object()?;
    match (object.get("bd")?, object.get("factors")?) {
        (Some(bd), _) => Ok(Some(FactorsInput::Layout(bd.matrix()?))),
        (None, Some(list)) => Ok(Some(FactorsInput::List(
            list.list("a list of factors")?.map(factor).collect::<Result<_, _>>()?,
        ))),
        (None, None) => Err(root.fault("expected the key `bd` or `factors` in this object")),
    }
}

impl Document {
    /// The factorization that the file holds: under the key `bd`, or else `factors`, or as a bare `bd` matrix.
    ///
    /// # Errors
    /// If it holds none.
    pub fn factors(&self) -> Result<FactorsInput, Error> {
        let keyed = if self.form() == Form::Json { under_keys(&self.text) } else { Ok(None) };
        Ok(match keyed.map_err(|fault| fault.in_file(&self.name))? {
            Some(FactorsInput::Layout(bd)) => {
                FactorsInput::Layout(MatrixInput { name: self.name.clone(), ..bd })
            }
            Some(list) => list,
            None => FactorsInput::Layout(self.square_matrix()?),
        })
    }
}
