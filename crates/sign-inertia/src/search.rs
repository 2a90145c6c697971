//! Looking for a second inertia in the parts that the cheap arguments left open.

use pm_types::{Cancelled, Monitor, Sign};
use rand::SeedableRng;

use crate::certificates::{Part, Survey};
use crate::circulation::{Sizes, null_sizes};
use crate::cover::Cover;
use crate::matching::Matching;
use crate::signing::Signings;
use crate::terms::{exchanged, flipping_cycle, leaning_to};
use crate::{Error, SignPattern, Witness, witness};

pub(crate) struct Search<'a> {
    pub(crate) pattern: &'a SignPattern,
    pub(crate) cover: &'a Cover,
    pub(crate) survey: &'a Survey,
    pub(crate) clock: &'a Monitor,
}

impl Search<'_> {
    /// Two matrices with different inertias, or `None` if there are none. An error leaves it open.
    pub(crate) fn witnesses(&self) -> Result<Option<[Witness; 2]>, Error> {
        let (graph, parts) = (&self.pattern.graph, &self.survey.parts);
        let beside_the_first =
            |second: Option<Witness>| match (witness::dominated(graph, self.cover)?, second) {
                (Some(first), Some(second)) if first.inertia != second.inertia => Ok(Some([first, second])),
                _ => Err(Cancelled.into()),
            };
        // All covers of a two-sided part agree.
        for part in parts.iter().filter(|part| !part.is_two_sided) {
            if let Some(other) = self.disagreeing_cover(part)? {
                return beside_the_first(witness::dominated(
                    graph,
                    &self.cover.with_part(&part.members, &other),
                )?);
            }
        }
        for part in parts {
            if let Some(sizes) = self.singular_sizes(part)? {
                return beside_the_first(witness::with_sizes(
                    graph,
                    self.cover,
                    &part.members,
                    &sizes,
                    self.clock,
                )?);
            }
        }
        Ok(None)
    }

    fn disagreeing_cover(&self, part: &Part) -> Result<Option<Cover>, Cancelled> {
        let (graph, rng) =
            (self.survey.usable.induced(&part.members), &mut rand_chacha::ChaCha8Rng::seed_from_u64(0));
        let mut matching = Matching::empty(graph.n());
        for (i, &member) in part.members.iter().enumerate() {
            let col = self.pattern.matching.col_of[member as usize];
            matching.set(i, part.members.partition_point(|&other| other < col));
        }
        let inertia = Cover::of(&matching).inertia(&graph);
        for attempt in 0..24 {
            self.clock.report(0, 1)?;
            let other = match attempt % 6 {
                0..3 => flipping_cycle(&graph, &matching, rng).map(|cycle| exchanged(&matching, &cycle)),
                turn => Some(leaning_to(&graph, Sign::of(&(turn - 4)), rng)),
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

    /// Sizes for the entries of `part` that lower the rank.
    fn singular_sizes(&self, part: &Part) -> Result<Option<Sizes>, Cancelled> {
        let (graph, whole) = (self.survey.usable.induced(&part.members), |i: usize| part.members[i] as usize);
        let mut signings = Signings::new(&graph, |i| self.survey.is_open[whole(i)], self.clock);
        while let Some(mut signs) = signings.find()? {
            // With no diagonal entry in play, each side of a null vector is one itself.
            if let Some(first) =
                signs.iter().position(|&sign| sign != Sign::Zero).filter(|_| part.is_two_sided)
            {
                let is_across = |i: &usize| self.survey.sides[whole(*i)] != self.survey.sides[whole(first)];
                (0..graph.n()).filter(is_across).for_each(|i| signs[i] = Sign::Zero);
            }
            match null_sizes(&graph, &signs) {
                Ok(sizes) => return Ok(Some(sizes)),
                Err(cuts) => cuts.iter().for_each(|terms| signings.require_balance(terms)),
            }
        }
        Ok(None)
    }
}
