//! A float matrix made ready: split into components, scaled, and assigned a route.

use ndarray::Array2;

use super::contract::Contract;
use super::definite::definite_scaling;
use super::entries::Entries;
use super::entry_range::suits_plain_elimination;
use super::lanes::Laned;
use super::scaling::{Scaled, equilibration_under};
use super::single::SingleMinors;
use crate::engine::Settings;
use crate::instructions::Token;
use crate::plan::Plan;
use crate::{Cancelled, Error, Method, Monitor, paper};

/// Running error bounds grow about twofold with each order, so past this one they settle few minors.
const LARGEST_GUARDED_ORDER: usize = 48;

/// The indices within a block of a definite matrix stay unscaled if their exponents sum to at most
/// this, which keeps the block's minors far from overflow and underflow.
const UNSCALED_EXPONENTS: i64 = 130;

pub(crate) struct Problem<F> {
    pub(crate) plan: Plan,
    pub(crate) token: Token,
    pub(crate) monitor: Monitor,
    pub(crate) contract: Contract,
    pub(crate) route: Route<F>,
    /// Empty on the route [`Route::Single`].
    pub(crate) scaled: Scaled<F>,
    /// What rounding took from the entries, in the same scaling.
    pub(crate) corrections: Option<Scaled<F>>,
    /// The matrix is proved positive definite, so every sign is known.
    pub(crate) definite: bool,
    /// No one scaling suits all submatrices, so an uncertain sign may be proved in a submatrix's own.
    pub(crate) wide_range: bool,
    pub(crate) single: SingleMinors<F>,
}

pub(crate) enum Route<F> {
    /// Plain floats, for a positive definite matrix.
    Definite,
    /// The tree in plain floats, and the guarded tree for each block that has a nearly singular submatrix.
    Plain,
    /// Double-doubles, with a bound on the error of each minor.
    Guarded,
    /// Each minor from its submatrix alone, in a scaling of its own.
    Single,
    /// The minors of the scaled matrix, from the paper's algorithm.
    Stored(Vec<F>),
}

impl<F: Laned> Problem<F> {
    pub(crate) fn new(entries: Entries<F>, settings: &Settings) -> Result<Self, Error> {
        let plan = settings.plan(entries.nearest.nrows())?;
        let token = settings.instructions.token()?;
        let contract = Contract::new(settings.tolerance)?;
        let is_auto = settings.method == Method::Auto;
        if contract.is_strict() && !is_auto {
            return Err(Error::ToleranceNeedsAuto);
        }
        let is_few = is_auto && has_few_minors(&plan);
        let entries = if is_few { entries } else { entries.decoupled() };
        let mut problem = Self {
            plan,
            token,
            monitor: settings.monitor.clone(),
            contract,
            route: Route::Single,
            scaled: Scaled { entries: Array2::default((0, 0)), exponents: Vec::new() },
            corrections: None,
            definite: false,
            wide_range: false,
            single: SingleMinors::new(entries, contract, token, settings.monitor.clone()),
        };
        if !is_auto {
            problem.equilibrate()?;
            problem.route = Route::Stored(paper::selected_floats(&problem.scaled, &problem.plan, settings)?);
        } else if !is_few {
            problem.choose_route()?;
        }
        Ok(problem)
    }

    fn choose_route(&mut self) -> Result<(), Cancelled> {
        let plan = &self.plan;
        let cubed = (plan.n as f64).powi(3);
        let is_worth_a_proof = plan.is_tree() || cubed < plan.count as f64 * plan.cost_of_a_minor() * 8.0;
        let shifts = if is_worth_a_proof {
            definite_scaling(&self.single.entries.nearest, &self.monitor)?
        } else {
            None
        };
        self.definite = shifts.is_some();
        if let Some(mut shifts) = shifts.filter(|_| !self.contract.is_strict()) {
            // Cholesky's method is blind to scaling. Where the indices within a
            // block keep their units, its minors need no second pass.
            if plan.is_tree()
                && shifts[..plan.bits].iter().map(|shift| shift.abs()).sum::<i64>() <= UNSCALED_EXPONENTS
            {
                shifts[..plan.bits].fill(0);
            }
            self.scale(&shifts, &shifts);
            self.route = Route::Definite;
            return Ok(());
        }
        let is_cheaper_singly = plan.count as f64 * cost_of_a_single_minor(plan.largest_order) < cubed / 4.0;
        if !plan.is_tree() && (plan.largest_order > LARGEST_GUARDED_ORDER || is_cheaper_singly) {
            return Ok(());
        }
        self.equilibrate()?;
        self.wide_range =
            self.scaled.has_wide_range(self.plan.largest_order) && !self.scaled.has_large_diagonal();
        let is_plain = self.plan.is_tree()
            && !self.contract.is_strict()
            && suits_plain_elimination(&self.scaled.entries);
        self.route = if is_plain { Route::Plain } else { Route::Guarded };
        Ok(())
    }

    fn equilibrate(&mut self) -> Result<(), Cancelled> {
        let [rows, cols] = equilibration_under(&self.single.entries.nearest, &self.monitor)?;
        self.scale(&rows, &cols);
        Ok(())
    }

    fn scale(&mut self, rows: &[i64], cols: &[i64]) {
        let entries = &self.single.entries;
        self.scaled = Scaled::new(&entries.nearest, rows, cols);
        self.corrections =
            entries.corrections.as_ref().map(|corrections| Scaled::new(corrections, rows, cols));
    }

    /// Roughly the nanoseconds that one block takes.
    pub(crate) fn block_cost(&self) -> f64 {
        let a_minor = match self.route {
            Route::Guarded if self.plan.is_tree() => 4.0,
            Route::Single if self.plan.largest_order > 2 => cost_of_a_single_minor(self.plan.largest_order),
            _ => self.plan.cost_of_a_minor(),
        };
        a_minor * (1 << self.plan.bits) as f64
    }

    /// A minor of order k is a multiple of the k-th power of the entries' last bit, and
    /// at most k! times that of the largest entry. Fractions have no last bit.
    pub(crate) fn may_leave_range(&self) -> bool {
        let entries = &self.single.entries;
        let extreme = entries.nearest.iter().map(|entry| entry.exponent().unsigned_abs()).max().unwrap_or(0);
        !F::IS_REAL
            || entries.corrections.is_some()
            || (extreme + 53).saturating_mul(self.plan.largest_order as u64) > 1000
    }
}

/// Whether the minors have formulas, or their submatrices hold no more entries than the matrix.
fn has_few_minors(plan: &Plan) -> bool {
    let (n, order) = (plan.n as f64, plan.largest_order as f64);
    !plan.is_tree() && (plan.largest_order <= 2 || plan.count as f64 * order * order <= n * n)
}

/// Roughly, in nanoseconds.
fn cost_of_a_single_minor(order: usize) -> f64 {
    let order = order as f64;
    1000.0 + 30.0 * order.powi(2) + order.powi(3)
}
