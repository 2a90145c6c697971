//! What each class requires beyond the signs of minors, with or without a tolerance.
//!
//! A matrix stays in any of these classes but GKK when its diagonal grows. So of all matrices whose
//! diagonals are within the tolerance, the one with the largest diagonal decides.

use ndarray::ArrayRef2;
use pm_types::{Minor, Rational, Shard, Sign, Subset, Tolerance, Verdict};

use super::decision::{Class, Decision, Proof, Witness};
use super::gkk;
use super::positivity::Search;
use super::structure::{
    as_fraction, asymmetric_entry, covering_asymmetry, positive_off_diagonal, submatrix, symmetric_part,
    with_larger_diagonal, within, without_small_positives,
};
use crate::error::Error;

/// One question: whether a matrix is in a class.
struct Case<'a> {
    search: &'a Search,
    class: Class,
    /// The matrix as it was given.
    a: &'a ArrayRef2<Rational>,
    tolerance: Option<Tolerance>,
}

fn decision(verdict: Verdict<Witness>, method: Proof) -> Decision {
    Decision { verdict, method, symmetrized: false, within_rounding: false, is_open_within_tolerance: false }
}

fn open_within_tolerance(method: Proof) -> Decision {
    Decision { is_open_within_tolerance: true, ..decision(Verdict::Undecided, method) }
}

fn refuted_by_entries(witness: Witness) -> Decision {
    decision(Verdict::Fails(witness), Proof::Entries)
}

pub(super) fn decide(
    search: &Search,
    class: Class,
    a: &ArrayRef2<Rational>,
    tolerance: Option<Tolerance>,
) -> Result<Decision, Error> {
    let case = Case { search, class, a, tolerance };
    match class {
        Class::P | Class::P0 => case.by_positivity(a),
        Class::PositiveDefinite | Class::PositiveSemidefinite => case.definiteness(),
        Class::M => case.m_matrix(),
        Class::Gkk => case.gkk(),
    }
}

impl Case<'_> {
    fn asymmetric_entry(&self) -> Option<(usize, usize)> {
        let allowed = self.tolerance.filter(|&given| given > Tolerance::ROUNDING);
        asymmetric_entry(self.a, allowed.unwrap_or(Tolerance::ROUNDING))
    }

    fn definiteness(&self) -> Result<Decision, Error> {
        if self.a == self.a.t() {
            return self.by_positivity(self.a);
        }
        if let Some((row, col)) = self.asymmetric_entry() {
            return Ok(refuted_by_entries(Witness::NotSymmetric { row, col }));
        }
        let mean = symmetric_part(self.a);
        let mut found = self.by_positivity(&mean)?;
        if let Some(tolerance) = self.tolerance
            && found.verdict != Verdict::Holds
        {
            // Another choice between the mirror entries may pass where their mean fails.
            let covering = covering_asymmetry(with_larger_diagonal(&mean, tolerance), self.a);
            if self.search.positivity(&covering, self.class.bound())?.0 == Verdict::Holds {
                found = open_within_tolerance(found.method);
            }
        }
        Ok(Decision { symmetrized: true, ..found })
    }

    fn m_matrix(&self) -> Result<Decision, Error> {
        let cleaned = self.tolerance.map(|tolerance| without_small_positives(self.a, tolerance));
        let tested = cleaned.as_deref().unwrap_or(self.a);
        match positive_off_diagonal(tested) {
            Some(position) => Ok(refuted_by_entries(self.positive_entry(position))),
            None => self.by_positivity(tested),
        }
    }

    fn positive_entry(&self, (row, col): (usize, usize)) -> Witness {
        let [rows, cols] = [row, col].map(|index| Subset::from_iter([index]));
        Witness::PositiveEntry(Minor { rows, cols, value: self.a[[row, col]].clone() })
    }

    fn gkk(&self) -> Result<Decision, Error> {
        // A positive definite matrix is GKK.
        if self.tolerance.is_some() && self.a != self.a.t() && self.asymmetric_entry().is_none() {
            let found = self.by_positivity(&symmetric_part(self.a))?;
            if found.verdict == Verdict::Holds {
                return Ok(Decision { symmetrized: true, ..found });
            }
        }
        let slack = self.tolerance.map(as_fraction).unwrap_or_default();
        if let Some(witness) = gkk::violation_in_entries(self.a, &slack)? {
            return Ok(refuted_by_entries(witness));
        }
        let positivity = self.by_positivity(self.a)?;
        if positivity.verdict.witness().is_some() {
            return Ok(positivity);
        }
        let (verdict, method) = self.search.inequalities(self.a, &slack)?;
        let method = method.max(positivity.method);
        Ok(match verdict {
            Verdict::Holds => decision(positivity.verdict, method),
            Verdict::Fails(witness)
                if !self.search.fails_throughout_tolerance(self.a, &witness, &slack)? =>
            {
                open_within_tolerance(method)
            }
            other => decision(other, method),
        })
    }

    /// The verdict on the signs of the minors of `tested`, once its diagonal has grown by the tolerance.
    fn by_positivity(&self, tested: &ArrayRef2<Rational>) -> Result<Decision, Error> {
        let grown = self.tolerance.map(|tolerance| with_larger_diagonal(tested, tolerance));
        let (verdict, method) =
            self.search.positivity(grown.as_deref().unwrap_or(tested), self.class.bound())?;
        let verdict = match verdict {
            Verdict::Holds => Verdict::Holds,
            Verdict::Fails(subset) => {
                self.witness(tested, subset)?.map_or(Verdict::Undecided, Verdict::Fails)
            }
            _ => Verdict::Undecided,
        };
        Ok(decision(verdict, method))
    }

    /// A witness in the given matrix, within a `subset` on which `tested` fails even with its larger
    /// diagonal. `None` only if the subset is too large to enumerate its minors.
    fn witness(&self, tested: &ArrayRef2<Rational>, subset: Subset) -> Result<Option<Witness>, Error> {
        let failing_minor = |a: &ArrayRef2<Rational>, subset: &Subset| {
            let value = self.search.eliminator().determinant(&submatrix(a, subset))?;
            let fails = !self.class.bound().admits(Sign::of(&value));
            Ok::<_, Error>(fails.then(|| Witness::Minor(Minor::principal(subset.clone(), value))))
        };
        if let Some(witness) = failing_minor(self.a, &subset)? {
            return Ok(Some(witness));
        }
        if self.tolerance.is_none()
            && let Some(of_symmetric_part) = failing_minor(tested, &subset)?
        {
            return Ok(Some(of_symmetric_part));
        }
        // The minor with the larger diagonal is a positive combination of those within the subset, so one of them fails.
        let unsharded = Search { shard: Shard::default(), ..self.search.clone() };
        if let (Verdict::Fails(part), _) =
            unsharded.positivity(&submatrix(tested, &subset), self.class.bound())?
            && let Some(witness) = failing_minor(self.a, &within(&subset, &part))?
        {
            return Ok(Some(witness));
        }
        let mut positions = subset.iter().flat_map(|&i| subset.iter().map(move |&j| (i, j)));
        Ok(positions.find(|&position| self.a[position] != tested[position]).map(|(row, col)| {
            match self.class {
                Class::M => self.positive_entry((row, col)),
                _ => Witness::NotSymmetric { row, col },
            }
        }))
    }
}
