//! The inertia of a pattern that is taken to be sign-nonsingular.

use pm_types::{Inertia, Monitor, Subset};

use crate::cover::Cover;
use crate::{Error, SignPattern, paper};

/// How the inertia is read off a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// From any perfect matching, in O(m) steps once the pattern has one.
    #[default]
    Matching,
    /// By the algorithm of Figure 3, in O(n·m) steps.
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

/// The inertia of some matrix with a pattern, and of all if it is sign-nonsingular.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumed {
    /// The inertia.
    pub inertia: Inertia,
    /// For [`Method::Paper`], its nested sequence, as the one or two indices that each step adds. If the
    /// pattern is sign-nonsingular, the determinant after each step has one sign, or at worst is zero.
    /// [`Decider::admissible_sequence`](crate::Decider::admissible_sequence) rules out the zeros too.
    pub sequence: Option<Vec<Subset>>,
}

pub(crate) fn assume(pattern: &SignPattern, method: Method, monitor: &Monitor) -> Result<Assumed, Error> {
    let (term_rank, n) = (pattern.term_rank(), pattern.n());
    if term_rank < n {
        return Err(Error::AlwaysSingular { term_rank, n });
    }
    let cover = match method {
        Method::Matching => Cover::of(&pattern.matching),
        Method::Paper => paper::cover(&pattern.graph, monitor)?,
    };
    let sequence = (method == Method::Paper).then(|| paper::nested_sequence(&cover));
    Ok(Assumed { inertia: cover.inertia(&pattern.graph), sequence })
}

/// The inertia of `pattern` if it is sign-nonsingular, which is not tested. If it is not,
/// other matrices with these signs have other inertias; [`decide`](crate::decide) tells.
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
