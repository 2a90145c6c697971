//! Relations that the entropies of every Gaussian obey, whatever its units and its condition.
//!
//! Given the variables in A, the entropies between A and A+i+j give the squared correlation r² of i
//! and j, which cannot be negative. For three, the correlations have the determinant
//! 1 − r₁² − r₂² − r₃² ± 2·r₁·r₂·r₃, which leaves A+i+j+k two values (Holtz and Sturmfels 2007).

use pm_types::{Monitor, Subset};

use super::Witness;
use super::given::Given;
use crate::Error;

/// The entropies of a set without each choice of its lowest members: bit b says that member b stays.
struct Cube {
    corners: [f64; 8],
    /// What each corner may be off by.
    error: f64,
}

impl Cube {
    fn new(given: &Given<'_>, position: usize, members: usize, tolerance: f64) -> Option<Self> {
        let mut corners = [0.0; 8];
        for (kept, corner) in corners.iter_mut().enumerate().take(1 << members) {
            *corner = match given.subsets {
                Some(subsets) => {
                    let stays = |&(place, _): &(usize, &usize)| place >= members || kept >> place & 1 == 1;
                    given
                        .get(&subsets[position].iter().enumerate().filter(stays).map(|(_, &i)| i).collect())?
                }
                None => {
                    let (mut index, mut rest) = (position + 1, position + 1);
                    for place in 0..members {
                        index ^= if kept >> place & 1 == 1 { 0 } else { rest & rest.wrapping_neg() };
                        rest &= rest - 1;
                    }
                    index.checked_sub(1).map_or(0.0, |position| given.values[position])
                }
            };
        }
        let size = corners.iter().fold(1.0, |size: f64, corner| size.max(corner.abs()));
        Some(Self { corners, error: tolerance + 8.0 * f64::EPSILON * size })
    }

    /// The entropy at this corner if its members were independent, given the rest.
    fn ceiling(&self, corner: usize) -> f64 {
        let gains = [1, 2, 4]
            .into_iter()
            .filter(|bit| corner & bit != 0)
            .map(|bit| self.corners[bit] - self.corners[0]);
        self.corners[0] + gains.sum::<f64>()
    }

    /// The determinant of the correlations at a corner, if its entropy is `shift` higher beside the ceiling.
    fn determinant(&self, corner: usize, shift: f64) -> f64 {
        (2.0 * (self.corners[corner] + shift - self.ceiling(corner))).exp()
    }

    /// The three squared correlations, each moved by `shift` errors.
    fn squares(&self, shift: f64) -> [f64; 3] {
        [3, 5, 6].map(|corner| (1.0 - self.determinant(corner, -4.0 * shift * self.error)).max(0.0))
    }

    /// If the top fits neither sign: the nearer determinant that would.
    fn contradiction(&self) -> Option<f64> {
        let (low, high) = (self.squares(-1.0), self.squares(1.0));
        let (sum, term) = (
            |squares: [f64; 3]| squares.iter().sum::<f64>(),
            |squares: [f64; 3]| 2.0 * squares.iter().product::<f64>().sqrt(),
        );
        let rounding = 16.0 * f64::EPSILON;
        let least = self.determinant(7, -6.0 * self.error) - 1.0 + sum(low) - rounding;
        let most = self.determinant(7, 6.0 * self.error) - 1.0 + sum(high) + rounding;
        let meets = |from: f64, to: f64| from <= most && least <= to;
        if meets(term(low), term(high)) || meets(-term(high), -term(low)) {
            return None;
        }
        let middle = self.squares(0.0);
        Some(1.0 - sum(middle) + term(middle).copysign(least + most))
    }
}

/// How the entropy at `position` contradicts those without its two or three lowest members, if each may be off by `error`.
fn violation_at(given: &Given<'_>, position: usize, error: f64) -> Option<Witness> {
    let cube = |members: usize| Cube::new(given, position, members, error);
    let (value, size) = (given.values[position], given.size(position));
    if size >= 3
        && let Some(cube) = cube(3)
        && let Some(determinant) = cube.contradiction()
    {
        let (subset, implied) = (given.subset(position), cube.ceiling(7) + 0.5 * determinant.ln());
        let implied = implied.is_finite().then_some(implied);
        return Some(Witness::Contradiction { within: subset.clone(), subset, given: value, implied });
    }
    let square =
        (size >= 2).then(|| cube(2))?.filter(|square| value > square.ceiling(3) + 4.0 * square.error)?;
    let subset: Subset = given.subset(position);
    Some(Witness::AboveBound { pair: [subset[0], subset[1]], subset, given: value, bound: square.ceiling(3) })
}

/// The first in binary order.
pub(super) fn violation(given: &Given<'_>, monitor: &Monitor) -> Result<Option<Witness>, Error> {
    for position in 0..given.values.len() {
        if position % 4096 == 0 {
            monitor.report(position as u64, given.values.len() as u64)?;
        }
        // The full allowance is dearer to find, and no subset has a larger one than its superset.
        let found = violation_at(given, position, given.tolerance)
            .and_then(|_| violation_at(given, position, given.allowance(position)));
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}
