//! The checks for Kakimura and Iwata (2004).

use anyhow::{Context, Result, ensure};
use ndarray::Axis;
use pm_io::read::Document;
use serde::Deserialize;
use sign_inertia::{Decider, Decision, Inertia, Method, SignPattern, SparseMatrix, Verdict};

use super::{exact_matrix, subset};

#[derive(Deserialize)]
#[serde(tag = "check", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Check {
    /// The signs determine this inertia, by each method, and there is a sign-admissible sequence.
    Inertia { positive: usize, negative: usize },
    /// Whether the principal submatrix on `subset` is sign-nonsingular, and whether it is equisignum.
    Submatrix { subset: Vec<usize>, sign_nonsingular: bool, equisignum: bool },
}

impl Check {
    pub fn run(&self, document: &Document) -> Result<()> {
        let a = exact_matrix(document)?;
        match self {
            &Self::Inertia { positive, negative } => {
                let pattern = SignPattern::from_dense(&a)?;
                let expected = Inertia { positive, negative, zero: 0 };
                let decision = sign_inertia::decide(&pattern);
                ensure!(
                    matches!(decision, Decision::Determined { inertia, .. } if inertia == expected),
                    "{decision:?}"
                );
                for method in [Method::Matching, Method::Paper] {
                    ensure!(
                        sign_inertia::assume_nonsingular(&pattern, method)?.inertia == expected,
                        "{method:?} differs"
                    );
                }
                ensure!(
                    sign_inertia::numeric(&SparseMatrix::from_dense(&a))? == expected,
                    "the inertia of the values differs"
                );
                Decider::new().admissible_sequence(&pattern).context("no sign-admissible sequence")?;
            }
            Self::Submatrix { subset: indices, sign_nonsingular, equisignum } => {
                let block = a.select(Axis(0), &subset(indices)).select(Axis(1), &subset(indices));
                let verdict = sign_inertia::sign_nonsingular(&SignPattern::from_dense(&block)?);
                ensure!((verdict == Verdict::Holds) == *sign_nonsingular, "{verdict:?}");
                let verdict = sign_inertia::equisignum(&SparseMatrix::from_dense(&block))?;
                ensure!((verdict == Verdict::Holds) == *equisignum, "{verdict:?}");
            }
        }
        Ok(())
    }
}
