//! The inertia of a pattern that is assumed to be sign-nonsingular, which means that every symmetric matrix
//! with its signs is nonsingular.

use pm_types::{Inertia, Monitor, Subset};

use crate::cover::Cover;
use crate::{Error, SignPattern, kakimura_iwata};

/// The algorithm that computes the inertia of a sign-nonsingular pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Uses the perfect matching that the pattern already stores, in O(m) steps for m entries.
    #[default]
    Matching,
    /// Uses the algorithm in Figure 3 of Kakimura and Iwata (2004), in O(n·m) steps.
    Paper,
}

impl Method {
    /// A fixed name in lower case, such as `paper`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Matching => "matching",
            Self::Paper => "paper",
        }
    }
}

/// The inertia of some matrix with a given pattern. If the pattern is sign-nonsingular, it is the inertia
/// of all of them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumed {
    /// The inertia.
    pub inertia: Inertia,
    /// For [`Method::Paper`], the nested sequence of principal submatrices, given as the one or two indices
    /// that each step adds. If the pattern is sign-nonsingular, the determinant of each submatrix has a
    /// fixed sign or is zero. [`Decider::admissible_sequence`](crate::Decider::admissible_sequence) also
    /// excludes zero.
    pub sequence: Option<Vec<Subset>>,
}

pub(crate) fn assume(pattern: &SignPattern, method: Method, monitor: &Monitor) -> Result<Assumed, Error> {
    let (term_rank, n) = (pattern.term_rank(), pattern.n());
    if term_rank < n {
        return Err(Error::AlwaysSingular { term_rank, n });
    }
    let cover = match method {
        Method::Matching => Cover::of(&pattern.matching),
        Method::Paper => kakimura_iwata::cover(&pattern.graph, monitor)?,
    };
    let sequence = (method == Method::Paper).then(|| kakimura_iwata::nested_sequence(&cover));
    Ok(Assumed { inertia: cover.inertia(&pattern.graph), sequence })
}

/// Computes the inertia of `pattern` on the assumption that it is sign-nonsingular, without testing that.
/// If the assumption is false, some matrices with these signs have a different inertia. Use
/// [`decide`](crate::decide) to find out.
///
/// # Errors
/// If the term rank is below the order, so that no matrix with these signs is nonsingular.
///
/// ```
/// let triangle = "0++;+0+;++0".parse()?;
/// assert_eq!(sign_inertia::assume_nonsingular(&triangle, sign_inertia::Method::Paper)?.inertia.negative, 2);
/// # Ok::<(), sign_inertia::Error>(())
/// ```
pub fn assume_nonsingular(pattern: &SignPattern, method: Method) -> Result<Assumed, Error> {
    assume(pattern, method, &Monitor::default())
}
