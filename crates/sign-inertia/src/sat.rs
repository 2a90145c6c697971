//! The exhaustive search for the signs of a null vector, with a SAT solver.
//!
//! Call a sum of terms *balanced* if the terms are all zero or include both signs. Some matrix with the
//! pattern P has a null vector with the signs s if and only if each row of P·diag(s) is balanced. A
//! symmetric matrix must meet one more condition, which [`circulation`](crate::circulation) tests. Its
//! clauses are added only when a solution violates them.

use std::collections::HashMap;

use batsat::{BasicCallbacks, BasicSolver, Lit, SolverInterface, SolverOpts, lbool};
use pm_types::{Cancelled, Monitor, Sign};

use crate::graph::Graph;

const NONZERO: [Sign; 2] = [Sign::Positive, Sign::Negative];

/// A SAT instance whose solutions are candidates for the signs of a null vector.
pub(crate) struct NullSignSolver<'a> {
    solver: BasicSolver,
    monitor: &'a Monitor,
    /// For each index i, the literals "sᵢ is positive" and "sᵢ is negative".
    literals: Vec<[Lit; 2]>,
    /// The number of leading indices at which s is proved to be zero.
    zeros: usize,
    /// The literals "sᵢ·sⱼ has this sign" that have been created so far.
    products: HashMap<([usize; 2], Sign), Lit>,
}

impl<'a> NullSignSolver<'a> {
    /// Requires that each row is balanced, and that s is zero wherever `may_be_nonzero` is false.
    pub(crate) fn new(graph: &Graph, may_be_nonzero: impl Fn(usize) -> bool, monitor: &'a Monitor) -> Self {
        let mut callbacks = BasicCallbacks::new();
        let solver_monitor = monitor.clone();
        callbacks.set_stop(move || solver_monitor.report(0, 1).is_err());
        let solver = BasicSolver::new(SolverOpts::default(), callbacks);
        let mut sat = Self { solver, monitor, literals: Vec::new(), zeros: 0, products: HashMap::new() };
        for i in 0..graph.n() {
            let literals = [sat.new_literal(), sat.new_literal()];
            sat.literals.push(literals);
            sat.add_clause(literals.map(|literal| !literal));
            if !may_be_nonzero(i) {
                literals.into_iter().for_each(|literal| sat.add_clause([!literal]));
            }
        }
        for i in 0..graph.n() {
            let has_nonzero_term = sat.new_literal();
            for side in NONZERO {
                let terms: Vec<Lit> =
                    graph.row(i).map(|(j, sign)| sat.sign_literal(j, sign * side)).collect();
                terms.iter().for_each(|&term| sat.add_clause([!term, has_nonzero_term]));
                sat.add_clause(terms.into_iter().chain([!has_nonzero_term]));
            }
        }
        sat
    }

    fn new_literal(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn add_clause(&mut self, one_of: impl IntoIterator<Item = Lit>) {
        self.solver.add_clause_reuse(&mut one_of.into_iter().collect());
    }

    fn sign_literal(&self, i: usize, sign: Sign) -> Lit {
        self.literals[i][usize::from(sign == Sign::Negative)]
    }

    fn product(&mut self, [i, j]: [usize; 2], product: Sign) -> Lit {
        let key = ([i.min(j), i.max(j)], product);
        if let Some(&known) = self.products.get(&key) {
            return known;
        }
        let literal = self.new_literal();
        self.add_clause([
            !literal,
            self.sign_literal(i, Sign::Positive),
            self.sign_literal(i, Sign::Negative),
        ]);
        for sign in NONZERO {
            let (left, right) = (self.sign_literal(i, sign), self.sign_literal(j, sign * product));
            self.add_clause([!left, !right, literal]);
            self.add_clause([!literal, !left, right]);
        }
        self.products.insert(key, literal);
        literal
    }

    /// Requires that the terms sᵢ·sⱼ·sign at these positions are balanced.
    pub(crate) fn require_balance(&mut self, terms: &[([usize; 2], Sign)]) {
        let has_nonzero_term = self.new_literal();
        for side in NONZERO {
            let literals: Vec<Lit> =
                terms.iter().map(|&(position, sign)| self.product(position, sign * side)).collect();
            literals.iter().for_each(|&literal| self.add_clause([!literal, has_nonzero_term]));
            self.add_clause(literals.into_iter().chain([!has_nonzero_term]));
        }
    }

    /// Finds a nonzero sign vector that satisfies all clauses so far.
    ///
    /// Each index in turn is assumed to be positive, which loses no generality because −s is a solution
    /// whenever s is. If that fails, the index is fixed at zero. A single clause "some index is nonzero"
    /// would instead make every learnt clause as long as the order of the pattern.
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
            self.add_clause([!plus]);
            self.add_clause([!minus]);
            self.zeros += 1;
        }
        Ok(None)
    }
}
