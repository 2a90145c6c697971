//! Hadamard matrices as input, their constructions, and their normal form.

use hadamard_minors::{Built, Hadamard};
use pm_io::read::Document;
use pm_io::write::svg::{Grid, Shade};
use schemars::JsonSchema;
use serde::Serialize;

use crate::value::MatrixValue;
use crate::{Answer, Drawable, Error, Picture, Remarks, Report};

/// A matrix that has been checked to be a Hadamard matrix.
pub struct HadamardInput {
    pub(super) matrix: Hadamard,
    pub(super) remarks: Remarks,
}

impl HadamardInput {
    pub fn read(document: Document) -> Result<Self, Error> {
        let input = document.sign_matrix()?;
        let matrix = Hadamard::new(&input.exact()?)
            .map_err(|error| Error::refused(format!("{}: {error}", document.name())))?;
        Ok(Self { matrix, remarks: Remarks::from(&input) })
    }
}

fn signs(h: &Hadamard) -> MatrixValue {
    MatrixValue::Signs(h.matrix().to_owned())
}

fn picture(matrix: &MatrixValue) -> Option<Picture> {
    let MatrixValue::Signs(h) = matrix else { return None };
    let negative = h.indexed_iter().filter(|&(_, &sign)| sign < 0).map(|((i, j), _)| ([i, j], Shade::BLACK));
    let title = "A Hadamard matrix: white for 1, black for −1";
    Some(Picture::Grid(Grid::new(h.nrows(), h.ncols(), title).filled(negative)))
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(tag = "status", rename_all = "kebab-case")]
pub enum BuildResult {
    Built { matrix: MatrixValue, construction: String },
    Impossible { witness: Impossibility },
    NotFound,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Impossibility {
    pub reason: String,
}

pub fn build(n: usize) -> Result<Report<BuildResult>, Error> {
    let mut remarks = Remarks::default();
    let (result, answer) = match hadamard_minors::build(n)? {
        Built::Matrix(h, construction) => {
            (BuildResult::Built { matrix: signs(&h), construction: construction.to_string() }, Answer::Yes)
        }
        Built::Impossible => {
            let reason = hadamard_minors::Error::ImpossibleOrder { n }.to_string();
            (BuildResult::Impossible { witness: Impossibility { reason } }, Answer::No)
        }
        _ => {
            remarks.note(
                "Neither Sylvester's construction, nor Paley's, nor a Kronecker product reaches this order.",
            );
            (BuildResult::NotFound, Answer::Undecided)
        }
    };
    Ok(Report { result, remarks, answer })
}

impl Drawable for Report<BuildResult> {
    fn picture(&self) -> Result<Option<Picture>, Error> {
        let BuildResult::Built { matrix, .. } = &self.result else { return Ok(None) };
        Ok(picture(matrix))
    }
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct NormalizeResult {
    pub matrix: MatrixValue,
}

/// Negates rows and columns so that the first of each is all ones.
pub fn normalize(input: HadamardInput) -> Report<NormalizeResult> {
    Report::done(NormalizeResult { matrix: signs(&input.matrix.normalized()) }, input.remarks)
}

impl Drawable for Report<NormalizeResult> {
    fn picture(&self) -> Result<Option<Picture>, Error> {
        Ok(picture(&self.result.matrix))
    }
}
