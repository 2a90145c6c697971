//! An exact matrix as the kernels receive it: each row cleared of its denominators.

use ndarray::ArrayRef2;
use pm_exact::IntegerRows;
use pm_types::{Integer, Monitor, Rational};

use crate::enumeration::plan::Plan;
use crate::error::Error;
use crate::settings::Settings;
use crate::simd::Token;

/// The matrix, with all else that a kernel needs to know about the request.
pub(crate) struct ExactMatrix {
    pub(crate) plan: Plan,
    pub(crate) token: Token,
    pub(crate) monitor: Monitor,
    pub(crate) rows: IntegerRows,
    /// Whether every row has the denominator 1.
    pub(crate) is_integral: bool,
    /// The common denominator of the minors that the kernel gives. A tree multiplies the unit column
    /// i by the denominator of row i, so that every minor is over the product of all denominators.
    pub(crate) denominator: Integer,
}

impl ExactMatrix {
    pub(crate) fn new(a: &ArrayRef2<Rational>, settings: &Settings) -> Result<Self, Error> {
        let plan = settings.plan(a.nrows())?;
        let token = settings.token()?;
        let rows = IntegerRows::new(a);
        let denominator = if plan.is_tree() { rows.denominators.iter().product() } else { Integer::ONE };
        let is_integral = rows.denominators.iter().all(Integer::is_one);
        Ok(Self { plan, token, monitor: settings.monitor.clone(), rows, is_integral, denominator })
    }
}
