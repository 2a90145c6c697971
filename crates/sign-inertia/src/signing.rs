//! The complete search for the signs of a null vector, by a SAT solver.
//!
//! Some matrix with a pattern has a null vector with the signs s exactly when each row of
//! P·diag(s) is zero or holds both signs. For a symmetric matrix there is one more condition,
//! in [`circulation`](crate::circulation), whose clauses are added as they prove needed.

use std::collections::HashMap;

use batsat::{BasicCallbacks, BasicSolver, Lit, SolverInterface, SolverOpts, lbool};
use pm_types::{Cancelled, Monitor, Sign};

use crate::graph::Graph;

const NONZERO: [Sign; 2] = [Sign::Positive, Sign::Negative];

pub(crate) struct Signings<'a> {
    solver: BasicSolver,
    monitor: &'a Monitor,
    /// For each index, that its sign is positive and that it is negative.
    literals: Vec<[Lit; 2]>,
    /// How many indices, from the first, are proved zero.
    zeros: usize,
    /// That the signs at two indices have a given product.
    products: HashMap<([usize; 2], Sign), Lit>,
}

impl<'a> Signings<'a> {
    /// The signings that balance each row, and are zero where they must be.
    pub(crate) fn new(graph: &Graph, is_open: impl Fn(usize) -> bool, monitor: &'a Monitor) -> Self {
        let (mut callbacks, watching) = (BasicCallbacks::new(), monitor.clone());
        callbacks.set_stop(move || watching.report(0, 1).is_err());
        let solver = BasicSolver::new(SolverOpts::default(), callbacks);
        let mut signings = Self { solver, monitor, literals: Vec::new(), zeros: 0, products: HashMap::new() };
        for i in 0..graph.n() {
            let literals = [signings.fresh(), signings.fresh()];
            signings.literals.push(literals);
            signings.require(literals.map(|literal| !literal));
            literals.into_iter().filter(|_| !is_open(i)).for_each(|literal| signings.require([!literal]));
        }
        for i in 0..graph.n() {
            let is_touched = signings.fresh();
            for side in NONZERO {
                let terms: Vec<Lit> = graph.row(i).map(|(j, sign)| signings.has(j, sign * side)).collect();
                terms.iter().for_each(|&term| signings.require([!term, is_touched]));
                signings.require(terms.into_iter().chain([!is_touched]));
            }
        }
        signings
    }

    fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn require(&mut self, one_of: impl IntoIterator<Item = Lit>) {
        self.solver.add_clause_reuse(&mut one_of.into_iter().collect());
    }

    fn has(&self, i: usize, sign: Sign) -> Lit {
        self.literals[i][usize::from(sign == Sign::Negative)]
    }

    fn product(&mut self, [i, j]: [usize; 2], product: Sign) -> Lit {
        let key = ([i.min(j), i.max(j)], product);
        if let Some(&known) = self.products.get(&key) {
            return known;
        }
        let literal = self.fresh();
        self.require([!literal, self.has(i, Sign::Positive), self.has(i, Sign::Negative)]);
        for sign in NONZERO {
            let (left, right) = (self.has(i, sign), self.has(j, sign * product));
            self.require([!left, !right, literal]);
            self.require([!literal, !left, right]);
        }
        self.products.insert(key, literal);
        literal
    }

    /// From now on, the terms sᵢ·sⱼ·sign on these places must all be zero or hold both signs.
    pub(crate) fn require_balance(&mut self, terms: &[([usize; 2], Sign)]) {
        let is_touched = self.fresh();
        for side in NONZERO {
            let literals: Vec<Lit> =
                terms.iter().map(|&(place, sign)| self.product(place, sign * side)).collect();
            literals.iter().for_each(|&literal| self.require([!literal, is_touched]));
            self.require(literals.into_iter().chain([!is_touched]));
        }
    }

    /// A signing that meets all that is required so far, and is not all zero.
    ///
    /// Each index in turn is assumed positive, which is no loss, and is set to zero if that fails. One
    /// clause over all indices would instead make every learnt clause as long as the pattern.
    pub(crate) fn find(&mut self) -> Result<Option<Vec<Sign>>, Cancelled> {
        let holds = |solver: &BasicSolver, literal: Lit| i8::from(solver.value_lit(literal) == lbool::TRUE);
        while let Some(&[plus, minus]) = self.literals.get(self.zeros) {
            self.monitor.report(0, 1)?;
            if self.solver.value_lvl_0(plus) != lbool::FALSE {
                let found = self.solver.solve_limited(&[plus]);
                if found == lbool::TRUE {
                    let sign = |&[plus, minus]: &[Lit; 2]| {
                        Sign::of(&(holds(&self.solver, plus) - holds(&self.solver, minus)))
                    };
                    return Ok(Some(self.literals.iter().map(sign).collect()));
                } else if found != lbool::FALSE {
                    return Err(Cancelled);
                }
            }
            self.require([!plus]);
            self.require([!minus]);
            self.zeros += 1;
        }
        Ok(None)
    }
}
