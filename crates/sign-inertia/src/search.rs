//! The search for a second inertia in the components that [`analysis`](crate::analysis) left unresolved.
//!
//! It first tries a few random matchings, since each one gives an attainable inertia. Then a SAT solver
//! searches exhaustively for a null vector that lowers the rank.

use pm_types::{Cancelled, Monitor, Sign};
use rand::SeedableRng;

use crate::analysis::{Analysis, Component};
use crate::circulation::{Magnitudes, null_vector_magnitudes};
use crate::cover::Cover;
use crate::matching::Matching;
use crate::rematching::{exchanged, random_matching, sign_reversing_cycle};
use crate::sat::NullSignSolver;
use crate::{Error, SignPattern, Witness, witness};

/// A way to get another perfect matching.
#[derive(Clone, Copy)]
enum Move {
    /// Exchanges the columns of the current matching along a cycle that reverses the sign of its term.
    ReverseSign,
    /// Draws a new matching that starts from the diagonal entries of this sign, or from none for zero.
    Restart(Sign),
}

/// The moves that are tried in each round.
const MOVES: [Move; 6] = [
    Move::ReverseSign,
    Move::ReverseSign,
    Move::ReverseSign,
    Move::Restart(Sign::Negative),
    Move::Restart(Sign::Zero),
    Move::Restart(Sign::Positive),
];

/// The rounds of [`MOVES`] before the SAT solver starts. With fewer, more patterns need the solver, which
/// returns other witnesses and may reach the time limit.
const ROUNDS: usize = 4;

pub(crate) struct Search<'a> {
    pub(crate) pattern: &'a SignPattern,
    pub(crate) cover: &'a Cover,
    pub(crate) analysis: &'a Analysis,
    pub(crate) deadline: &'a Monitor,
}

impl Search<'_> {
    /// Finds two matrices with different inertias, or returns `None` if there are none. An error means that
    /// the question remains undecided.
    pub(crate) fn witnesses(&self) -> Result<Option<[Witness; 2]>, Error> {
        let graph = &self.pattern.graph;
        let components = &self.analysis.components;
        // All covers of a quasi-definite component have the same inertia.
        for component in components.iter().filter(|component| !component.is_quasi_definite) {
            if let Some(other) = self.disagreeing_cover(component)? {
                let cover = self.cover.with_replaced(&component.members, &other);
                return self.pair_with(witness::dominated(graph, &cover)?).map(Some);
            }
        }
        for component in components {
            if let Some(magnitudes) = self.singular_magnitudes(component)? {
                let second = witness::with_magnitudes(
                    graph,
                    self.cover,
                    &component.members,
                    &magnitudes,
                    self.deadline,
                )?;
                return self.pair_with(second).map(Some);
            }
        }
        Ok(None)
    }

    /// Pairs the witness of the pattern's own cover with `second`. If either could not be verified, or their
    /// inertias are equal, the question remains undecided.
    fn pair_with(&self, second: Option<Witness>) -> Result<[Witness; 2], Error> {
        match (witness::dominated(&self.pattern.graph, self.cover)?, second) {
            (Some(first), Some(second)) if first.inertia != second.inertia => Ok([first, second]),
            _ => Err(Cancelled.into()),
        }
    }

    /// Looks at random for a cover of `component` whose inertia differs from that of the pattern's own
    /// matching.
    fn disagreeing_cover(&self, component: &Component) -> Result<Option<Cover>, Cancelled> {
        let graph = self.analysis.matchable.induced(&component.members);
        let rng = &mut rand::rngs::ChaCha8Rng::seed_from_u64(0);
        let mut matching = Matching::empty(graph.n());
        for (i, &member) in component.members.iter().enumerate() {
            let col = self.pattern.matching.col_of[member as usize];
            matching.set(i, component.members.partition_point(|&other| other < col));
        }
        let inertia = Cover::of(&matching).inertia(&graph);
        for next_move in std::iter::repeat_n(MOVES, ROUNDS).flatten() {
            self.deadline.report(0, 1)?;
            let other = match next_move {
                Move::ReverseSign => {
                    sign_reversing_cycle(&graph, &matching, rng).map(|cycle| exchanged(&matching, &cycle))
                }
                Move::Restart(favoured) => Some(random_matching(&graph, favoured, rng)),
            };
            if let Some(other) = other {
                let cover = Cover::of(&other);
                if cover.inertia(&graph) != inertia {
                    return Ok(Some(cover));
                }
                matching = other;
            }
        }
        Ok(None)
    }

    /// Searches exhaustively for magnitudes of the entries of `component` that lower the rank.
    fn singular_magnitudes(&self, component: &Component) -> Result<Option<Magnitudes>, Cancelled> {
        let graph = self.analysis.matchable.induced(&component.members);
        let global = |i: usize| component.members[i] as usize;
        let mut sat = NullSignSolver::new(&graph, |i| self.analysis.may_be_nonzero[global(i)], self.deadline);
        while let Some(mut signs) = sat.find()? {
            // In a quasi-definite component the vector is zero wherever the diagonal is not. Its restriction
            // to one side is then also a null vector.
            if component.is_quasi_definite
                && let Some(first) = signs.iter().position(|&sign| sign != Sign::Zero)
            {
                let is_on_other_side =
                    |i: &usize| self.analysis.sides[global(*i)] != self.analysis.sides[global(first)];
                (0..graph.n()).filter(is_on_other_side).for_each(|i| signs[i] = Sign::Zero);
            }
            match null_vector_magnitudes(&graph, &signs) {
                Ok(magnitudes) => return Ok(Some(magnitudes)),
                Err(cuts) => cuts.iter().for_each(|terms| sat.require_balance(terms)),
            }
        }
        Ok(None)
    }
}
