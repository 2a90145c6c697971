//! The errors of this crate.

use pm_types::{Cancelled, InputError, Subset};

/// Bad input, or a cancelled call.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Minors(pm_core::Error),
    #[error(transparent)]
    Symmetric(pm_symmetric::Error),
    #[error("there must be at least one item or variable")]
    Empty,
    #[error(
        "the kernel is not positive semidefinite: its block on {subset} has the negative eigenvalue {eigenvalue:.3e}"
    )]
    NegativeEigenvalue { subset: Subset, eigenvalue: f64 },
    #[error(
        "a marginal kernel must have no eigenvalue above 1, but its block on {subset} has the eigenvalue {eigenvalue}"
    )]
    EigenvalueAboveOne { subset: Subset, eigenvalue: f64 },
    #[error(
        "this marginal kernel has the eigenvalue 1, so it never gives the empty set and has no likelihood kernel"
    )]
    NoLikelihoodKernel,
    #[error("this process gives sets of {least} to {most} items, never of {size}")]
    ImpossibleSize { size: usize, least: usize, most: usize },
    #[error("the baskets cannot be read: {cause}")]
    Unreadable { cause: String },
    #[error("basket {} must list ascending indices of the {n} items", basket + 1)]
    BadBasket { basket: u64, n: usize },
    #[error("{n} items are past the limit of 10,000; keep the most frequent ones")]
    TooManyItems { n: usize },
    #[error("there is no basket")]
    NoBaskets,
    #[error(
        "a fraction of {fraction} of {baskets} baskets must hold out at least one and leave at least one"
    )]
    BadHoldout { fraction: f64, baskets: u64 },
    #[error("the covariance is not positive definite: the variance of variable {} is {variance}", index + 1)]
    BadVariance { index: usize, variance: f64 },
    #[error(
        "the covariance is not positive definite: the correlations of {subset} have the eigenvalue {eigenvalue:.3e}"
    )]
    NotDefinite { subset: Subset, eigenvalue: f64 },
    #[error(
        "the covariance is not positive definite: the variables {subset} are linearly dependent, up to rounding"
    )]
    Dependent { subset: Subset },
    #[error("{variables} variables need more than {variables} rows of samples, but there are {samples}")]
    TooFewSamples { samples: usize, variables: usize },
    #[error("the variance of variable {} is outside the range of floats; change its unit", index + 1)]
    VarianceOutOfRange { index: usize },
}

impl Error {
    /// The error for baskets whose source failed.
    pub(crate) fn unreadable(cause: std::io::Error) -> Self {
        Self::Unreadable { cause: cause.to_string() }
    }
}

impl From<pm_core::Error> for Error {
    fn from(error: pm_core::Error) -> Self {
        match error {
            pm_core::Error::Input(input) => input.into(),
            pm_core::Error::Cancelled(cancelled) => cancelled.into(),
            other => Self::Minors(other),
        }
    }
}

impl From<pm_symmetric::Error> for Error {
    fn from(error: pm_symmetric::Error) -> Self {
        match error {
            pm_symmetric::Error::Input(input) => input.into(),
            pm_symmetric::Error::Cancelled(cancelled) => cancelled.into(),
            other => Self::Symmetric(other),
        }
    }
}
